"""A first-order method on the relaxation of any program, with cuts."""

import math

import numpy as np

from dracula_milp.bounds.lagrangian import Multipliers
from dracula_milp.bounds.pdhg import BLOCK, CutShape, Shape, Variables, Work, take_steps
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts.descents import LEAF, Descents
from dracula_milp.cuts.inequalities import Inequalities, starts_of_sums
from dracula_milp.problem.program import Program

LINK_WEIGHT = 0.7  # against its pointer's cover rows
PRIMAL_BIAS = 0.55  # longer primal steps than the distances suggest raise the bound sooner
LEAST_BALANCE = 0.2  # where the point drifts among equal optima, the distances say nothing
LEAST_MOBILITY = 0.12
FIRST_BALANCE = 1.0
MOST_BUDGET_WEIGHT = 50  # its row holds every t, so with an ordinary weight its multiplier would hardly move
AT_ZERO = 1e-4
DEAREST = 1e20  # stands for infinity


def _variables(values: Array) -> Variables:
    now = values.astype(np.float32)
    return Variables(now, now.copy(), np.zeros(len(now), np.float32))


class Ascent:
    """Its steps are diagonal, from a weight per row and a *mobility* per variable.

    A row's step is its weight over the mobility of its variables, and a variable's is its mobility over the weight of
    its rows. Variables that stay at 0 lose mobility, so that they do not slow the others.
    """

    def __init__(self, descents: Descents, row_weight: Array, unit: float = 1.0) -> None:
        """``row_weight`` is the size to expect of each row's multiplier, in ``unit``: a power of two."""
        self.program = program = descents.program
        self._row_weight, self._unit, n = row_weight * descents.required, unit, program.n_entries
        demand = np.where(descents.required, np.where(descents.row_entry < 0, n, descents.row_entry), n + 1)
        first_row = np.where(descents.first_row == LEAF, 0, descents.first_row)[:n]
        self._shape = Shape(
            program.row.view(np.uint32),
            (program.row + program.length).view(np.uint32),
            np.where(program.source < 0, np.int32(n), program.source).view(np.uint32),
            _in_units(program.cost, unit),
            _in_units(program.entry_cost, unit),
            program.forced.astype(np.float32),
            demand.astype(np.uint32),
            np.stack([first_row, first_row + descents.size[:n]], axis=1).astype(np.uint32),
            np.float32(-np.inf if program.no_overlap else 0),
        )
        self._x = _variables(np.zeros(program.n_variables, np.float32))
        self._y = _variables(np.zeros(program.n_rows, np.float32))
        self._link = _variables(np.zeros(program.n_pointers, np.float32))
        self._mobility = np.ones(program.n_variables, np.float16)
        self._work = Work(
            np.zeros((program.n_rows + 1, 2)),
            np.zeros((program.n_rows + 1, 2)),
            *(np.zeros(size, np.float32) for size in (n + 1, n + 2, n, n, n, program.n_rows, 0, 2 * BLOCK)),
        )
        self._work.t_ahead[n] = 1
        self._budget = _budget_row(program)
        self._cut = _variables(np.zeros(len(self._budget)))
        self._balance = FIRST_BALANCE  # dual steps are multiplied by it, and primal steps divided
        self.steps = self.since_restart = 0
        self.use_cuts(Inequalities.none(program), np.zeros(0), np.zeros(0))

    @property
    def t(self) -> Array:
        return self._work.t_plain

    @property
    def point(self) -> Array:
        """The iterate at the last restart: nearly feasible, and nearly optimal in the end."""
        return self._x.anchor

    @property
    def multipliers(self) -> Multipliers:
        unit = np.float64(self._unit)
        budget, cuts = np.split(unit * self._work.cut_plain, [len(self._budget)])
        return Multipliers(unit * self._work.y_plain, cuts, budget.sum())

    @property
    def step_size(self) -> int:
        """What a step costs, in pointers."""
        cuts = self._cuts
        return self.program.n_pointers + self.program.n_rows + len(cuts.first) + len(cuts.variable) // 2

    def advance(self, n_steps: int) -> None:
        counts = self.since_restart + 1 + np.arange(n_steps)
        self._step(2.0, counts / (counts + 1))

    def restart(self) -> None:
        self._step(1.0, np.ones(1))
        primal, dual = _travelled(self._x), sum(map(_travelled, (self._y, self._link, self._cut)))
        if primal > 1e-12 and dual > 1e-12:
            self._balance = max(math.sqrt(self._balance * PRIMAL_BIAS * math.sqrt(dual / primal)), LEAST_BALANCE)
        for variables in (self._x, self._y, self._link, self._cut):
            variables.anchor[:] = variables.now
        self.since_restart = 0

    def update_mobility(self) -> None:
        """It takes effect with the next ``use_cuts``."""
        halved = np.maximum(self._mobility.astype(np.float32) / 2, np.float32(LEAST_MOBILITY))
        self._mobility = np.where(self.point > AT_ZERO, np.float32(1), halved)

    def start_from(self, multipliers: Multipliers, cuts: Inequalities, weight: Array) -> None:
        """Take up another run's multipliers, with the least multipliers of the links that go with them."""
        shape, n = self._shape, self.program.n_entries
        self._y.now[:] = self._y.anchor[:] = self._work.y_plain[:] = multipliers.rows / self._unit
        self._cut.now[: len(self._budget)] = multipliers.budget / self._unit
        before = starts_of_sums(multipliers.rows)
        worth = (before[shape.end] - before[shape.row] + cuts.column_sums(multipliers.cuts)[n:]) / self._unit
        self._link.now[:] = self._link.anchor[:] = np.maximum(worth - shape.cost, 0) * (self._link.step > 0)
        self.use_cuts(cuts, multipliers.cuts, weight)

    def use_cuts(self, cuts: Inequalities, multipliers: Array, weight: Array) -> None:
        """In place of the present ones, just after a restart. ``weight`` is as for the rows."""
        program, n_budget = self.program, len(self._budget)
        size = program.n_variables if len(cuts) else program.n_entries
        budget_weight = min(math.sqrt(program.n_entries), MOST_BUDGET_WEIGHT)
        cuts, weight = self._budget.joined(cuts), np.concatenate([np.full(n_budget, budget_weight), weight])
        self._cut = _variables(np.concatenate([self._cut.now[:n_budget], multipliers / self._unit]))
        self._cuts = CutShape(
            cuts.first.starts.view(np.uint64),
            cuts.first.values.astype(np.uint32),
            cuts.last.astype(np.uint32),
            cuts.variables.starts.view(np.uint64),
            cuts.variables.values.astype(np.uint32),
            cuts.correction.astype(np.float32),
            cuts.constant.astype(np.float32),
        )
        ahead, corrections = np.zeros((2, size), np.float32)
        self._work = self._work._replace(ahead=ahead, corrections=corrections, cut_plain=self._cut.now.copy())
        self._sum_multipliers(cuts)
        self._set_steps(cuts.absolute(), weight)

    def _step(self, reach: float, keep: Array) -> None:
        paces = np.empty((len(keep), 4), np.float32)
        paces[:, :3], paces[:, 3] = (0.99 / self._balance, self._balance, reach), keep
        take_steps(self._shape, self._cuts, self._x, self._link, self._y, self._cut, self._work, paces)
        self.steps, self.since_restart = self.steps + len(keep), self.since_restart + len(keep)

    def _sum_multipliers(self, cuts: Inequalities) -> None:
        """Leave the sums as a step would."""
        shape, work, now, n = self._shape, self._work, self._cut.now, self.program.n_entries
        before, per_range = starts_of_sums(self._y.now.astype(np.float64)), np.repeat(now, cuts.first.lengths)
        for column, rows in enumerate((cuts.first.values, cuts.last)):
            work.y_sums[:, column] = before + np.cumsum(np.bincount(rows + 1, per_range, len(before)))
        work.pull[:] = 0
        np.subtract.at(work.pull, shape.source, self._link.now)
        work.pull[:n] += before[shape.own_rows[:, 1]] - before[shape.own_rows[:, 0]]
        per_term = np.repeat(now, cuts.variables.lengths) * self._cuts.correction
        np.add.at(work.corrections, cuts.variables.values, per_term)

    def _set_steps(self, cuts: Inequalities, weight: Array) -> None:
        program, shape, n, load = self.program, self._shape, self.program.n_entries, self._x.step
        mobility, is_forced = self._mobility.astype(np.float32, copy=False), np.append(program.forced, True)
        of_t, of_w = np.append(mobility[:n] * ~program.forced, np.zeros(2, np.float32)), mobility[n:]
        self._y.step[:] = self._row_weight / np.maximum(program.coverage(of_w) + of_t[shape.demand], LEAST_MOBILITY)
        link_weight = self._link.step
        link_weight[:] = np.maximum(self._row_weight, 1)[program.row] * of_w * np.float32(LINK_WEIGHT)
        link_weight *= ~is_forced[shape.source]
        before = starts_of_sums(self._row_weight.astype(np.float64))
        load[:n] = before[shape.own_rows[:, 1]] - before[shape.own_rows[:, 0]]
        load[:n] += np.bincount(shape.source, link_weight, n + 1)[:n]
        load[n:] = before[shape.end] - before[shape.row] + link_weight
        link_weight /= of_w + of_t[shape.source]
        if len(cuts):
            self._cut.step[:] = weight / np.maximum(cuts.left_sides(mobility.astype(np.float64)), LEAST_MOBILITY)
            load += cuts.column_sums(weight)
        np.divide(mobility, np.maximum(load, np.float32(LEAST_MOBILITY)), out=load)


def _budget_row(program: Program) -> Inequalities:
    """-(the sum of t) >= -budget, if there is one."""
    if program.budget is None:
        return Inequalities.none(program)
    no_ranges, n = Sequences.from_lists([[]]), program.n_entries
    every_t, minus = Sequences(np.arange(n, dtype=np.int32), np.array([0, n])), np.full(n, -1, np.int32)
    return Inequalities(program, no_ranges, no_ranges.values, every_t, minus, minus, np.array([-program.budget]))


def _in_units(costs: Array, unit: float) -> Array:
    with np.errstate(over="ignore"):
        costs = costs if unit == 1 else costs / unit
    return np.clip(costs, -DEAREST, DEAREST, out=np.empty(len(costs), np.float32))


def _travelled(variables: Variables) -> float:
    """The squared distance from the anchor, in the norm that the steps define."""
    moved = variables.now - variables.anchor
    moved *= moved
    np.divide(moved, variables.step, out=moved, where=variables.step > 0)
    return float(moved.sum(dtype=np.float64))
