"""The strings that may enter the dictionary, and their equivalence classes."""

from dataclasses import dataclass

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, spans, starts_of
from dracula_milp.suffix.index import Strings
from dracula_milp.suffix.repeats import Repeats


@dataclass(frozen=True, eq=False)
class Candidates:
    """Candidates are numbered in dictionary order, so a string comes just before its first extension."""

    text: Array  # the documents, end to end
    starting: Sequences  # for each position, the candidates of length 1, 2, ... that start there
    length: Array
    origin: Array  # the position of one occurrence
    count: Array

    def __len__(self) -> int:
        return len(self.length)

    def at(self, position: Array, length: Array | int) -> Array:
        return self.starting.values[self.starting.starts[position] + (length - 1)]

    @property
    def all(self) -> Strings:
        return Strings(self.origin, self.length)

    def among(self, strings: Strings) -> Array:
        """A mask of the candidates that these strings are."""
        return np.bincount(self.at(*strings), minlength=len(self)) > 0

    def strings(self, candidates: Array) -> Sequences:
        return self.all.take(candidates).spelled(self.text)

    def find(self, strings: Sequences) -> Array:
        """The number of each string, or -1 where it is no candidate."""
        base = int(self.text.max()) + 2
        prefix = np.where(self.length > 1, self.at(self.origin, np.maximum(self.length - 1, 1)), -1)
        keys = (prefix.astype(np.int64) + 1) * base + self.text[self.origin + self.length - 1]
        order = np.argsort(keys)
        keys, lengths = keys[order], strings.lengths
        found = np.full(len(strings), -1, np.int64)
        alive, depth = np.flatnonzero(lengths > 0), 0
        while len(alive):
            token = strings.values[strings.starts[alive] + depth]
            wanted = (found[alive] + 1) * base + np.where((token < 0) | (token >= base), base - 1, token)
            slot = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            found[alive] = np.where(keys[slot] == wanted, order[slot], -1)
            depth += 1
            alive = alive[(found[alive] >= 0) & (lengths[alive] > depth)]
        return found

    def classes(self) -> Sequences:
        """The sets of two or more candidates that start at the same positions, each shortest first."""
        joins_next = np.append((np.diff(self.length) == 1) & (np.diff(self.count) == 0), False)
        joins_last = np.roll(joins_next, 1)
        first = np.flatnonzero(joins_next & ~joins_last)
        sizes = np.flatnonzero(joins_last & ~joins_next) - first + 1
        return Sequences(spans(first, sizes), starts_of(sizes))


def list_candidates(text: Array, repeats: Repeats) -> Candidates:
    position, weight, reach, known = repeats.position, repeats.weight, repeats.reach, repeats.known
    reach_at = np.empty(len(text), np.int32)
    reach_at[position] = reach
    first = starts_of(reach_at)
    numbering = starts_of(reach - known)
    n_candidates, number = numbering[-1], (numbering[:-1] - known - 1).astype(np.int32)
    table = np.empty(first[-1], np.int32)
    length, origin = np.empty(n_candidates, np.int32), np.empty(n_candidates, np.int32)
    count = np.empty(n_candidates, np.int64)
    size = 1
    while len(position):
        heads = np.flatnonzero(known < size)
        new = number[heads] + size
        table[first[position] + (size - 1)] = np.repeat(new, np.diff(heads, append=len(position)))
        length[new], origin[new], count[new] = size, position[heads], np.add.reduceat(weight, heads, dtype=np.int64)
        longer = reach > size
        position, weight, reach, known, number = (a[longer] for a in (position, weight, reach, known, number))
        size += 1
    return Candidates(text, Sequences(table, first), length, origin, count)
