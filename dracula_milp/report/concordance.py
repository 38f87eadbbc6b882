"""Every occurrence of a dictionary's entries in the corpus, whether or not a pointer lays the entry there."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.sequences import Array, owners, spans, starts_of
from dracula_milp.suffix.array import sort_suffixes

BATCH = 1 << 19  # occurrences tallied at once


@dataclass(frozen=True, eq=False)
class Phrases:
    """Strings that occur twice or more. Each is an entry, or an entry with what always stands around it."""

    entry: Array
    first: Array  # the entry's occurrences are a run of the suffix array, which starts here
    count: Array
    origin: Array  # the position of the first occurrence
    length: Array
    lead: Array  # the tokens before the entry

    def __len__(self) -> int:
        return len(self.entry)

    def take(self, which: Array) -> "Phrases":
        return Phrases(*(getattr(self, field.name)[which] for field in fields(self)))


class Concordance:
    """A suffix array of the corpus. A position counts tokens from the corpus's start. Occurrences may overlap."""

    def __init__(self, compression: Compression) -> None:
        self.corpus, self.entries = compression.corpus, compression.entries
        self._starts = starts = self.corpus.sequences.starts
        # A zero ends each document, so that no entry is found across two.
        self._text = np.insert(self.corpus.sequences.values + 1, starts[1:], 0).astype(np.int32)
        self._order, self._common = sort_suffixes(self._text)
        self._position = self._order - owners(starts + np.arange(len(starts)))[self._order]

    def find(self, entries: Array) -> Phrases:
        """Those of the entries that occur twice or more."""
        letter = np.min_scalar_type(len(self.corpus.vocabulary)).newbyteorder(">")  # so bytes sort as tokens do
        text = self._text.astype(letter).tobytes()
        order = self._order.astype(np.int64).data  # unlike an array, it gives plain integers, and quickly
        runs = [_run(text, order, (self.entries[e] + 1).astype(letter).tobytes(), letter.itemsize) for e in entries]
        first, end = np.array(runs, np.int64).reshape(-1, 2).T
        entries, first, end = (column[end - first > 1] for column in (entries, first, end))
        origin = np.minimum(_minima(self._position, first, end - 1), self._position[end - 1]).astype(np.int64)
        return Phrases(entries, first, end - first, origin, self.entries.lengths[entries], np.zeros_like(first))

    def widened(self, found: Phrases) -> Phrases:
        """Each entry with all that its occurrences share. Of entries that become alike, the longest is kept."""
        last = found.first + found.count - 1
        room = self._starts[np.searchsorted(self._starts, found.origin, "right")] - found.origin
        lead = _minima(self._common_before(), found.first, last).astype(np.int64)
        length = lead + np.minimum(_minima(self._common, found.first, last), room)
        wide = replace(found, origin=found.origin - lead, length=length, lead=lead)
        wide = wide.take(np.argsort(-found.length, kind="stable"))
        return wide.take(np.unique(np.column_stack([wide.origin, wide.length]), axis=0, return_index=True)[1])

    def places(self, phrases: Phrases, index: int) -> Array:
        """Where one phrase starts, from left to right."""
        first = phrases.first[index]
        return np.sort(self._position[first : first + phrases.count[index]]) - phrases.lead[index]

    def tally(self, phrases: Phrases) -> tuple[Array, Array]:
        """For each phrase, the documents that hold it, and the tokens that its occurrences cover."""
        documents, covered = np.zeros((2, len(phrases)), np.int64)
        batches = np.unique(starts_of(phrases.count)[:-1] // BATCH, return_index=True)[1]
        size = self.corpus.n_tokens
        for a, b in pairwise([*batches.tolist(), len(phrases)]):
            starts = starts_of(phrases.count[a:b])
            owner = owners(starts).astype(np.int64)
            places = np.sort(owner * size + self._position[spans(phrases.first[a:b], phrases.count[a:b])]) % size
            steps = np.diff([places, np.searchsorted(self._starts, places, "right")], prepend=0)
            steps[:, starts[:-1]] = size
            covered[a:b] = np.add.reduceat(np.minimum(steps[0], phrases.length[a:b][owner]), starts[:-1])
            documents[a:b] = np.add.reduceat(steps[1] > 0, starts[:-1], dtype=np.int64)
        return documents, covered

    def _common_before(self) -> Array:
        """For each suffix in order, the number of tokens just before it that also stand before the next.

        Neighbours that follow the same token stay neighbours with it in front, so the number grows by one along
        the text for as long as that goes on.
        """
        before = self._text[self._order - 1]
        agrees = np.zeros(len(before), np.bool_)
        agrees[self._order[:-1]] = (before[:-1] == before[1:]) & (before[1:] > 0)
        position = np.arange(len(before), dtype=np.int32)
        return (position - np.maximum.accumulate(np.where(agrees, 0, position)))[self._order]


def _run(text: bytes, order: memoryview, sought: bytes, width: int) -> tuple[int, int]:
    size = len(sought)

    def start_of(suffix: int) -> bytes:
        return text[width * suffix : width * suffix + size]

    first = bisect_left(order, sought, key=start_of)
    return first, bisect_right(order, sought, first, key=start_of)


def _minima(values: Array, firsts: Array, ends: Array) -> Array:
    """The least value in each range. Taken from the right, so that reduceat has no gaps to pass over."""
    turn, least = np.argsort(-firsts), np.empty(len(firsts), values.dtype)
    least[turn] = np.minimum.reduceat(values, np.column_stack([firsts, ends])[turn].ravel())[::2]
    return least
