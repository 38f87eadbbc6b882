"""Derivation cuts: every token descends through entries to a character. docs/cuts.md has the proof.

A step of a descent is a row of the program: a token of a document, or a token of an entry. A pointer over
that token leads to the matching row of its source, or to the sink if it is a character.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.cuts.descent import Descents, Trail, first_false_cut, graph_of
from dracula_milp.cuts.min_cut import MOST_TERMS, CutsFound, Network, find_cuts
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.matrix import Rows, sparse
from dracula_milp.problem.problem import Listing

ROWS_PER_CALL = 100_000


@dataclass(frozen=True, eq=False)
class DerivationCuts:
    """The variables of cut i add up to at least 1, or at least ``t[head[i]]`` for a token of an entry."""

    row: Array
    head: Array
    columns: Sequences  # t[z] is z, and w[p] is n_candidates + p
    n_candidates: int
    n_variables: int

    @classmethod
    def of(cls, problem: Listing, row: Array, columns: Sequences) -> "DerivationCuts":
        return cls(row, problem.program.row_entry[row], columns, len(problem.candidates), problem.program.n_variables)

    @classmethod
    def in_certificate(cls, problem: Listing, certificate: Certificate) -> "DerivationCuts":
        return cls.of(problem, certificate.cut_rows, certificate.cut_columns)

    def __len__(self) -> int:
        return len(self.row)

    def take(self, cuts: Array) -> "DerivationCuts":
        return replace(self, row=self.row[cuts], head=self.head[cuts], columns=self.columns.take(cuts))

    def joined(self, *others: "DerivationCuts") -> "DerivationCuts":
        parts = [(cuts.row, cuts.head, cuts.columns.values, cuts.columns.lengths) for cuts in (self, *others)]
        row, head, values, lengths = map(np.concatenate, zip(*parts, strict=True))
        return replace(self, row=row, head=head, columns=Sequences(values, starts_of(lengths)))

    def mention(self, *, t: Array | None = None, w: Array | None = None) -> Array:
        """For each cut, whether one of its terms is among the marked t or w."""
        marked = np.zeros(self.n_variables, bool)
        marked[: self.n_candidates] = False if t is None else t
        marked[self.n_candidates :] = False if w is None else w
        return self.columns.where(marked[self.columns.values]).lengths > 0

    def rows(self) -> Rows:
        """The cuts over the problem's own variables."""
        switched = self.head >= 0
        terms = owners(self.columns.starts), self.columns.values, 1
        matrix = sparse((len(self), self.n_variables), terms, (np.flatnonzero(switched), self.head[switched], -1))
        return Rows("derivation_cut", matrix, 1.0 - switched, np.full(len(self), np.inf))

    def rows_in(self, part: Part) -> Rows:
        """The cuts about a part's tokens, over its variables."""
        return part.restricted(self.take(np.flatnonzero(np.isin(self.row, part.rows))).rows())


def no_cuts(problem: Listing) -> DerivationCuts:
    return DerivationCuts.of(problem, np.zeros(0, np.int64), Sequences.from_lists([]))


def separate(
    problem: Listing,
    point: Array,
    rows: Array | None = None,
    violation: float = 1e-3,
    most: int | None = None,
    halted: Callable[[], bool] = lambda: False,
) -> DerivationCuts:
    """Cuts that a point of the problem's program misses by more than ``violation``: at most one per row.

    Equal cuts are given once. With ``most``, the most violated are kept. ``halted`` can end the search early.
    """
    graph, point = graph_of(problem), point.astype(np.float32, copy=False)
    rows = np.arange(problem.program.n_rows) if rows is None else rows
    network = Network.of(graph)
    batches, shortfalls = [], [np.zeros(0)]
    while len(rows) and not halted():
        done, found, shortfall = _separate_some(problem, graph, point, rows[:ROWS_PER_CALL], violation, network)
        rows = rows[done:]
        batches.append(found)
        shortfalls.append(shortfall)
    cuts = no_cuts(problem).joined(*batches)
    keys = zip(cuts.head.tolist(), cuts.columns.keys(), strict=True)
    distinct = np.array(list({key: i for i, key in enumerate(keys)}.values()), np.int64)
    worst_first = distinct[np.argsort(-np.concatenate(shortfalls)[distinct], kind="stable")]
    return cuts.take(np.sort(worst_first[:most]))


def _separate_some(
    problem: Listing, graph: Descents, point: Array, rows: Array, violation: float, network: Network
) -> tuple[int, DerivationCuts, Array]:
    """Work through the rows until the room for cuts is used up."""
    size, shortfall = np.zeros(len(rows), np.int64), np.zeros(len(rows))
    columns = np.empty(2 * MOST_TERMS + 20 * len(rows), np.int32)
    done = find_cuts(graph, point, rows.astype(np.int64), violation, network, CutsFound(size, shortfall, columns))
    found = np.flatnonzero(size)
    starts = starts_of(size[found])
    # Sorting by cut and then by column also brings together a variable that a cut meets twice.
    keys = np.sort(owners(starts).astype(np.int64) << 32 | columns[: starts[-1]])
    sequences = Sequences((keys & 0xFFFFFFFF).astype(np.int32), starts).where(np.diff(keys, prepend=-1) != 0)
    return done, DerivationCuts.of(problem, rows[found], sequences), shortfall[found]


def false_cut(problem: Listing, cuts: DerivationCuts) -> int | None:
    """The first cut that some descent gets around, if there is one."""
    if not len(cuts):
        return None
    columns = cuts.columns.values.astype(np.int64)
    first = first_false_cut(
        graph_of(problem), cuts.row.astype(np.int64), cuts.columns.starts, columns, Trail.of(problem)
    )
    return None if first < 0 else int(first)
