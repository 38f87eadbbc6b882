"""Rank phrases by what they say: long ones of rare tokens first, and each stretch of the text only once."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array, spans
from dracula_milp.core.tokens import join
from dracula_milp.report.concordance import Concordance, Phrases

CHANCE_BITS = 2.0  # a phrase says nothing unless it is 2**this times as common as in shuffled text
LENGTH_POWER = 1.5  # above 1, so that a rare message outranks a common scrap
SAMPLE = 200  # places; periodic text has too many to visit them all for every phrase


class Pick(NamedTuple):
    phrase: int
    places: Array
    score: float
    fresh: int  # the tokens that no earlier pick covers


def scores(corpus: Corpus, bits: Array, lengths: Array, copies: Array) -> Array:
    """What phrases say, from their tokens' information and their number of copies.

    Where none beats chance, as in a tiny corpus or a run of one letter, length stands in for information.
    """
    luck = np.log2(corpus.n_tokens) / (copies - 1)  # among so many phrases, some repeat by accident
    surprise = bits - np.log2(corpus.n_tokens / copies) - CHANCE_BITS - luck
    return (copies - 1) * (np.maximum(surprise, 0) if np.any(surprise > 0) else lengths) ** LENGTH_POWER


def information(corpus: Corpus, tokens: Array, starts: Array, lengths: Array) -> Array:
    """The bits in stretches of ``tokens``, were each token drawn alone, as often as the corpus has it.

    White space has none, or indentation would rank among the repeats of source code.
    """
    counts = np.bincount(corpus.sequences.values, minlength=len(corpus.vocabulary))
    bits = np.log2(corpus.n_tokens / np.maximum(counts, 1))
    if (kind := corpus.preparation.tokens) != "word":
        bits[[join([token], kind).isspace() for token in corpus.vocabulary]] = 0
    so_far = np.append(0, np.cumsum(np.rint(bits * 1024).astype(np.int64)[tokens]))  # whole numbers keep ties exact
    return (so_far[starts + lengths] - so_far[starts]) / 1024


class Ranking:
    """Picks the best phrase, marks its text as covered, and scores the others by what is left to them."""

    def __init__(self, concordance: Concordance, phrases: Phrases, covered: Array) -> None:
        """``covered`` holds, for each phrase, the tokens under its occurrences."""
        corpus = concordance.corpus
        self._concordance, self._phrases, self._covered = concordance, phrases, covered
        bits = information(corpus, corpus.sequences.values, phrases.origin, phrases.length)
        self._scores = scores(corpus, bits, phrases.length, covered / phrases.length)
        self._heap = [(-score, index) for index, score in enumerate(self._scores.tolist()) if score > 0]
        heapq.heapify(self._heap)
        self._taken = np.zeros(corpus.n_tokens, np.bool_)

    @property
    def best_score(self) -> float:
        return -self._heap[0][0] if self._heap else 0.0

    def leaders(self, count: int) -> list[int]:
        return [phrase for _, phrase in heapq.nsmallest(count, self._heap)]

    def rule_out(self, phrases: set[int]) -> None:
        self._heap = [item for item in self._heap if item[1] not in phrases]
        heapq.heapify(self._heap)

    def picks(self, least: float = 0.0) -> Iterator[Pick]:
        """The next phrases that score above ``least``, and lie mostly in text that is not yet covered."""
        heap = self._heap
        while heap and -heap[0][0] > least:
            known, phrase = heapq.heappop(heap)
            length = self._phrases.length[phrase]
            if self._phrases.count[phrase] > SAMPLE and self._seems_taken(phrase):
                continue
            places = self._concordance.places(self._phrases, phrase)
            tokens = spans(places, np.minimum(np.diff(places, append=places[-1] + length), length))
            fresh = len(tokens) - int(np.count_nonzero(self._taken[tokens]))
            if 2 * fresh <= len(tokens):
                continue
            score = float(self._scores[phrase]) * (fresh / len(tokens)) ** LENGTH_POWER
            if score < -known:  # scores only fall, so one is worked out only when its last value comes first
                heapq.heappush(heap, (-score, phrase))
            else:
                self._taken[tokens] = True
                yield Pick(phrase, places, score, fresh)

    def order(self) -> Iterator[int]:
        """Every phrase: the picks, and then the rest by their own scores, or by the text that they cover."""
        is_left = np.ones(len(self._phrases), np.bool_)
        for pick in self.picks():
            is_left[pick.phrase] = False
            yield pick.phrase
        ranked = np.lexsort((self._phrases.length - self._covered, -self._scores))
        yield from ranked[is_left[ranked]].tolist()

    def _seems_taken(self, phrase: int) -> bool:
        places = self._concordance.sample(self._phrases, phrase, SAMPLE)
        offsets = np.linspace(0, self._phrases.length[phrase] - 1, len(places)).astype(np.int64)
        return bool(self._taken[places + offsets].mean() > 0.7)
