"""Run a method's solver work in another process, and keep the run safe from whatever happens there."""

import math
import time
from collections.abc import Callable
from typing import Any

from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.methods import findings
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.run import Run
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.listed_cover import cover, cover_modules
from dracula_milp.solvers.isolation import Chore, Send, prestart, run_isolated
from dracula_milp.solvers.session import Infeasible, WrongAnswer
from dracula_milp.solvers.settings import interface_for

GRACE_SECONDS, GRACE_SHARE = 1.0, 0.05  # how far a solver may overrun before it is killed
WORTH_COMPILING = 2000  # tokens: from about here, a proof covers the text with a compiled kernel
NO_SOLUTION_LEFT = "the cuts of suffix-all leave no solution, so this compression does not satisfy them"


def start_worker(options: Options, n_tokens: int) -> None:
    """Have a worker get ready for a proof while this process indexes and searches. It neither waits nor fails."""
    chores: list[Chore] = ["dracula_milp.methods.exact"]
    if n_tokens >= WORTH_COMPILING:
        chores.append(_load_cover)
    prestart(options.solver, interface_for(options), chores)


def _load_cover() -> None:
    """Even a cached kernel is slow to load, the first one above all."""
    if cover_modules.cache_state:
        cover_modules.compile_from_now()
        program = build_problem(["a a"], Options()).program
        cover(program, program.forced)


def delegate(
    run: Run[Any],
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
    kill_at = clock.deadline + GRACE_SECONDS + GRACE_SHARE * (clock.time_limit or 0)
    started, give_up_at = False, clock.deadline  # a worker that is still loading has nothing to finish

    def on_start() -> None:
        nonlocal started, give_up_at
        started, give_up_at = True, min(kill_at, time.monotonic() + patience)

    def keep_going() -> bool:
        run.tick()
        # A solver's claim of optimality waits for the check of its final answer.
        gap_reached = run.options.gap > 0 and standing.settled and not standing.proved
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


def _take(run: Run[Any], message: object, otherwise: Send | None) -> None:
    match message:
        case findings.FoundDictionary(t) if isinstance(run, ListedRun):
            run.offer_dictionary(t)
        case findings.RelaxedPoint(point) if isinstance(run, ListedRun):
            run.take_relaxed_point(point)
        case findings.SolverBound(bound):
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
