"""Choose, one after another, the entries that cover most of what is left of the text."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.sequences import Array, Sequences, spans

MOST_TRIED = 400  # entries looked up in the text
LEAST_SCORE = 0.003  # of the first entry's; what scores less is chance, such as a few digits
FEWEST_LETTERS = 4  # of an entry of characters or bytes, in a dictionary that has some twice as long
LENGTH_POWER = 1.5  # above 1, so that a rare message outranks a common scrap
MOST_WIDENED = 40  # tokens on each side
LAST_LETTER = 0x10FFFF


class Found(NamedTuple):
    entry: int
    length: int
    places: Array
    fresh: int  # the tokens that no earlier choice covers


def best_covering(compression: Compression) -> Iterator[Found]:
    """A score is worked out only when the last guess at it comes first."""
    corpus, lengths = compression.corpus, compression.entries.lengths
    if len(corpus.vocabulary) >= LAST_LETTER:
        return
    text, covered = _Text(compression), np.zeros(corpus.n_tokens, np.bool_)
    has_scraps = corpus.preparation.tokens != "word" and lengths.max(initial=0) >= 2 * FEWEST_LETTERS
    wanted = lengths >= (FEWEST_LETTERS if has_scraps else 2)
    guesses = np.maximum(_copies(compression) - 1, 0.5) * lengths**LENGTH_POWER * wanted
    heap = [(-guesses[entry], entry) for entry in np.argsort(-guesses)[:MOST_TRIED].tolist() if guesses[entry]]
    heapq.heapify(heap)
    least = 0.0
    while heap and -heap[0][0] > least:
        entry = heapq.heappop(heap)[1]
        places, length = text.places(entry), int(lengths[entry])
        tokens = spans(places, np.full(len(places), length))
        fresh = int(np.count_nonzero(~covered[tokens]))
        if len(places) < 2 or 2 * fresh <= len(tokens):
            continue
        score = (len(places) - 1) * (fresh / len(places)) ** LENGTH_POWER
        if heap and score < -heap[0][0]:
            heapq.heappush(heap, (-score, entry))
        elif score > least:
            places, length = _widened(corpus.sequences, places, length, covered)
            tokens = spans(places, np.full(len(places), length))
            yield Found(entry, length, places, int(np.count_nonzero(~covered[tokens])))
            covered[tokens] = True
            least = least or LEAST_SCORE * score


def _widened(text: Sequences, places: Array, length: int, covered: Array) -> tuple[Array, int]:
    """The places and the length with the tokens around them that never vary: an entry may well start mid-word."""
    document = np.searchsorted(text.starts, places, "right")
    for step in (-1, 1):
        for _ in range(MOST_WIDENED):
            beside = places - 1 if step < 0 else places + length
            inside = (text.starts[document - 1] <= beside) & (beside < text.starts[document])
            if not inside.all() or np.diff(places).min() <= length:
                break
            if np.ptp(text.values[beside]) or covered[beside].all():
                break
            places, length = np.minimum(places, beside), length + 1
    return places, length


def _copies(compression: Compression) -> Array:
    """How often each entry is laid down in the documents, directly or inside other entries."""
    pointers, room = compression.entry_pointers, compression.corpus.n_tokens / compression.source_lengths
    copies = np.bincount(compression.document_pointers.source, minlength=len(room)).astype(np.float64)
    for entry in reversed(range(compression.dictionary_size)):
        copies[entry] = min(copies[entry], room[entry])  # overlapping pointers can double it at each layer
        np.add.at(copies, pointers.source[pointers.starts[entry] : pointers.starts[entry + 1]], copies[entry])
    return copies[: compression.dictionary_size]


class _Text:
    """The corpus as one string with a letter per token, which Python searches in linear time."""

    def __init__(self, compression: Compression) -> None:
        sequences, self.entries = compression.corpus.sequences, compression.entries
        self.letters = _as_letters(np.insert(sequences.values, sequences.starts[1:], -1))
        self.breaks = sequences.starts[1:] + np.arange(len(sequences))
        self.known: dict[int, Array] = {}

    def places(self, entry: int) -> Array:
        """Where the entry starts, from left to right and with no overlap."""
        if entry not in self.known:
            sought = _as_letters(self.entries[entry])
            between = np.fromiter(map(len, self.letters.split(sought)), np.int64)[:-1]
            starts = np.cumsum(between + len(sought)) - len(sought)
            self.known[entry] = starts - np.searchsorted(self.breaks, starts)
        return self.known[entry]


def _as_letters(numbers: Array) -> str:
    return (numbers + 1).astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
