"""NumPy's scalars as Python's own, since JSON and the solvers refuse them."""

from typing import Any

import numpy as np


def built_in(value: Any) -> Any:
    """A float32 of 0.1 stays 0.1. What is no NumPy scalar comes back as it is."""
    if isinstance(value, np.floating):
        return float(str(value))
    return value.item() if isinstance(value, np.generic) else value
