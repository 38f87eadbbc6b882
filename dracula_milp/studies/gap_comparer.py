"""The rows of a comparison of relaxations on one corpus, and the search for its optimum."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dracula_milp.core.errors import warn
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.methods.schedules import SCHEDULES
from dracula_milp.methods.solve import with_method_defaults
from dracula_milp.problem.build import Documents, build_instance, list_problem
from dracula_milp.problem.listed_cover import SUPPORT_TOLERANCE
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.size import can_list, check_size, check_solver_size, fits_solver
from dracula_milp.run.driver import carry_out
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.delegation import NO_SOLUTION_LEFT
from dracula_milp.stages.unlisted_relaxation import (
    RelaxedStrings,
    closure_for_solver,
    first_use_for_solver,
    relax_closure,
    relax_first_use,
)
from dracula_milp.studies.families import FamilyTrial, Separate
from dracula_milp.studies.gap_rows import FINISHED, INFEASIBLE, STOPPED, GapComparison, GapRow
from dracula_milp.studies.warming import warm_up

# Released programs index the rows, so these and the first-use rows keep their places, and later ones follow.
FIRST_ROWS = ("none", "suffix", "suffix-all", "derivation", "all")


class ExtraRows(NamedTuple):
    """The rows beyond the usual ones."""

    ks: list[int]
    closure: bool
    families: Mapping[str, Separate]
    bases: list[str]


class Comparer:
    """One corpus. Whatever is too large is refused as this is made, and nothing is listed until ``compare``."""

    def __init__(
        self, documents: Documents, options: Options, asked: ExtraRows, progress: Callable[[Progress], None] | None
    ) -> None:
        self.instance = instance = build_instance(documents, options)
        self.asked, self.progress, options, size = asked, progress, instance.options, instance.size
        self.first_uses = [first_use_for_solver(instance, k) for k in asked.ks]
        self.closure = closure_for_solver(instance) if asked.closure else None
        interface = "pyomo" if asked.families else interface_for(options)
        if asked.families or not (asked.ks or asked.closure):
            check_size(size, options)
            check_solver_size(size.n_pointers, interface, options)
        self.is_listed = can_list(size, options) and fits_solver(size.n_pointers, interface, options)
        self.problem: Problem | None = None
        self.stop = threading.Event()
        self.trials: list[tuple[FamilyTrial, GapRow]] = []
        self.found: list[Incumbent] = []
        self.bounds: list[float] = []

    def compare(self, stop: threading.Event) -> GapComparison:
        self.stop, self.problem = stop, list_problem(self.instance) if self.is_listed else None
        # The user's families run first, so that a mistake in one costs no wait.
        for name, base in product(self.asked.families, self.asked.bases):
            if not stop.is_set():
                self._try_family(name, base)
        rows = [make_row() for make_row in self._own_rows() if not stop.is_set()]
        final = self._run_on(self.problem)
        for incumbent in self.found:
            final.standing.offer(incumbent)
        for bound in self.bounds:
            final.standing.take_solver_bound(bound)
        carry_out(SCHEDULES[final.options.method], final)
        best, slack = final.result(), final.standing.tolerance.slack
        plain = rows[0].lp_objective if rows and self.is_listed else None
        rows += [_judged(trial, row, best, slack(best.objective)) for trial, row in self.trials]
        if plain is not None and best.objective - plain > slack(plain):
            rows = [_with_share(row, plain, best.objective) for row in rows]
        return GapComparison(tuple(rows), best)

    def _own_rows(self) -> Iterable[Callable[[], GapRow]]:
        for cuts in FIRST_ROWS if self.is_listed else ():
            yield partial(self._listed_row, cuts)
        for program, cuts in product(self.first_uses, ("none", "derivation")):
            yield partial(self._unlisted_row, relax_first_use, program, cuts, first_use=program.k)
        if self.is_listed:
            yield partial(self._listed_row, "cycle")
        for cuts in () if self.closure is None else ("none", "derivation", "cycle"):
            yield partial(self._unlisted_row, relax_closure, self.closure, cuts, closure=True)

    def _run_on(self, problem: Problem | None, **changes: Any) -> Run:
        changed = with_method_defaults(replace(self.instance.options, **changes))
        listed = None if problem is None else problem.with_options(changed)
        return Run(Route(replace(self.instance, options=changed), problem=listed), self.stop, progress=self.progress)

    def _relaxation(self, problem: Problem | None, cuts: str) -> Run:
        warm_up(self.instance.corpus, replace(self.instance.options, method="relax", cuts=cuts), self.stop)
        return self._run_on(problem, method="relax", cuts=cuts)

    def _listed_row(self, cuts: str) -> GapRow:
        carry_out(SCHEDULES["relax"], run := self._relaxation(self.problem, cuts))
        row = self._row_of_point(run, NO_SOLUTION_LEFT in run.reporter.warnings)
        return replace(row, safe=suffix_cuts(run.route.problem, cuts).safe)

    def _unlisted_row(
        self, relax: Callable[[Run, Any], RelaxedStrings | None], program: Any, cuts: str, **marks: Any
    ) -> GapRow:
        run, found = self._relaxation(None, cuts), None
        with run.reporter.surviving("the relaxation"):
            if (found := relax(run, program)) is not None:
                run.offer_strings(found.strings.take(found.t > SUPPORT_TOLERANCE))
        return replace(self._row(run, None if found is None else found.t, run.standing.best), **marks)

    def _try_family(self, name: str, base: str) -> None:
        from dracula_milp.methods.build_model import build_model

        keywords = vars(replace(self.instance.options, form="cover", solver_log=None))
        trial = FamilyTrial(name, self.asked.families[name], build_model(self.instance.corpus, relax=True, **keywords))
        trial.relax(run := self._relaxation(self.problem, base))
        row = self._row_of_point(run, trial.left_no_solution)
        self.trials.append((trial, replace(row, cuts=name if base == "none" else f"{base} + {name}")))

    def _row_of_point(self, run: Run, is_infeasible: bool) -> GapRow:
        t = None if run.relaxed_point is None or is_infeasible else run.relaxed_point[0]
        row = self._row(run, t, None if t is None else run.route.rounded(t))
        return replace(row, ending=INFEASIBLE) if is_infeasible else row

    def _row(self, run: Run, t: Array | None, rounded: Incumbent | None) -> GapRow:
        """Also keeps what the run found and proved, for the search for the optimum."""
        self.found.append(run.standing.best)
        if run.standing.solver_bound is not None:
            self.bounds.append(float(run.standing.solver_bound))
        row = GapRow(run.options.cuts or "none", run.n_cuts, None, None, None, None, run.clock.elapsed, True)
        row = replace(row, ending=STOPPED, rounds=tuple(run.solver_bounds) if run.standing.solver_trusted else ())
        if not row.rounds or t is None:
            return row
        return replace(
            row,
            lp_objective=run.lp_objective,
            n_fractional=int(np.count_nonzero(np.abs(t - np.rint(t)) > SUPPORT_TOLERANCE)),
            rounded_cost=None if rounded is None else round(rounded.cost, 9),
            ending=STOPPED if run.lp_objective is None else FINISHED,
        )


def _judged(trial: FamilyTrial, row: GapRow, best: Result, slack: float) -> GapRow:
    """A family is called safe only for want of evidence against it."""
    if cut := trial.cut_against(best.compression):
        fault = f"its inequality {cut} cuts off the best known compression"
    elif row.ending == INFEASIBLE:
        fault = "it leaves no solution"
    elif row.value is not None and row.value > best.objective + slack:
        fault = "it lifts the relaxation above the best known cost"
    else:
        return row
    warn(f"the row {row.cuts!r} is not safe: {fault}")
    return replace(row, safe=False)


def _with_share(row: GapRow, plain: float, best: float) -> GapRow:
    if row.value is None:
        return row
    return replace(row, gap_closed=round((row.value - plain) / (best - plain), 6) + 0.0)
