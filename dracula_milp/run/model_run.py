"""One solve of a user's changed model. Its points are checked and kept as they are, never covered anew."""

import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.costs import decimal
from dracula_milp.core.errors import NoSolutionError
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.core.sequences import Array
from dracula_milp.core.version import __version__
from dracula_milp.model.compiled import Compiled
from dracula_milp.model.linear import LinearModel
from dracula_milp.model.origin import origin_of
from dracula_milp.model.solution import compression_at
from dracula_milp.problem.matrix import slack_values
from dracula_milp.run.base import BaseRun
from dracula_milp.run.checks import check_rebuilds
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.tuning import Tuning
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.solvers.versions import solver_version

NOTHING_FOUND = Fraction(10**300)  # the standing's best total until there is a point


class ModelRun(BaseRun):
    """The standing is in terms of ``compiled.linear``, which minimises."""

    def __init__(
        self,
        model: ConcreteModel,
        compiled: Compiled,
        options: Options,
        tuning: Tuning,
        stop: threading.Event,
        started: float,
        progress: Callable[[Progress], None] | None,
        checkpoint: Callable[[Result], None] | None,
    ) -> None:
        self.model, self.compiled, self.origin = model, compiled, origin_of(model)
        problem, linear = self.origin.problem, compiled.linear
        scale = problem.scale if compiled.change.sense is None else _scale_of(linear, options)
        nothing = Incumbent(NOTHING_FOUND, problem.candidates.all.take(np.zeros(0, np.int64)), self._no_compression)
        tolerance = Tolerance(scale, linear.n_variables)
        super().__init__(options, tuning, nothing, tolerance, stop, started, progress, checkpoint)
        self.point: Array | None = None  # the best
        self.has_no_optimum = False  # by the solver's word

    def offer(self, point: Array) -> str | None:
        """Keep a point if it is the best so far. Returns what it breaks, if anything."""
        point = self.compiled.linear.tidied(point)
        if self.compiled.fault_in(plain := self._without_idle_pointers(point)) is None:
            point = plain
        elif fault := self.compiled.fault_in(point):
            return fault
        program = self.origin.program
        compression = compression_at(self.model, point[: program.n_variables] > 0)
        total = self._total(point, compression)
        if total < self.standing.best.total:
            entries = self.origin.problem.candidates.all.take(program.candidates[point[: program.n_entries] > 0])
            self.point = point
            self.standing.offer(Incumbent(total, entries, lambda: compression))
        return None

    def with_compression(self, point: Array, t_and_w: Array) -> Array:
        """A point of the model with another compression in it, and the same values of the user's own variables."""
        slacks = slack_values(self.origin.program, self.origin.problem.options.form, t_and_w)
        return np.concatenate([t_and_w, slacks, point[len(t_and_w) + len(slacks) :]])

    def tick(self, phase: str | None = None) -> None:
        self.reporter.phase = phase or self.reporter.phase
        if self.point is not None:
            self.reporter.record(*self._as_stated(), lambda: self.result(final=False))

    def result(self, final: bool = True) -> Result:
        standing, problem, change = self.standing, self.origin.problem, self.compiled.change
        compression = standing.best.compression()
        check_rebuilds(compression)
        objective, bound = self._as_stated()
        relaxed = self.lp_objective if standing.solver_trusted else None
        return Result(
            status=standing.status(self.clock, final),
            compression=compression,
            bound=None if change.sense else standing.written(standing.exact_bound, compression.cost),
            options=self.options,
            n_candidates=problem.instance.size.n_candidates,
            lp_objective=None if relaxed is None else self.compiled.as_stated(relaxed),
            n_cuts=self.n_cuts,
            nodes=self.nodes,
            history=tuple(self.reporter.history),
            warnings=tuple(self.reporter.warnings),
            standard_costs=self.options.costs.is_standard,
            changed_model=replace(change, objective=objective, bound=bound) if change.sense else change,
            version=__version__,
            solver_version=None if self.solver_seconds is None else solver_version(self.options.solver),
            solver_seconds=self.solver_seconds,
            seconds=self.clock.elapsed,
        )

    def _as_stated(self) -> tuple[float, float | None]:
        """The best value of the model's objective, and its bound."""
        bound, as_stated = self.standing.bound, self.compiled.as_stated
        return as_stated(self.standing.best.cost), None if bound is None else as_stated(bound)

    def _total(self, point: Array, compression: Compression) -> Fraction:
        scale, objective = self.standing.tolerance.costs, self.compiled.linear.objective
        if self.compiled.change.sense is None:
            return scale.total(compression.counted_costs())
        terms, counts = np.unique(np.column_stack([objective, point])[objective != 0], axis=0, return_counts=True)
        counted = zip(terms.tolist(), counts.tolist(), strict=True)
        return sum((scale.total([(price, count)]) * decimal(value) for (price, value), count in counted), Fraction(0))

    def _without_idle_pointers(self, point: Array) -> Array:
        """A solver may leave pointers on inside a string that is no entry."""
        program = self.origin.program
        t, w = np.split(point[: program.n_variables], [program.n_entries])
        return self.with_compression(point, np.concatenate([t, w * program.by_target(t, 1.0)]))

    def _no_compression(self) -> Compression:
        solver = self.options.solver
        if self.clock.stop.is_set():
            raise KeyboardInterrupt
        if self.has_no_optimum:
            either = ", or its objective is unbounded" if self.compiled.linear.may_be_unbounded else ""
            raise NoSolutionError(f"{solver} finds that the model is infeasible{either}", "infeasible")
        if self.clock.ran_out:
            raise out_of_time(self.options)
        cause = (self.reporter.warnings or [f"{solver} gave none"])[-1]
        raise NoSolutionError(f"no solution was found: {cause.replace(_CONSOLATION, '')}")


_CONSOLATION = ", so this is the best result found without it"


def out_of_time(options: Options) -> NoSolutionError:
    return NoSolutionError(
        "time ran out before a solution was found, so the model may yet be feasible: "
        f"give it more than {options.time_limit:g} s, or a start",
        "time_limit",
    )


def _scale_of(linear: LinearModel, options: Options) -> CostScale:
    """The values that a user's objective can take: multiples of a unit only if all of its variables are whole."""
    priced = linear.objective != 0
    prices = linear.objective[priced] if priced.any() else np.ones(1)
    scale = CostScale.of(options, CostTable(prices, np.zeros(0), merged=False))
    if (linear.integer & (linear.lower >= 0) & (linear.upper <= 1))[priced].all():
        return scale
    # A reading of the prices as ratios, and sums of several units, are safe only over binary variables.
    is_plain = linear.integer[priced].all() and not scale.reading
    return replace(scale, unit=scale.unit if is_plain else None, families=(), reading={})
