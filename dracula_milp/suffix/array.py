"""Suffix order from pydivsufsort."""

from itertools import pairwise

import numpy as np
from pydivsufsort import divsufsort, kasai

from dracula_milp.core.sequences import Array
from dracula_milp.core.threads import on_thread

SHORT = 100  # tokens: up to here, starting the library's threads takes far longer than a plain sort


def sort_suffixes(text: Array) -> tuple[Array, Array]:
    """The suffixes in order, and the common prefix of each with the next (0 for the last)."""
    if 0 < len(text) <= SHORT:
        return _sort_short(text.tolist())
    # The library's OpenMP threads belong to the thread that calls it, and do not survive a fork: a later call
    # from that thread in a forked child would hang. They end with a thread that is made for the call.
    order = on_thread(divsufsort, text).result()
    return order, on_thread(kasai, text, order).result()


def _sort_short(text: list[int]) -> tuple[Array, Array]:
    suffixes = sorted(text[start:] for start in range(len(text)))
    shared = [_n_shared(earlier, later) for earlier, later in pairwise(suffixes)]
    return np.array([len(text) - len(suffix) for suffix in suffixes], np.int32), np.array([*shared, 0], np.int32)


def _n_shared(earlier: list[int], later: list[int]) -> int:
    return next((i for i, token in enumerate(earlier) if token != later[i]), len(earlier))
