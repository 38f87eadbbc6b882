"""The suffix array as an index of candidates that lists none: a string is a position and a length."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, spans, starts_of
from dracula_milp.suffix.repeats import Repeats


class Strings(NamedTuple):
    """Strings of the canonical text, each given by one of its occurrences."""

    origin: Array
    length: Array

    @classmethod
    def joined(cls, *groups: "Strings") -> "Strings":
        empty = np.zeros(0, np.int32)
        return cls(*(np.concatenate([empty, *(group[k] for group in groups)]).astype(np.int32) for k in (0, 1)))

    def take(self, which: Array) -> "Strings":
        return Strings(self.origin[which], self.length[which])

    def spelled(self, text: Array) -> Sequences:
        return Sequences(text[spans(self.origin, self.length)], starts_of(self.length))


class SuffixIndex(NamedTuple):
    """The occurrences of a candidate are a run of ``order``: those around its rank that share its length."""

    text: Array  # the documents, end to end
    order: Array  # the positions, by their suffixes
    rank: Array  # of each position in that order
    shared: Array  # the longest candidate that starts both suffix r and the one before; 0 past the last
    limit: Array  # the longest candidate that starts at each position

    @classmethod
    def of(cls, text: Array, repeats: Repeats) -> "SuffixIndex":
        rank, limit = np.empty(len(text), np.int32), np.empty(len(text), np.int32)
        rank[repeats.position] = np.arange(len(text), dtype=np.int32)
        limit[repeats.position] = repeats.reach
        return cls(text, repeats.position, rank, np.append(repeats.known, np.int32(0)), limit)
