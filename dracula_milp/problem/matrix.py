"""A program's constraints as sparse rows. Columns are t, then w, then the flow form's slacks."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.sequences import Array, spans
from dracula_milp.problem.program import Program


@dataclass(frozen=True, eq=False)
class Rows:
    """``lower <= matrix @ x <= upper``, under the name of the family that the rows belong to."""

    family: str
    matrix: csr_array
    lower: Array
    upper: Array

    def __len__(self) -> int:
        return len(self.lower)

    def take(self, keep: Array) -> "Rows":
        return Rows(self.family, self.matrix[keep], self.lower[keep], self.upper[keep])


def n_slacks(program: Program, form: str) -> int:
    """A slack is an overlap, so a program that allows none has no slack."""
    return program.n_rows if form == "flow" and not program.no_overlap else 0


def slack_values(program: Program, form: str, point: Array) -> Array:
    return program.excess(point) if n_slacks(program, form) else np.zeros(0)


def constraint_rows(program: Program, form: str) -> list[Rows]:
    """Every constraint of a program with finite costs."""
    width = program.n_entries + program.n_pointers + n_slacks(program, form)
    target = program.row_entry[program.row]
    return [
        (_flow if form == "flow" else _cover)(program, width),
        _needs("pointer_needs_source", program, program.source, program.source >= 0, width),
        _needs("pointer_needs_target", program, target, (target >= 0) & (program.cost < 0), width),
        *([] if program.budget is None else [_budget(program.n_entries, program.budget, width)]),
    ]


def sparse(shape: tuple[int, int], *terms: tuple[Array, Array, float]) -> csr_array:
    """A matrix from (rows, columns, coefficient) terms."""
    rows, columns = (np.concatenate([term[k] for term in terms]).astype(np.int32) for k in (0, 1))
    values = np.concatenate([np.full(len(term[0]), term[2], np.float64) for term in terms])
    return csr_array((values, (rows, columns)), shape=shape)


def _cover(program: Program, width: int) -> Rows:
    """The w over each token add up to at least 1, or at least t in an entry; without overlaps, to exactly that."""
    w = program.n_entries + np.arange(program.n_pointers)
    switched = np.flatnonzero(program.row_entry >= 0)
    matrix = sparse(
        (program.n_rows, width),
        (spans(program.row, program.length), np.repeat(w, program.length), 1),
        (switched, program.row_entry[switched], -1),
    )
    lower = (program.row_entry < 0).astype(np.float64)
    return Rows("cover", matrix, lower, lower if program.no_overlap else np.full(program.n_rows, np.inf))


def _flow(program: Program, width: int) -> Rows:
    """Each cover row, with its slack, minus the row before it: outflow less inflow at a boundary."""
    w, rows = program.n_entries + np.arange(program.n_pointers), np.arange(program.n_rows)
    slack = program.n_entries + program.n_pointers + rows
    inner = np.ones(program.n_rows + 1, bool)
    inner[program.module_starts] = False
    end, first, switched = program.row + program.length, program.module_starts[:-1], program.module_entry >= 0
    overlaps = [] if program.no_overlap else [(rows, slack, -1), (rows[inner[:-1]], slack[inner[1:]], 1)]
    matrix = sparse(
        (program.n_rows, width),
        (program.row, w, 1),
        (end[inner[end]], w[inner[end]], -1),
        *overlaps,
        (first[switched], program.module_entry[switched], -1),
    )
    supply = np.zeros(program.n_rows)
    supply[first[~switched]] = 1
    return Rows("flow", matrix, supply, supply)


def _budget(n_entries: int, budget: int, width: int) -> Rows:
    """The sum of all t is at most the budget."""
    matrix = sparse((1, width), (np.zeros(n_entries), np.arange(n_entries), 1))
    return Rows("entry_budget", matrix, np.full(1, -np.inf), np.full(1, float(budget)))


def _needs(family: str, program: Program, entry: Array, applies: Array, width: int) -> Rows:
    """w[p] <= t[entry[p]]"""
    pointers = np.flatnonzero(applies)
    rows = np.arange(len(pointers))
    matrix = sparse((len(rows), width), (rows, program.n_entries + pointers, 1), (rows, entry[pointers], -1))
    return Rows(family, matrix, np.full(len(rows), -np.inf), np.zeros(len(rows)))
