"""Run a method's solver work in another process, and keep the run safe from whatever happens there."""

import math
import time
from collections.abc import Callable

import numpy as np

from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.jobs import findings
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.listed_cover import cover, cover_modules, select
from dracula_milp.run.base import BaseRun
from dracula_milp.run.run import Run
from dracula_milp.solvers.duals import token_duals
from dracula_milp.solvers.isolation import Preload, Send, prestart, run_isolated
from dracula_milp.solvers.session import Infeasible, WrongAnswer
from dracula_milp.solvers.settings import interface_for

NO_SOLUTION_LEFT = "the cuts of suffix-all leave no solution, so this compression does not satisfy them"


def start_worker(run: Run) -> None:
    """Have a worker get ready for a proof while this process searches. It neither waits nor fails."""
    preloads: list[Preload] = ["dracula_milp.jobs.exact"]
    if run.instance.corpus.n_tokens >= run.tuning.worth_loading_cover:
        preloads.append(_load_cover)
    prestart(run.options.solver, interface_for(run.options), preloads)


def _load_cover() -> None:
    """Even a cached kernel is slow to load, the first one above all."""
    if cover_modules.cache_state:
        cover_modules.compile_from_now()
        program = build_problem(["a a"], Options()).program
        cover(program, program.forced)


def delegate(
    run: BaseRun,
    job: Callable[[Send], None],
    stop_when_settled: bool,
    patience: float = math.inf,
    receive: Send | None = None,
) -> None:
    """Run a picklable job, and take in its findings. Messages of any other type go to ``receive``.

    After ``patience`` seconds the job is dropped without a word.
    """
    clock, standing, solver = run.clock, run.standing, run.options.solver
    if clock.halted:
        clock.run_out()
        return
    kill_at = clock.deadline + run.tuning.grace_seconds + run.tuning.grace_share * (clock.time_limit or 0)
    started: float | None = None
    give_up_at = clock.deadline  # a worker that is still loading has nothing to finish

    def on_start() -> None:
        nonlocal started, give_up_at
        started = time.monotonic()
        give_up_at = min(kill_at, started + patience)

    def keep_going() -> bool:
        run.tick()
        # A solver's claim of optimality waits for the check of its final answer.
        gap_reached = run.options.gap > 0 and standing.settled and standing.gap > 0
        settled = gap_reached or standing.settled_by(standing.certified_bound)
        is_over = clock.stop.is_set() or clock.stalled or time.monotonic() >= give_up_at
        return not (is_over or (stop_when_settled and settled))

    try:
        finished = run_isolated(
            job, lambda message: _take(run, message, receive), keep_going, solver, interface_for(run.options), on_start
        )
        if not finished and clock.seconds_left <= 0:
            clock.run_out()
        if not finished and started and give_up_at == kill_at <= time.monotonic():
            run.reporter.warn(f"the solver {solver} overran the time limit and was stopped")
    except WrongAnswer as error:
        if isinstance(error, Infeasible) and not standing.claims_bound:
            run.reporter.warn(NO_SOLUTION_LEFT)
        else:
            standing.distrust_solver(str(error))
    except SolverError as error:
        run.reporter.warn(f"the solver {solver} failed, so this is the best result found without it: {error}")
    finally:
        if started is not None:
            run.solver_seconds = (run.solver_seconds or 0.0) + time.monotonic() - started


def take_point(run: Run, message: findings.FoundDictionary | findings.RelaxedPoint) -> None:
    """The ``receive`` for a job on the listed model."""
    route = run.route
    if isinstance(message, findings.FoundDictionary):
        return run.standing.offer(route.from_selection(select(route.problem, message.t)))
    t, w = np.split(message.point, [route.problem.program.n_entries])
    run.relaxed_point = t, w
    run.token_duals = None if message.row_duals is None else token_duals(run.instance.documents, message.row_duals)
    run.standing.offer(route.rounded(t))


def _take(run: BaseRun, message: object, otherwise: Send | None) -> None:
    match message:
        case findings.SolverBound(bound):
            run.solver_bounds.append(bound)
            run.standing.take_solver_bound(bound)
        case findings.RelaxationValue(value):
            run.lp_objective = value
        case findings.WorkDone(n_cuts, nodes):
            run.n_cuts, run.nodes = run.n_cuts if n_cuts is None else n_cuts, run.nodes if nodes is None else nodes
        case findings.Phase(name):
            run.tick(name)
        case findings.Stopped(None):
            run.clock.run_out()
        case findings.Stopped(limit):
            run.reporter.warn(f"the solver {run.options.solver} stopped at its {limit}")
        case findings.Distrust(reason):
            run.standing.distrust_solver(reason)
        case findings.Notice(text):
            run.reporter.warn(text)
        case _:
            assert otherwise is not None, f"nothing takes a {type(message).__name__}"
            otherwise(message)
