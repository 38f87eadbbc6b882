"""The relaxation under each family of cuts, and on request the first-use program's, beside the optimum."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, asdict, dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from dracula_milp.bounds.first_use_certificate import MOST_K
from dracula_milp.core.checks import CHOICES, check_whole
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result, Status
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.methods.schedules import SCHEDULES
from dracula_milp.methods.solve import with_method_defaults
from dracula_milp.problem.build import Documents, build_instance, list_problem
from dracula_milp.problem.first_use import FirstUse
from dracula_milp.problem.listed_cover import SUPPORT_TOLERANCE
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.size import can_list, fits_solver
from dracula_milp.run.driver import carry_out
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.solvers.registry import check_solver
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.first_use_relaxation import first_use_for_solver, relax_first_use


@dataclass(frozen=True)
class GapRow:
    """One relaxation. A figure is None where the solver did not finish."""

    cuts: str
    rows_added: int
    lp_objective: float | None
    gap_closed: float | None  # the share of the way from the plain relaxation to the best cost; None with no gap
    n_fractional: int | None  # of the t
    rounded_cost: float | None
    seconds: float
    safe: bool  # False where the cuts may remove the optimum, so that lp_objective is no bound
    first_use: int | None = None  # the k of a first-use program; None for the listed model


@dataclass(frozen=True)
class GapComparison:
    rows: tuple[GapRow, ...]
    best: Result  # the optimum if its status says so, and otherwise the best cost and bound found

    def to_list(self) -> list[dict[str, Any]]:
        """What ``dracula-milp gaps --json`` prints."""
        best = {"objective": self.best.objective, "bound": self.best.bound, "status": self.best.status.value}
        rows = [asdict(row) | best for row in self.rows]
        if not any(row.first_use for row in self.rows):
            for row in rows:
                del row["first_use"]
        return rows


def check_gap_options(keywords: dict[str, Any]) -> Options:
    if keywords.get("cuts") is not None:
        raise InputError("gaps compares every value of --cuts, so it takes none")
    options = Options.from_keywords(**keywords)
    if options.method == "relax":
        raise InputError("here --method says how to find the optimum: use auto, exact or search")
    check_solver(options.solver)
    return options


def check_first_use(values: Iterable[int]) -> list[int]:
    values = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    for k in values:
        check_whole("first_use", k, 1, MOST_K)
    return sorted(set(map(int, values)))


@dataclass
class _GapArguments(Keywords):
    documents: Documents
    _: KW_ONLY
    first_use: Iterable[int] = ()
    progress: Callable[[Progress], None] | None = None


@takes(_GapArguments)
def compare_gaps(
    documents: Documents,
    *,
    first_use: Iterable[int] = (),
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> GapComparison:
    """Solve the relaxation under each value of ``cuts``, then look for the optimum with ``method``.

    For each k in ``first_use``, also solve the first-use program's relaxation, without and with derivation cuts.
    The listed model is then left out if it is too large. The other options are those of ``solve``, and a time
    limit holds for each solve.
    """
    ks, instance = check_first_use(first_use), build_instance(documents, check_gap_options(options))
    programs, settings = [first_use_for_solver(instance, k) for k in ks], instance.options
    fits = can_list(instance.size, settings) and fits_solver(
        instance.size.n_pointers, interface_for(settings), settings
    )
    problem = list_problem(instance) if fits or not ks else None
    with deferred_interrupts() as stop:

        def run_on(problem: Problem | None, **changes: Any) -> Run:
            changed = with_method_defaults(replace(settings, **changes))
            listed = None if problem is None else problem.with_options(changed)
            return Run(Route(replace(instance, options=changed), problem=listed), stop, progress=progress)

        rows, relaxations = [], []
        for cuts in () if problem is None else [cuts for cuts in CHOICES["cuts"] if cuts != "cycle"]:
            if not stop.is_set():
                relaxations.append(run := run_on(problem, method="relax", cuts=cuts))
                rows.append(_listed_row(run))
        for program, cuts in product(programs, ("none", "derivation")):
            if not stop.is_set():
                relaxations.append(run := run_on(None, method="relax", cuts=cuts))
                rows.append(_first_use_row(run, program))
        final = run_on(problem)
        for run in relaxations:
            _carry_over(run, final)
        carry_out(SCHEDULES[final.options.method], final)
        best = final.result()
    plain = rows[0].lp_objective if rows and problem is not None else None
    if plain is not None and best.objective - plain > final.standing.tolerance.slack(plain):
        rows = [_with_share(row, plain, best.objective) for row in rows]
    return GapComparison(tuple(rows), replace(best, status=Status.INTERRUPTED) if stop.is_set() else best)


def _listed_row(run: Run) -> GapRow:
    carry_out(SCHEDULES["relax"], run)
    t = None if run.relaxed_point is None else run.relaxed_point[0]
    row = _row(run, t, None if t is None else run.route.rounded(t))
    return replace(row, safe=suffix_cuts(run.route.problem, row.cuts).safe)


def _first_use_row(run: Run, first_use: FirstUse) -> GapRow:
    if (found := relax_first_use(run, first_use)) is not None:
        run.offer_strings(found.strings.take(found.t > SUPPORT_TOLERANCE))
    return replace(_row(run, None if found is None else found.t, run.standing.best), first_use=first_use.k)


def _row(run: Run, t: Array | None, rounded: Incumbent | None) -> GapRow:
    row = GapRow(run.options.cuts or "none", run.n_cuts, None, None, None, None, run.clock.elapsed, True)
    if run.lp_objective is None or not run.standing.solver_trusted or t is None:
        return row
    return replace(
        row,
        lp_objective=run.lp_objective,
        n_fractional=int(np.count_nonzero(np.abs(t - np.rint(t)) > SUPPORT_TOLERANCE)),
        rounded_cost=None if rounded is None else round(rounded.cost, 9),
    )


def _carry_over(run: Run, final: Run) -> None:
    final.standing.offer(run.standing.best)
    if run.standing.solver_bound is not None:
        final.standing.take_solver_bound(float(run.standing.solver_bound))


def _with_share(row: GapRow, plain: float, best: float) -> GapRow:
    if row.lp_objective is None:
        return row
    return replace(row, gap_closed=round((row.lp_objective - plain) / (best - plain), 6) + 0.0)
