"""The main repeats: the few phrases that say most about a corpus, with those that stand together in one row.

Ranking by pointers would not find them: a phrase is often used only through longer entries.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array
from dracula_milp.report.concordance import Concordance, Phrases
from dracula_milp.report.ranking import Pick, Ranking, information, scores

TOP = 12
LEAST_SCORE = 0.003  # of the best phrase's; what scores less, such as a time of day, is listed only on request
FEWEST_TRIED, TRIED_PER_ROW = 2000, 20  # entries looked up in the text
MOST_GROUPED = 100  # phrases that may share a row
LONGEST_PART = {"word": 20, "char": 100, "byte": 100}  # tokens; a longer phrase has a row to itself
LONGEST_FIELD = {"word": 6, "char": 40, "byte": 40}  # tokens between two parts of one repeat
FEWEST_MEETINGS = 3  # phrases that meet only twice may be neighbours in one long copy
TOGETHER = 0.8  # the share of their occurrences at which two phrases must meet, to be parts of one repeat


class Part(NamedTuple):
    entry: int
    length: int  # of the entry and whatever always stands beside it
    places: Array  # where it starts in each occurrence of the repeat


class Piece(NamedTuple):
    """A stretch of an occurrence: a part, or with no entry the text that varies between two parts."""

    entry: int | None
    start: int
    end: int


@dataclass
class Repeat:
    """A phrase, or several that follow each other with varying text between them."""

    parts: list[Part]
    score: float
    fresh: int  # the tokens that count for it; a token counts for one repeat only

    @property
    def count(self) -> int:
        return len(self.parts[0].places)

    @property
    def length(self) -> int:
        return sum(piece.end - piece.start for piece in self.example() if piece.entry is not None)

    def extents(self) -> tuple[Array, Array]:
        """Where each occurrence starts and ends."""
        starts = np.min([part.places for part in self.parts], axis=0)
        return starts, np.max([part.places + part.length for part in self.parts], axis=0)

    def example(self) -> list[Piece]:
        """The first occurrence, from left to right."""
        parts = sorted((int(part.places[0]), part.length, part.entry) for part in self.parts)
        pieces, done = [], parts[0][0]
        for start, length, entry in parts:
            if start > done:
                pieces.append(Piece(None, done, start))
            if start + length > done:
                pieces.append(Piece(entry, max(start, done), start + length))
                done = start + length
        return pieces


def main_repeats(compression: Compression, top: int | None = None) -> list[Repeat]:
    """The best ``top`` (0: all). By default a few, and none that scores far less than the first."""
    tried = None if top == 0 else max(FEWEST_TRIED, TRIED_PER_ROW * (top or TOP))
    concordance = Concordance(compression)
    phrases = concordance.widened(concordance.find(_likeliest(compression, tried)))
    phrases = phrases.take(phrases.length > 1)
    ranking = Ranking(concordance, phrases, concordance.tally(phrases)[1])
    ranking.rule_out(_variants(compression.corpus, phrases, ranking.leaders(4 * MOST_GROUPED)))
    clear = _repeats(phrases, ranking.picks(LEAST_SCORE * ranking.best_score))
    rows = chain(_grouped(compression, islice(clear, MOST_GROUPED)), clear)
    if top is None:
        return list(islice(rows, TOP))
    return list(islice(chain(rows, _repeats(phrases, ranking.picks())), top or None))


def _repeats(phrases: Phrases, picks: Iterator[Pick]) -> Iterator[Repeat]:
    for phrase, places, score, fresh in picks:
        yield Repeat([Part(int(phrases.entry[phrase]), int(phrases.length[phrase]), places)], score, fresh)


def _likeliest(compression: Compression, most: int | None) -> Array:
    """Entries by a score that needs no search: it counts only the copies that pointers lay down."""
    corpus, entries = compression.corpus, compression.entries
    if most is None or len(entries) <= most:
        return np.arange(len(entries))
    bits = information(corpus, entries.values, entries.starts[:-1], entries.lengths)
    copies = np.maximum(_copies(compression), 1.5)
    return np.sort(np.lexsort((-entries.lengths, -scores(corpus, bits, entries.lengths, copies)))[:most])


def _copies(compression: Compression) -> Array:
    """How often each entry is laid down in the documents, directly or inside other entries."""
    pointers, room = compression.entry_pointers, compression.corpus.n_tokens / compression.source_lengths
    copies = np.bincount(compression.document_pointers.source, minlength=len(room)).astype(np.float64)
    for entry in reversed(range(compression.dictionary_size)):
        copies[entry] = min(copies[entry], room[entry])  # overlapping pointers can double it at each layer
        np.add.at(copies, pointers.source[pointers.starts[entry] : pointers.starts[entry + 1]], copies[entry])
    return copies[: compression.dictionary_size]


def _variants(corpus: Corpus, phrases: Phrases, among: list[int]) -> set[int]:
    """Phrases such as "sent to Ann by post", whose two ends go together around other fields as well."""
    count, texts = phrases.count, {}
    for phrase in sorted(among, key=lambda phrase: -phrases.length[phrase]):
        if (length := phrases.length[phrase]) <= 2 * LONGEST_PART[corpus.preparation.tokens]:
            tokens = corpus.sequences.values[phrases.origin[phrase] :][:length]
            texts[phrase] = "".join(map(chr, (tokens % sys.maxunicode).tolist()))  # a string can be searched

    def is_variant(phrase: int, text: str) -> bool:
        inner = [other for other, part in texts.items() if part in text and count[other] >= 2 * count[phrase]]
        if not inner:
            return False
        longest, rest = inner[0], text.split(texts[inner[0]], 1)
        return any(
            3 * (len(texts[longest]) + len(texts[other])) >= 2 * len(text)
            and TOGETHER <= count[other] / count[longest] <= 1 / TOGETHER
            and any(texts[other] in side for side in rest)
            for other in inner
        )

    return {phrase for phrase, text in texts.items() if is_variant(phrase, text)}


def _grouped(compression: Compression, phrases: Iterator[Repeat]) -> list[Repeat]:
    corpus, kind = compression.corpus, compression.corpus.preparation.tokens
    rows, groups = list[Repeat](), list[_Group]()
    for phrase in phrases:
        if phrase.count < FEWEST_MEETINGS or phrase.parts[0].length > LONGEST_PART[kind]:
            rows.append(phrase)
        elif not any(group.take_in(phrase) for group in groups):
            rows.append(phrase)
            groups.append(_Group(phrase, corpus.sequences.starts, LONGEST_FIELD[kind]))
    return sorted(rows, key=lambda repeat: -repeat.score)


class _Group:
    """A repeat that takes in the phrases that nearly always stand beside it."""

    def __init__(self, repeat: Repeat, document_starts: Array, longest_field: int) -> None:
        self.repeat, self.first_count = repeat, repeat.count
        self.document_starts, self.longest_field = document_starts, longest_field

    def take_in(self, phrase: Repeat) -> bool:
        repeat, [new] = self.repeat, phrase.parts
        needed = TOGETHER * max(self.first_count, phrase.count)
        if min(repeat.count, phrase.count) < needed:
            return False
        starts, ends = repeat.extents()
        following = np.searchsorted(new.places, starts)
        options = new.places[np.clip([following - 1, following], 0, phrase.count - 1)]
        gaps = np.maximum(options - ends, starts - options - new.length)
        gaps[self._document(options) != self._document(starts)] = self.longest_field + 1
        nearest, met = np.choose(gaps.argmin(axis=0), options), gaps.min(axis=0) <= self.longest_field
        if len(np.unique(nearest[met])) < needed:
            return False
        repeat.parts = [
            part._replace(places=part.places[met]) for part in (*repeat.parts, new._replace(places=nearest))
        ]
        repeat.score += phrase.score
        repeat.fresh += phrase.fresh
        return True

    def _document(self, places: Array) -> Array:
        return np.searchsorted(self.document_starts, places, "right")
