"""A certified lower bound from a first-order method on the relaxation."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dracula_milp.bounds.certificate import dual_value, make_certificate
from dracula_milp.bounds.pdhg import BLOCK, Cuts, Shape, Variables, Work, step_entries, step_pointers, step_rows
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts.derivation import DerivationCuts, separate
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program

RESTART_SHARE = 0.3  # restart when the current run is this share of all steps
LINK_WEIGHT, ENTRY_WEIGHT, CUT_WEIGHT = 0.7, 1.3, 0.3  # of each kind of row, against a document's
PRIMAL_BIAS = 0.8  # longer primal steps than the distances suggest converge a little sooner
DEAREST = 1e20  # stands for infinity


def _variables(values: Array) -> Variables:
    now = values.astype(np.float32)
    return Variables(now, now.copy(), np.zeros(len(now), np.float32))


class Ascent:
    """For a program whose last modules are those of its first t, in order. Other t have no module."""

    def __init__(self, program: Program, row_weight: Array, unit: float = 1.0) -> None:
        """``row_weight`` is the size to expect of each row's multiplier, in ``unit``: a power of two."""
        self.program, self._row_weight, self._unit = program, row_weight, unit
        n, n_built = program.n_entries, int(np.count_nonzero(program.module_entry >= 0))
        self._shape = Shape(
            program.row.view(np.uint32),
            (program.row + program.length).view(np.uint32),
            np.where(program.source < 0, np.int32(n), program.source).view(np.uint32),
            _in_units(program.cost, unit),
            _in_units(program.entry_cost, unit),
            program.forced.astype(np.float32),
            np.where(program.row_entry < 0, np.int32(n), program.row_entry).view(np.uint32),
            np.pad(program.module_starts[-n_built - 1 :], (0, n - n_built), "edge").view(np.uint64),
        )
        self._x = _variables(np.zeros(n + program.n_pointers, np.float32))
        self._t, self._w = (Variables(*(a[part] for a in self._x)) for part in (slice(0, n), slice(n, None)))
        self._y, self._link = (
            _variables(np.zeros(program.n_rows, np.float32)),
            _variables(np.zeros(program.n_pointers, np.float32)),
        )
        self._link.step[:] = row_weight[program.row] * (program.source >= 0) * np.float32(LINK_WEIGHT / 2)
        self._y.step[:] = self._row_weight / (program.coverage(None) + (program.row_entry >= 0))
        self._work = Work(
            np.zeros(program.n_rows + 1),
            np.zeros(program.n_rows + 1),
            np.zeros(n + 1, np.float32),
            np.ones(n + 1, np.float32),
            *(np.zeros(size, np.float32) for size in (n, program.n_rows, 0, 2 * BLOCK)),
        )
        none = np.zeros(0, np.int32)
        self._use_cuts(DerivationCuts(none, none, Sequences.from_lists([]), n, program.n_variables), np.zeros(0))
        self._balance = 1.5  # dual steps are multiplied by it, and primal steps divided
        self.steps = self._since_restart = 0
        self._restart_after = 10

    @property
    def t(self) -> Array:
        return self._work.t_plain

    @property
    def point(self) -> Array:
        """The iterate at the last restart: nearly feasible, and nearly optimal in the end."""
        return self._x.anchor

    def step(self) -> None:
        self.steps += 1
        self._since_restart += 1
        if self._since_restart >= self._restart_after:
            self.restart()
        else:
            self._step(2.0, self._since_restart / (self._since_restart + 1))

    def restart(self) -> None:
        self._step(1.0, 1.0)
        primal, dual = _travelled(self._x), sum(map(_travelled, (self._y, self._link, self._cut)))
        if primal > 1e-12 and dual > 1e-12:
            self._balance = math.sqrt(self._balance * PRIMAL_BIAS * math.sqrt(dual / primal))
        for variables in (self._x, self._y, self._link, self._cut):
            variables.anchor[:] = variables.now
        self._since_restart, self._restart_after = 0, max(10, int(self.steps * RESTART_SHARE / (1 - RESTART_SHARE)))

    def swap_cuts(self, new: DerivationCuts) -> Array:
        """Put new cuts in the place of the idle ones, just after a restart. Returns the numbers of those kept."""
        active = np.flatnonzero(self._cut.now > 0)
        self._use_cuts(self.cuts.take(active).joined(new), np.concatenate([self._cut.now[active], np.zeros(len(new))]))
        return active

    @property
    def multipliers(self) -> tuple[Array, Array]:
        """Of the rows and of the cuts; none is negative."""
        unit = np.float64(self._unit)
        return unit * self._work.y_plain, unit * self._work.cut_plain

    def _step(self, reach: float, keep: float) -> None:
        primal, dual, *mixing = map(np.float32, (0.99 / self._balance, self._balance, reach, keep))
        shape, work, cuts = self._shape, self._work, self._cuts
        step_entries(shape, self._t, work, primal, *mixing)
        step_pointers(shape, self._w, self._link, work, cuts.column_sum[len(self.t) :], primal, dual, *mixing)
        step_rows(shape, self._y, self._cut, cuts, work, dual, *mixing)

    def _use_cuts(self, cuts: DerivationCuts, multipliers: Array) -> None:
        """Set the diagonal steps: each is the inverse of the weighted count of its variable's rows."""
        program, n, columns = self.program, len(self.t), cuts.columns
        self.cuts, self._cut = cuts, _variables(multipliers)
        self._work = self._work._replace(cut_plain=self._cut.now.copy())
        head, weight = np.where(cuts.head < 0, n, cuts.head), CUT_WEIGHT * self._row_weight[cuts.row]
        self._cut.step[:] = weight / (columns.lengths + (cuts.head >= 0))

        load, link_weight = self._x.step, 2 * self._link.step
        load[n:] = self._row_weight[program.row] * program.length.astype(np.float32) + link_weight
        load[:n] = np.bincount(self._shape.source, link_weight, n + 1)[:n] + np.bincount(head, weight, n + 1)[:n]
        load[:n] += np.bincount(self._shape.row_entry, self._row_weight, n + 1)[:n]
        np.add.at(load, columns.values, np.repeat(weight, columns.lengths))
        np.reciprocal(load, out=load, where=load > 0)

        column_sum = np.zeros(len(load) if len(cuts) else 0, np.float32)
        np.add.at(column_sum, columns.values, np.repeat(self._cut.now, columns.lengths))
        self._cuts = Cuts(
            columns.starts.view(np.uint64), columns.values.view(np.uint32), head.astype(np.uint32), column_sum
        )


