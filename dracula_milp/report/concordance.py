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
        text = np.insert(self.corpus.sequences.values + 1, starts[1:], 0).astype(np.int32)
        self._order, self._common = sort_suffixes(text)
        self._position = self._order - owners(starts + np.arange(len(starts)))[self._order]
        self._text = text.astype(np.min_scalar_type(text.max()).newbyteorder(">"))  # its bytes sort as tokens do
        self._bytes = self._text.tobytes()

    def find(self, entries: Array) -> Phrases:
        """Those of the entries that occur twice or more."""
        runs = [self._run(self._encoded(self.entries[entry])) for entry in entries.tolist()]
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

    def sample(self, phrases: Phrases, index: int, size: int) -> Array:
        """About ``size`` of a phrase's places, in no order."""
        first, count = phrases.first[index], phrases.count[index]
        return self._position[first : first + count : max(count // size, 1)] - phrases.lead[index]

    def tally(self, phrases: Phrases) -> tuple[Array, Array]:
        """For each phrase, the documents that hold it, and the tokens that its occurrences cover."""
        figures = np.zeros((2, len(phrases)), np.int64)
        is_periodic = phrases.count * phrases.length > 2 * self.corpus.n_tokens  # they could not fit otherwise
        figures[:, ~is_periodic] = self._tally_each_place(phrases.take(~is_periodic))
        for index in np.flatnonzero(is_periodic):
            tokens = self.corpus.sequences.values[phrases.origin[index] :][: phrases.length[index]]
            figures[:, index] = self._tally_periodic(self._encoded(tokens))
        return figures[0], figures[1]

    def _tally_each_place(self, phrases: Phrases) -> tuple[Array, Array]:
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

    def _tally_periodic(self, phrase: bytes) -> tuple[int, int]:
        """The tally of a phrase whose period is under half its length, without a visit to each occurrence.

        Two neighbouring occurrences that overlap spell a longer string, whose count is the number of such pairs.
        By Fine and Wilf's theorem they are one period apart, or else overlap by less than a period.
        """
        width, size, view = self._text.itemsize, len(phrase), memoryview(phrase)
        period = next(step for step in range(width, size, width) if phrase.startswith(view[step:]))
        first, end = self._run(phrase)
        inner_first, inner_end = self._run(phrase[:period] + phrase)
        covered = (end - first) * size - (inner_end - inner_first) * (size - period)
        for overlap in range(width, period, width):
            if (size - overlap) % period and phrase.endswith(view[:overlap]):
                covered -= overlap * len(range(*self._run(phrase + phrase[overlap:])))
        last_of_each_stretch = np.append(self._position[first:inner_first], self._position[inner_end:end])
        return len(np.unique(np.searchsorted(self._starts, last_of_each_stretch, "right"))), covered // width

    def _encoded(self, tokens: Array) -> bytes:
        return (tokens + 1).astype(self._text.dtype).tobytes()

    def _run(self, sought: bytes) -> tuple[int, int]:
        """The ranks of the suffixes that start with these tokens."""
        text, width, size = self._bytes, self._text.itemsize, len(sought)
        order = self._order.view(self._order.dtype.char).data  # unlike an array, it gives plain integers, and quickly

        def start_of(suffix: int) -> bytes:
            return text[width * suffix : width * suffix + size]

        first = bisect_left(order, sought, key=start_of)
        return first, bisect_right(order, sought, first, key=start_of)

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


def _minima(values: Array, firsts: Array, ends: Array) -> Array:
    """The least value in each range. Taken from the right, so that reduceat has no gaps to pass over."""
    turn, least = np.argsort(-firsts), np.empty(len(firsts), values.dtype)
    least[turn] = np.minimum.reduceat(values, np.column_stack([firsts, ends])[turn].ravel())[::2]
    return least
