"""Where the strings of a dictionary occur, in time and memory linear in the text."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.jit import Kernel
from dracula_milp.suffix.index import Strings, SuffixIndex


class Lookup(NamedTuple):
    """Distinct entries, numbered from 1 in dictionary order. Entry 0 is empty: no entry."""

    longest: Array  # the longest entry that starts at each position
    origin: Array
    length: Array
    low: Array  # the entry starts the suffixes from this rank
    high: Array  # up to this one
    parent: Array  # its longest proper prefix that is an entry


def string_keys(index: SuffixIndex, strings: Strings) -> Array:
    """A number for each candidate, the same whichever occurrence names it. They sort as the strings do."""
    rank = index.rank[strings.origin]
    by_rank = np.argsort(rank, kind="stable")
    low = np.empty(len(rank), np.int64)
    if len(rank):
        _first_ranks(index.shared, by_rank, rank, strings.length.astype(np.int32), np.empty_like(index.shared), low)
    return low << 32 | strings.length


def look_up(index: SuffixIndex, strings: Strings, shortest: int = 2) -> Lookup:
    """Strings of fewer than ``shortest`` tokens are left out, and so are repeated ones."""
    strings = strings.take(strings.length >= shortest)
    keys, first = np.unique(string_keys(index, strings), return_index=True)
    origin, length, low = (np.append(0, a).astype(np.int32) for a in (*strings.take(first), keys >> 32))
    lookup = Lookup(np.empty_like(index.order), origin, length, low, np.zeros_like(low), np.zeros_like(low))
    _nest(lookup, index.order, index.shared)
    return lookup


def find_strings(index: SuffixIndex, document_starts: Array, strings: Sequences) -> Strings:
    """An occurrence of each string, with the origin -1 where it is no candidate."""
    origin = np.full(len(strings), -1, np.int32)
    if len(strings):
        _bisect(strings.values.astype(np.int32), strings.starts, index, document_starts, origin)
    return Strings(origin, strings.lengths.astype(np.int32))


@Kernel
def _first_ranks(shared: Array, by_rank: Array, rank: Array, length: Array, stack: Array, low: Array) -> None:
    """The stack holds the ranks so far that share less than all after them."""
    height = r = 0
    for string in by_rank:
        while r <= rank[string]:
            while height and shared[stack[height - 1]] >= shared[r]:
                height -= 1
            stack[height] = r
            height, r = height + 1, r + 1
        below, above = 0, height
        while above - below > 1:
            middle = (below + above) // 2
            if shared[stack[middle]] < length[string]:
                below = middle
            else:
                above = middle
        low[string] = stack[below]


@Kernel
def _nest(lookup: Lookup, order: Array, shared: Array) -> None:
    """The entries' runs of suffixes nest like brackets."""
    innermost, following = 0, 1
    for r in range(len(order) + 1):
        while lookup.length[innermost] > shared[r]:
            lookup.high[innermost] = r
            innermost = lookup.parent[innermost]
        while following < len(lookup.low) and lookup.low[following] == r:
            lookup.parent[following] = innermost
            innermost, following = following, following + 1
        if r < len(order):
            lookup.longest[order[r]] = innermost


@Kernel
def _bisect(tokens: Array, starts: Array, index: SuffixIndex, document_starts: Array, origin: Array) -> None:
    for string in range(len(origin)):
        first, size = starts[string], starts[string + 1] - starts[string]
        below, above = 0, len(index.order) if size else 0
        while below < above:
            middle = (below + above) // 2
            at, document, after = index.order[middle], 0, len(document_starts) - 1
            while after - document > 1:
                if document_starts[(document + after) // 2] <= at:
                    document = (document + after) // 2
                else:
                    after = (document + after) // 2
            room, same = min(document_starts[after] - at, size), 0
            while same < room and index.text[at + same] == tokens[first + same]:
                same += 1
            if same == size:
                origin[string] = at if size <= index.limit[at] else -1
                break
            if same == room or index.text[at + same] < tokens[first + same]:
                below = middle + 1
            else:
                above = middle


KERNELS = (_first_ranks, _nest)