class DualAscent(Ascent):
    """For the listed model."""

    def __init__(self, problem: Problem) -> None:
        weights = np.repeat(problem.documents.weights, problem.documents.sequences.lengths)
        super().__init__(problem.program, row_weights(problem.program, weights), _typical_cost(problem))
        self.problem, self._evaluated_at = problem, -1
        self._best: tuple[Certificate, Fraction] | None = None

    def add_cuts(self, violation: float, most: int, halted: Callable[[], bool] = lambda: False) -> int:
        """Swap the idle cuts for newly violated ones, and return how many are new."""
        self.restart()
        new = separate(self.problem, self.point, violation=violation, most=most, halted=halted)
        self.swap_cuts(new)
        return len(new)

    def evaluate(self) -> Fraction:
        """The bound that the current multipliers prove."""
        rows, cut_multipliers = self.multipliers
        certificate = make_certificate(self.problem, rows, self.cuts, cut_multipliers)
        value, self._evaluated_at = dual_value(self.problem, certificate), self.steps
        if self._best is None or value >= self._best[1]:
            self._best = certificate, value
        return value

    def certificate(self) -> tuple[Certificate, Fraction]:
        """The best multipliers evaluated so far, the current ones among them, and their bound."""
        if self._evaluated_at != self.steps:
            self.evaluate()
        assert self._best is not None
        return self._best


def row_weights(program: Program, in_documents: Array) -> Array:
    """The size to expect of each row's multiplier, given the weight of the document at each of their rows."""
    weights = np.full(program.n_rows, ENTRY_WEIGHT, np.float32)
    weights[: len(in_documents)] = in_documents
    return weights


def _typical_cost(problem: Problem) -> float:
    """The power of two nearest to what a document's pointer costs; failing that, to the largest cost."""
    if problem.table is None:
        return 1.0
    sizes = np.abs(problem.table.pointer[: problem.n_document_pointers])
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    return 2.0 ** round(math.log2(np.median(sizes) if len(sizes) else problem.scale.largest))


def _in_units(costs: Array, unit: float) -> Array:
    return np.clip(costs if unit == 1 else costs / unit, -DEAREST, DEAREST, out=np.empty(len(costs), np.float32))


def _travelled(variables: Variables) -> float:
    """The squared distance from the anchor, in the norm that the steps define."""
    moved = variables.now - variables.anchor
    moved *= moved
    np.divide(moved, variables.step, out=moved, where=variables.step > 0)
    return float(moved.sum(dtype=np.float64))
