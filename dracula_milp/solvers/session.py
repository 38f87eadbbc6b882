"""One program in one solver: rounds of cuts, branching, and checks of all that comes back."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dracula_milp.core.errors import SolverError
from dracula_milp.core.sequences import Array
from dracula_milp.model.linear import LinearModel
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program
from dracula_milp.solvers.interface import Answer, Backend, Ending, LicenceTooSmall, Request
from dracula_milp.solvers.loadable import loadable
from dracula_milp.solvers.settings import SolverSettings

FEASIBILITY = 1e-4
SOLVER_SHARE = 0.97  # of the time left; the rest is for reading the answer back


class WrongAnswer(SolverError):
    """A solver's answer fails a check, so none of its bounds can be believed."""


class Infeasible(WrongAnswer):
    """Wrong too, unless the model holds cuts that may remove every compression."""


class Session:
    """Objectives and bounds go in and come out in the problem's own costs. ``warn`` gets messages for the user."""

    def __init__(
        self, program: Program | LinearModel, settings: SolverSettings, warn: Callable[[str], None] = lambda _: None
    ) -> None:
        self.program, self.settings, self._scale = program, settings, settings.tolerance.scale
        self.cuts: list[Rows] = []
        self._removable: list[bool] = []  # for each batch of cuts
        self.n_added = 0
        self.is_full = False  # the solver's licence allows no more cuts
        self.wants_row_duals = False
        self._warn = warn
        self._loaded = loadable(program, settings.form)
        self._backend = _backend(program.scaled(self._scale), settings)

    def add_cuts(self, rows: Rows, removable: bool = False) -> None:
        """``removable`` cuts may be dropped when they are idle."""
        if len(rows) and not self.is_full:
            self.cuts.append(rows)
            self._removable.append(removable)
            self.n_added += len(rows)
            self._backend.add_cuts(rows)

    def drop_idle_cuts(self, answer: Answer) -> None:
        """Drop the removable cuts that do not hold the relaxation's value up."""
        if not self.cuts or answer.point is None:
            return
        keep = np.concatenate([_slack(rows, answer.point) < FEASIBILITY for rows in self.cuts])
        if answer.cut_duals is not None:
            keep &= np.abs(answer.cut_duals) > 1e-9
        keep |= ~np.repeat(self._removable, [len(rows) for rows in self.cuts])
        self._backend.keep_cuts(keep)
        masks = np.split(keep, np.cumsum([len(rows) for rows in self.cuts])[:-1])
        self.cuts = [rows.take(mask) for rows, mask in zip(self.cuts, masks, strict=True)]

    def relax(self) -> Answer:
        answer = self._within_licence(lambda: self._backend.relax(self._request()))
        if answer.ending is Ending.LIMIT:
            return Answer(Ending.LIMIT, limit=answer.limit)
        return self._checked(answer, binary=False)

    def branch(self, start: Array | None, binary_pointers: bool, report: Callable[[Answer], None]) -> Answer:
        def pass_on(answer: Answer) -> None:
            report(self._unscaled(answer))

        settings = self.settings
        request = replace(self._request(), absolute_gap=settings.tolerance.absolute_gap, relative_gap=settings.gap)
        if start is not None and not self.satisfies_cuts(start):
            start = None
        answer = self._within_licence(lambda: self._backend.branch(request, start, binary_pointers, pass_on))
        if answer.point is not None and len(answer.point) == len(self.program.objective):
            report(Answer(Ending.LIMIT, answer.point))  # even a wrong point may round to a good dictionary
        return self._checked(answer, binary=True)

    def satisfies_cuts(self, point: Array) -> bool:
        return all(np.all(_slack(rows, point) >= -FEASIBILITY) for rows in self.cuts)

    def _within_licence(self, solve: Callable[[], Answer]) -> Answer:
        """Take back the latest cuts for as long as the licence refuses the model."""
        while True:
            try:
                return solve()
            except LicenceTooSmall as error:
                if not self.cuts:
                    raise
                n_rows, n_latest = sum(map(len, self.cuts)), len(self.cuts.pop())
                self._removable.pop()
                self._backend.keep_cuts(np.arange(n_rows) < n_rows - n_latest)
                self.n_added, self.is_full = self.n_added - n_latest, True
                self._warn(f"{error}, so some cuts are left out")

    def _request(self) -> Request:
        settings, left = self.settings, self.settings.deadline - time.monotonic()
        seconds = None if math.isinf(left) else max(SOLVER_SHARE * left, 0.01)
        how = settings.seed, settings.threads, settings.options, settings.log
        return Request(seconds, 0.0, 0.0, *how, self.wants_row_duals, searched=isinstance(self.program, Program))

    def _unscaled(self, answer: Answer) -> Answer:
        objective, bound = (
            None if value is None or not math.isfinite(value) else value * self._scale
            for value in (answer.objective, answer.bound)
        )
        row_duals = None if answer.row_duals is None else answer.row_duals * self._scale
        return replace(answer, objective=objective, bound=bound, row_duals=row_duals)

    def _checked(self, answer: Answer, binary: bool) -> Answer:
        program, answer = self.program, self._unscaled(answer)
        if answer.ending is Ending.INFEASIBLE:
            raise Infeasible("called the model infeasible")
        if answer.point is None:
            if answer.ending is Ending.FINISHED:
                raise WrongAnswer("claimed to finish but returned no solution")
            return answer
        costs = program.objective
        if len(answer.point) != len(costs) or not program.violation(answer.point) <= FEASIBILITY:
            raise WrongAnswer("returned an infeasible point")
        whole = answer.point[self._loaded.integer_columns(binary_pointers=False)]
        if binary and np.abs(whole - np.rint(whole)).max(initial=0) > FEASIBILITY:
            raise WrongAnswer("returned a fractional point")
        cost, scale = float(costs @ answer.point), self._scale
        allowance = 1e-4 * scale + 1e-7 * float(np.abs(costs) @ np.abs(answer.point))  # solvers print few digits
        if answer.objective is not None and abs(answer.objective - cost) > allowance:
            raise WrongAnswer(f"claimed a cost of {answer.objective:.12g} for a point that costs {cost:.12g}")
        if answer.bound is not None and answer.bound > cost + allowance:
            raise WrongAnswer(f"claimed a bound of {answer.bound:.12g}, above the cost of its own point")
        return replace(answer, objective=cost if answer.objective is None else min(cost, answer.objective))


def _slack(rows: Rows, point: Array) -> Array:
    """How far each row is from its nearer side; below 0 where the point breaks it."""
    value = rows.matrix @ point
    return np.minimum(value - rows.lower, rows.upper - value)


def _backend(program: Program | LinearModel, settings: SolverSettings) -> Backend:
    if settings.interface == "arrays":
        from dracula_milp.solvers.highs_arrays import HighsArrays

        return HighsArrays(program, settings.form)
    from dracula_milp.solvers.pyomo_backend import PyomoBackend

    return PyomoBackend(program, settings.form, settings.solver)
