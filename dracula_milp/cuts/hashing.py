"""Tell sets of numbers apart by one sum. A collision only loses a cut."""

import numpy as np

from dracula_milp.core.sequences import Array


def hashed(numbers: Array) -> Array:
    """A scrambled 64-bit integer for each number. Their sums may wrap around."""
    mixed = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(31)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    return (mixed ^ mixed >> np.uint64(29)).view(np.int64)
