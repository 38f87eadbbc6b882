"""The few entries that account for most of the text. In a log, they are its message templates.

Ranking by pointers would not find them: a message is often used only through longer entries that add its fields.
"""

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.sequences import Array
from dracula_milp.report.coverage import Found, best_covering

MOST_REPEATS = 12
LONGEST_FIELD = {"word": 6, "char": 40, "byte": 40}  # tokens between two parts of one repeat
SCRAP = {"word": 3, "char": 8, "byte": 8}  # a repeat of fewer tokens is chance, such as a time of day ...
SCRAP_SHARE = 0.05  # ... unless it covers this share of what the first one does
TOGETHER = 0.8  # the share of their occurrences at which two entries must meet, to be parts of one repeat


class Stretch(NamedTuple):
    entry: int
    start: int  # in the corpus's tokens; the span holds the entry and whatever always stands beside it
    end: int


@dataclass
class Repeat:
    """An entry, or several that follow each other with varying text between them."""

    example: list[Stretch]  # one place where all its parts stand, in order
    count: int
    share: float  # of the corpus's tokens; a token counts for one repeat only


def main_repeats(compression: Compression) -> list[Repeat]:
    """By falling share. Only entries of two tokens or more that occur twice are considered."""
    corpus, groups = compression.corpus, list[_Group]()
    for found in islice(best_covering(compression), 5 * MOST_REPEATS):
        if not any(group.take_in(found) for group in groups) and len(groups) < MOST_REPEATS:
            groups.append(_Group(found, corpus.sequences.starts, LONGEST_FIELD[corpus.preparation.tokens]))
    least = SCRAP_SHARE * max((group.fresh for group in groups), default=0)
    groups = [group for group in groups if group.fresh >= least or group.length >= SCRAP[corpus.preparation.tokens]]
    repeats = [Repeat(group.example(), len(group.places[0]), group.fresh / corpus.n_tokens) for group in groups]
    return sorted(repeats, key=lambda repeat: -repeat.share)


class _Group:
    """Entries that occur together. ``places[k][i]`` is where entry k stands in the i-th occurrence of them all."""

    def __init__(self, first: Found, document_starts: Array, longest_field: int) -> None:
        self.members, self.places, self.fresh = [first], [first.places], first.fresh
        self.document_starts, self.longest_field = document_starts, longest_field

    @property
    def length(self) -> int:
        return sum(member.length for member in self.members)

    def take_in(self, found: Found) -> bool:
        starts = np.min(self.places, axis=0)
        ends = np.max([at + member.length for member, at in zip(self.members, self.places, strict=True)], axis=0)
        following = np.searchsorted(found.places, starts)
        options = found.places[np.clip([following - 1, following], 0, len(found.places) - 1)]
        gaps = np.maximum(options - ends, starts - options - found.length)
        gaps[self._document(options) != self._document(starts)] = self.longest_field + 1
        nearest, met = np.choose(gaps.argmin(axis=0), options), gaps.min(axis=0) <= self.longest_field
        if len(np.unique(nearest[met])) < TOGETHER * max(len(self.members[0].places), len(found.places)):
            return False
        self.members.append(found)
        self.places = [at[met] for at in (*self.places, nearest)]
        self.fresh += found.fresh
        return True

    def example(self) -> list[Stretch]:
        firsts = (int(at[0]) for at in self.places)
        parts = (Stretch(member.entry, at, at + member.length) for member, at in zip(self.members, firsts, strict=True))
        return sorted(parts, key=lambda part: part.start)

    def _document(self, places: Array) -> Array:
        return np.searchsorted(self.document_starts, places, "right")
