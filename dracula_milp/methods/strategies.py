"""What each value of ``--method`` does."""

from dracula_milp.core.result import relative_gap
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.methods.exact import prove
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import (
    SMALL_JOB,
    first_plan,
    fixed_plan,
    seconds_to_finish,
    start_plan,
    thorough_plan,
    timed_plan,
)
from dracula_milp.methods.relaxation import relax
from dracula_milp.methods.side_by_side import Search
from dracula_milp.methods.warm_up import needs_compiling, warm_up
from dracula_milp.problem.jit import LARGE_JOB
from dracula_milp.problem.size import check_solver_size, fits_solver
from dracula_milp.solvers.settings import interface_for

FIRST_SHARE = 0.4  # of the time, at most, for an early good result before a long search
START_SHARE = 0.4  # of the time, at most, for the start that a solver gets
TRIAL_SECONDS = 3.0  # for the solver alone, where the search would first have to be compiled
WIDE_GAP = 0.02  # past it a proof is far off, and a better start is worth a few seconds
ALWAYS_WORTH_A_SOLVER = 12_000  # pointers
CLOSABLE_GAP, POINTERS_PER_SECOND = 0.002, 200_000  # beyond either, a solver would not finish or help in time


def search(run: ListedRun) -> None:
    if run.options.cuts in ("suffix", "suffix-all"):
        run.reporter.warn("the search does not use suffix cuts")
    if (state := _begin(run)) is None:
        return
    if run.options.time_limit is None:
        state.carry_out(fixed_plan(run.problem))
    else:
        state.carry_out(first_plan(run.problem, FIRST_SHARE * run.clock.seconds_left))
        _search_on(run, state)


def exact(run: ListedRun) -> None:
    check_solver_size(run.problem.program.n_pointers, interface_for(run.options), run.options)
    _prove(run, _find_start(run) if _wants_start(run) else None)


def auto(run: ListedRun) -> None:
    if not _wants_start(run):
        return exact(run)
    state = _find_start(run)
    if state is None or _solver_can_help(run):
        _prove(run, state)
    else:
        _search_on(run, state)


def _wants_start(run: ListedRun) -> bool:
    """Under unsafe cuts the answer is the cut model's, which a dictionary from the search need not fit."""
    return not run.options.no_start and suffix_cuts(run.problem, run.options.cuts or "none").safe


def _begin(run: ListedRun) -> Search | None:
    warm_up(run)
    if run.clock.stop.is_set() or run.clock.seconds_left <= seconds_to_finish(run.problem):
        run.clock.run_out()
        return None
    run.tick("search")
    return Search(run)


def _find_start(run: ListedRun) -> Search | None:
    if run.problem.program.n_pointers < LARGE_JOB and needs_compiling(run.problem):
        prove(run, patience=TRIAL_SECONDS)
    state = None if run.standing.settled else _begin(run)
    if state is not None:
        state.carry_out(start_plan(run.problem, START_SHARE * run.clock.seconds_left))
    return state


def _search_on(run: ListedRun, state: Search) -> None:
    seconds = run.clock.seconds_left - seconds_to_finish(run.problem)
    if seconds > 0:
        state.carry_out(timed_plan(run.problem, seconds))
    run.clock.run_out()


def _prove(run: ListedRun, state: Search | None) -> None:
    wide_open = (relative_gap(run.standing.best.cost, run.standing.bound) or 0.0) > WIDE_GAP
    if state is not None and wide_open and run.problem.program.n_pointers > SMALL_JOB:
        state.carry_out(thorough_plan(START_SHARE / 2 * run.clock.seconds_left))
    run.fractional = None
    if not run.standing.settled:
        prove(run)


def _solver_can_help(run: ListedRun) -> bool:
    n_pointers, gap = run.problem.program.n_pointers, relative_gap(run.standing.best.cost, run.standing.bound)
    if not fits_solver(n_pointers, interface_for(run.options), run.options):
        return False
    in_reach = gap is not None and gap < CLOSABLE_GAP and n_pointers < POINTERS_PER_SECOND * run.clock.seconds_left
    return in_reach or n_pointers <= ALWAYS_WORTH_A_SOLVER


STRATEGIES = {"auto": auto, "exact": exact, "relax": relax, "search": search}
