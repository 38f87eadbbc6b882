"""The relaxation in a solver, tightened by rounds of derivation cuts, and the paper's rounding."""

from functools import partial
from typing import Any

import numpy as np

from dracula_milp.bounds.solver_rounds import cut_rounds
from dracula_milp.cuts.suffix import SuffixCuts, suffix_cuts
from dracula_milp.methods.delegation import delegate
from dracula_milp.methods.findings import RelaxationValue, RelaxedPoint, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.run import Run
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.size import check_solver_size
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings, interface_for

STALL = 0.01  # rounds end once one adds less than this share of what all have gained


def relax(run: ListedRun) -> None:
    check_solver_size(run.problem.program.n_pointers, interface_for(run.options), run.options)
    suffix = announced_suffix_cuts(run)
    run.tick("relaxation")
    job = partial(_relax, run.problem.listing, run.solver_settings(), suffix, wants_derivation(run))
    delegate(run, job, stop_when_settled=False)


def announced_suffix_cuts(run: ListedRun) -> SuffixCuts:
    suffix = suffix_cuts(run.problem, run.options.cuts or "none")
    if suffix.warning:
        run.reporter.warn(suffix.warning)
    if not suffix.safe:
        run.standing.claim_no_bound()
    return suffix


def wants_derivation(run: Run[Any]) -> bool:
    return run.options.cuts in ("derivation", "all")


def _relax(problem: Listing, settings: SolverSettings, suffix: SuffixCuts, derivation: bool, send: Send) -> None:
    part = whole(problem.program)
    point = part.fixing.lowest_point()
    session = Session(part.program, settings, warning_through(send))
    rows = suffix.rows_in(part)
    # With both families the suffix cuts come last, so that "all" never ends below "derivation".
    stages = [rows.take(np.zeros(0, np.int64)), rows] if derivation and len(rows) else [rows]
    for stage in stages:
        session.add_cuts(stage)
        for answer in cut_rounds(problem, session, part, point, STALL if derivation else None):
            if answer.ending is not Ending.FINISHED or answer.objective is None:
                send(Stopped(answer.limit))
                return
            send(RelaxedPoint(point.copy()))
            send(SolverBound(answer.objective))
    send(RelaxationValue(answer.objective))
    send(WorkDone(session.n_added))
