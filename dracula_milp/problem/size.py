"""Count a problem before allocating it, and refuse what is too large."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.errors import InputError
from dracula_milp.core.options import MAX_POINTERS, MAX_SOLVER_POINTERS, Options
from dracula_milp.core.sequences import Array
from dracula_milp.suffix.repeats import Repeats


def pointers_per_entry(lengths: Array, shallow: bool) -> Array:
    """Its characters and, in the deep model, its proper substrings of two tokens or more."""
    return lengths if shallow else np.maximum(lengths * (lengths + 1) // 2 - 1, lengths)


class ListedSize(NamedTuple):
    n_candidates: int
    n_pointers: int
    longest: int  # of the candidates

    @classmethod
    def of(cls, repeats: Repeats, shallow: bool) -> "ListedSize":
        counts = repeats.length_counts()
        each = pointers_per_entry(np.arange(len(counts), dtype=np.float64), shallow)
        return cls(int(counts.sum()), int(repeats.reach.sum(dtype=np.int64)) + int(counts @ each), len(counts) - 1)


def can_list(size: ListedSize, options: Options) -> bool:
    return size.n_pointers <= (options.max_pointers or MAX_POINTERS)


def check_size(size: ListedSize, options: Options) -> None:
    if not can_list(size, options):
        model = "the model" if options.costs.is_standard else "general costs need the listed model, which"
        unlisted = "; auto, search and exact solve it without that model" if options.costs.is_standard else ""
        raise InputError(
            f"{model} would have {size.n_candidates:,} candidates and {size.n_pointers:,} pointers, past the limit of "
            f"{options.max_pointers or MAX_POINTERS:,}: set a smaller --max-n (the longest candidate has "
            f"{size.longest:,} tokens), raise --min-count, or raise --max-pointers if the memory is there{unlisted}"
        )


def fits_solver(n_pointers: int, interface: str, options: Options) -> bool:
    return n_pointers <= (options.max_pointers or MAX_SOLVER_POINTERS[interface])


def check_solver_size(n_pointers: int, interface: str, options: Options) -> None:
    if not fits_solver(n_pointers, interface, options):
        raise InputError(
            f"the model has {n_pointers:,} pointers, past the limit of "
            f"{options.max_pointers or MAX_SOLVER_POINTERS[interface]:,} for the {interface} interface: "
            "use --method search, set a smaller --max-n, or raise --max-pointers if the memory is there"
        )
