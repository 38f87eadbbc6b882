"""The relaxation under each family of cuts, beside the optimum."""

import time
from collections.abc import Callable
from dataclasses import KW_ONLY, asdict, dataclass, replace
from typing import Any

import numpy as np

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result, Status
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.interrupts import deferred_interrupts
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.relaxation import relax
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.solve import with_method_defaults
from dracula_milp.methods.strategies import STRATEGIES
from dracula_milp.problem.build import Documents, build_problem
from dracula_milp.problem.cover import SUPPORT_TOLERANCE, round_up
from dracula_milp.solvers.registry import check_solver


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


@dataclass(frozen=True)
class GapComparison:
    rows: tuple[GapRow, ...]
    best: Result  # the optimum if its status says so, and otherwise the best cost and bound found

    def to_list(self) -> list[dict[str, Any]]:
        """What ``dracula-milp gaps --json`` prints."""
        best = {"objective": self.best.objective, "bound": self.best.bound, "status": self.best.status.value}
        return [asdict(row) | best for row in self.rows]


def check_gap_options(keywords: dict[str, Any]) -> Options:
    if keywords.get("cuts") is not None:
        raise InputError("gaps compares every value of --cuts, so it takes none")
    options = Options.from_keywords(**keywords)
    if options.method == "relax":
        raise InputError("here --method says how to find the optimum: use auto, exact or search")
    check_solver(options.solver)
    return options


@dataclass
class _GapArguments(Keywords):
    documents: Documents
    _: KW_ONLY
    progress: Callable[[Progress], None] | None = None


@takes(_GapArguments)
def compare_gaps(
    documents: Documents, *, progress: Callable[[Progress], None] | None = None, **options: Any
) -> GapComparison:
    """Solve the relaxation under each value of ``cuts``, then look for the optimum with ``method``.

    The options are those of ``solve``. A time limit holds for each of the six solves.
    """
    problem = build_problem(documents, check_gap_options(options))
    with deferred_interrupts() as stop:

        def new_run(**changes: Any) -> ListedRun:
            settings = with_method_defaults(replace(problem.options, **changes))
            clock = Clock(time.monotonic(), settings.time_limit, stop)
            return ListedRun(problem.with_options(settings), clock, Reporter(clock, progress))

        rows, relaxations = [], []
        for cuts in CHOICES["cuts"]:
            if not stop.is_set():
                relaxations.append(run := new_run(method="relax", cuts=cuts))
                relax(run)
                rows.append(_row(run))
        final = new_run()
        for run in relaxations:
            final.standing.offer(run.standing.best)
            if np.isfinite(run.standing.solver_bound):
                final.standing.take_solver_bound(run.standing.solver_bound)
        STRATEGIES[final.options.method](final)
        best = final.result()
    plain = rows[0].lp_objective if rows else None
    if plain is not None and best.objective - plain > final.standing.tolerance.slack(plain):
        rows = [_with_share(row, plain, best.objective) for row in rows]
    return GapComparison(tuple(rows), replace(best, status=Status.INTERRUPTED) if stop.is_set() else best)


def _row(run: ListedRun) -> GapRow:
    cuts, seconds = run.options.cuts or "none", run.clock.elapsed
    row = GapRow(cuts, run.n_cuts, None, None, None, None, seconds, suffix_cuts(run.problem, cuts).safe)
    if run.lp_objective is None or not run.standing.solver_trusted or run.fractional is None:
        return row
    t = run.fractional[0]
    rounded = round_up(run.problem, t)
    return replace(
        row,
        lp_objective=run.lp_objective,
        n_fractional=int(np.count_nonzero(np.abs(t - np.rint(t)) > SUPPORT_TOLERANCE)),
        rounded_cost=None if rounded is None else round(rounded.cost, 9),
    )


def _with_share(row: GapRow, plain: float, best: float) -> GapRow:
    if row.lp_objective is None:
        return row
    return replace(row, gap_closed=round((row.lp_objective - plain) / (best - plain), 6) + 0.0)
