"""The first-order method on one first-use program."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from dracula_milp.bounds.ascent import Ascent, row_weights
from dracula_milp.bounds.certificate import exponent_for, lagrangian, whole
from dracula_milp.bounds.first_use_cuts import FirstUseCuts
from dracula_milp.core.certificate import Certificate, FirstUseCertificate
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.sequences import Array
from dracula_milp.problem.first_use import FirstUse
from dracula_milp.problem.program import Program


class FirstUseAscent(Ascent):
    def __init__(self, first_use: FirstUse, limit: int, with_cuts: bool) -> None:
        program = first_use.program(limit)
        self._bridge = FirstUseCuts(first_use, program) if with_cuts else None
        self._rows: Array
        program, self._rows = (program, np.arange(program.n_rows)) if with_cuts else hardest_rows(program)
        super().__init__(
            program, row_weights(program, first_use.weights_at(self._rows[self._rows < first_use.n_tokens]))
        )
        self.places = first_use.places(limit)
        self.best: tuple[FirstUseCertificate, Fraction] | None = None
        self._shape_of_proof = first_use.k, limit, first_use.order
        self._smallest = CostScale.of(first_use.options).smallest
        self._pointers_over = program.coverage(None).astype(np.float32)
        self._listed_cuts = self.cuts

    def add_cuts(self, violation: float, most: int, halted: Callable[[], bool] = lambda: False) -> int:
        """Swap the idle cuts for newly violated ones, and return how many are new."""
        assert self._bridge is not None
        self.restart()
        new = self._bridge.separate(self.point, violation, most, halted)
        self._listed_cuts = self._listed_cuts.take(self.swap_cuts(self._bridge.in_full(new))).joined(new)
        return len(new)

    def evaluate(self) -> Fraction:
        """The bound that the current multipliers prove."""
        (y, of_cuts), cuts = self.multipliers, self.cuts
        mass = np.sum(y * self._pointers_over) + np.sum(of_cuts * (cuts.columns.lengths + 1))
        exponent = exponent_for(mass, self._smallest)
        y, of_cuts = whole(y, exponent), whole(of_cuts, exponent)
        value = lagrangian(self.program, Certificate(exponent, y, of_cuts, cuts.row, cuts.columns))
        if self.best is None or value > self.best[1]:
            rows, used = np.flatnonzero(y), self._listed_cuts.take(np.flatnonzero(of_cuts))
            k, limit, order = self._shape_of_proof
            cut_parts = of_cuts[of_cuts > 0], used.row, used.columns
            proof = FirstUseCertificate(k, limit, order, exponent, self._rows[rows], y[rows], *cut_parts)
            self.best = proof, value
        return value


def hardest_rows(program: Program) -> tuple[Program, Array]:
    """The program without the rows that are covered whenever a neighbour is, and the rows that it keeps."""
    begins, ends = np.zeros(program.n_rows + 1, bool), np.zeros(program.n_rows + 1, bool)
    begins[program.row] = begins[-1] = ends[program.row + program.length] = ends[0] = True
    rows = np.flatnonzero(begins[1:]).astype(np.int32)
    rows = rows[np.diff(np.cumsum(ends, dtype=np.int32)[rows], prepend=0) > 0]
    if len(rows) == program.n_rows:
        return program, rows
    before = np.zeros(program.n_rows + 1, np.int32)
    before[rows + 1] = 1
    np.cumsum(before, out=before)
    row = before[program.row]
    length = before[program.row + program.length] - row
    keep = slice(None) if length.all() else length > 0
    starts = before[program.module_starts].astype(np.int64)
    pointers = {"row": row[keep], "length": length[keep], "source": program.source[keep], "cost": program.cost[keep]}
    return replace(program, module_starts=starts, **pointers), rows
