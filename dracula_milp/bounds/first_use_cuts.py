"""Derivation cuts in the first-use program, where copies and bare characters end a descent.

A cut is one of the listed model with a cap of k, plus every such leaf over its token.
"""

from collections.abc import Callable

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, owners, spans
from dracula_milp.cuts.derivation import DerivationCuts, separate
from dracula_milp.problem.first_use import FirstUse
from dracula_milp.problem.program import Program

MOST_LEAVES = 150  # a token under more gets no cut, which would slow every step
LEFT_OUT = -1  # a pointer of the listed model that the program lacks, and that is therefore 0


class FirstUseCuts:
    def __init__(self, first_use: FirstUse, program: Program) -> None:
        self.program, self.listing = program, first_use.short_listing()
        listed, n_short = self.listing.program, len(first_use.short)
        self.is_leaf = (program.row < first_use.n_tokens) & ((program.source < 0) | (program.source >= n_short))
        shared = np.flatnonzero(~self.is_leaf)
        # Where each variable of the listed model lies in the program.
        self._column = np.concatenate([np.arange(n_short), np.full(listed.n_pointers, LEFT_OUT)]).astype(np.int32)
        number = listed.row_starts[program.row[shared]] + program.length[shared] - 1
        self._column[n_short + number] = program.n_entries + shared

    def listed_terms(self, cuts: DerivationCuts) -> Sequences:
        """The cuts' own variables, in the program's numbering."""
        columns = self._column[cuts.columns.values]
        return Sequences(columns, cuts.columns.starts).where(columns != LEFT_OUT)

    def in_full(self, cuts: DerivationCuts) -> DerivationCuts:
        """The cuts in the program's numbering, with their leaves written out."""
        program, terms, leaves = self.program, self.listed_terms(cuts), np.flatnonzero(self.is_leaf)
        by_row = np.argsort(cuts.row, kind="stable")
        first = np.searchsorted(cuts.row[by_row], program.row[leaves])
        counts = np.searchsorted(cuts.row[by_row], program.row[leaves] + program.length[leaves]) - first
        cut = np.concatenate([owners(terms.starts), by_row[spans(first, counts)]])
        column = np.concatenate([terms.values, np.repeat(program.n_entries + leaves, counts)]).astype(np.int32)
        columns = Sequences.grouped(cut, column, len(cuts))
        return DerivationCuts(cuts.row, cuts.head, columns, program.n_entries, program.n_variables)

    def separate(
        self, point: Array, violation: float, most: int | None, halted: Callable[[], bool] = lambda: False
    ) -> DerivationCuts:
        """Cuts, in the listed model's numbering, that a point of the program violates."""
        program, listed, n_tokens = self.program, self.listing.program, self.listing.n_document_rows
        moved = np.where(self._column == LEFT_OUT, np.float32(0), point[self._column])
        t, w = moved[: listed.n_entries], moved[listed.n_entries :]
        # A token's own pointer leads straight to the sink, so it can carry the leaves' share too.
        single = self.listing.candidates.length == 1
        t[single] = w[listed.pointer_starts[self.listing.n_documents : -1][single]] = 1
        by_leaves = program.coverage(point[program.n_entries :] * self.is_leaf)
        w[listed.row_starts[:n_tokens]] += by_leaves[:n_tokens]
        rows = np.flatnonzero((by_leaves < 1 - violation) & (program.coverage(self.is_leaf) <= MOST_LEAVES))
        return separate(self.listing, moved, rows, violation, most, halted)
