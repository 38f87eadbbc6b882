"""What each value of ``--method`` does. Each returns the run that holds the answer."""

from dataclasses import replace
from itertools import cycle
from typing import Any

from dracula_milp.core.result import relative_gap
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.methods.delegation import start_worker
from dracula_milp.methods.exact import prove
from dracula_milp.methods.first_use_proof import prove_by_first_use, worth_trying
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import Planner, is_small
from dracula_milp.methods.relaxation import relax
from dracula_milp.methods.run import Run
from dracula_milp.methods.side_by_side import Search
from dracula_milp.methods.unlisted_run import UnlistedRun
from dracula_milp.methods.warm_up import needs_compiling, warm_up
from dracula_milp.problem.jit import LARGE_JOB
from dracula_milp.problem.size import can_list, fits_solver
from dracula_milp.solvers.settings import interface_for

FIRST_SHARE = 0.4  # of the time, at most, for an early good result before a long search
START_SHARE = 0.4  # of the time, at most, for the start that a solver gets
PROOF_SHARE, UNLIMITED = 0.35, 90.0  # of the time left, or of so many seconds, for the programs that list nothing
TRIAL_SECONDS = 3.0  # for the solver alone, where the search would first have to be compiled
WIDE_GAP = 0.02  # past it a proof is far off, and a better start is worth a few seconds
ALWAYS_WORTH_A_SOLVER = 12_000  # pointers
CLOSABLE_GAP, POINTERS_PER_SECOND = 0.002, 200_000  # beyond either, a solver would not finish or help in time
HEATS = (1.0, 3.0, 8.0)  # of one cooling after another


def search(run: Run[Any]) -> Run[Any]:
    if run.options.cuts in ("suffix", "suffix-all"):
        run.reporter.warn("the search does not use suffix cuts")
    state, run.searched = _begin(run), True
    if state is not None and run.options.time_limit is None:
        state.carry_out(state.plans.fixed())
    elif state is not None:
        state.carry_out(state.plans.first(FIRST_SHARE * run.clock.seconds_left))
        _search_on(run, state)
    return run


def exact(run: Run[Any]) -> Run[Any]:
    fits = _fits_solver(run)
    state = _find_start(run) if _wants_start(run) or not fits else None
    reason = _prove_by_first_use(run, state, PROOF_SHARE if fits else 2 * PROOF_SHARE)
    if fits:
        return _prove(run, state)
    if state is not None and run.options.time_limit is not None:
        _search_on(run, state)
    elif state is not None:
        state.carry_out(state.plans.fixed())
    if not run.standing.settled and not run.clock.stop.is_set():
        run.reporter.warn(
            f"the gap stays open: the listed model has {run.instance.size.n_pointers:,} pointers, too many for a "
            f"solver; {reason and reason + '; '}a smaller --max-n gives a problem that may be proved"
        )
    return run


def auto(run: Run[Any]) -> Run[Any]:
    if not _wants_start(run):
        return exact(run)
    state = _find_start(run)
    _prove_by_first_use(run, state, PROOF_SHARE)
    if state is None or _solver_can_help(run):
        return _prove(run, state)
    _search_on(run, state)
    return run


def relaxed(run: Run[Any]) -> Run[Any]:
    assert isinstance(run, ListedRun)
    relax(run)
    return run


def _wants_start(run: Run[Any]) -> bool:
    """Under unsafe cuts the answer is the cut model's, which a dictionary from the search need not fit."""
    if not isinstance(run, ListedRun):
        return True
    return not run.options.no_start and suffix_cuts(run.problem, run.options.cuts or "none").safe


def _begin(run: Run[Any]) -> Search | None:
    warm_up(run)
    if (
        run.clock.halted
        or run.clock.seconds_left <= Planner(run.instance, isinstance(run, ListedRun)).seconds_to_finish
    ):
        run.clock.run_out()
        return None
    run.take_trivial_bound()
    run.tick("search")
    return Search(run)


def _find_start(run: Run[Any]) -> Search | None:
    if isinstance(run, ListedRun) and run.instance.size.n_pointers < LARGE_JOB and needs_compiling(run):
        prove(run, patience=TRIAL_SECONDS)
    state = None if run.standing.settled else _begin(run)
    if state is not None:
        start_worker(run.options, run.instance.corpus.n_tokens)
        state.carry_out(state.plans.start(START_SHARE * run.clock.seconds_left))
    return state


def _search_on(run: Run[Any], state: Search) -> None:
    clock = run.clock
    for heat in cycle(HEATS):
        seconds = clock.seconds_left - state.plans.seconds_to_finish
        if run.standing.settled or clock.stalled:
            return
        if seconds <= 0.01 * clock.elapsed or clock.halted:
            return clock.run_out()
        state.carry_out(replace(state.plans.timed(seconds, run.standing.best.cost), heat=heat))


def _prove_by_first_use(run: Run[Any], state: Search | None, share: float) -> str:
    """Returns why the bound rose no further, or nothing if there was no attempt."""
    if state is None or not worth_trying(run):
        return ""
    return prove_by_first_use(run, share * (UNLIMITED if run.options.time_limit is None else run.clock.seconds_left))


def _prove(run: Run[Any], state: Search | None) -> Run[Any]:
    if state is not None and _gap(run) > WIDE_GAP and not is_small(run.instance):
        state.carry_out(state.plans.thorough(START_SHARE / 2 * run.clock.seconds_left))
    if not run.standing.settled and not run.clock.halted:
        run = run.listed() if isinstance(run, UnlistedRun) else run
        assert isinstance(run, ListedRun)
        prove(run)
    elif not run.standing.settled:
        run.clock.run_out()
    run.searched = False
    if isinstance(run, ListedRun):
        run.fractional = None
    return run


def _gap(run: Run[Any]) -> float:
    gap = relative_gap(run.standing.best.cost, run.standing.bound)
    return 1.0 if gap is None else gap


def _fits_solver(run: Run[Any]) -> bool:
    size, options = run.instance.size, run.options
    return can_list(size, options) and fits_solver(size.n_pointers, interface_for(options), options)


def _solver_can_help(run: Run[Any]) -> bool:
    n_pointers = run.instance.size.n_pointers
    in_reach = _gap(run) < CLOSABLE_GAP and n_pointers < POINTERS_PER_SECOND * run.clock.seconds_left
    return _fits_solver(run) and (in_reach or n_pointers <= ALWAYS_WORTH_A_SOLVER)


STRATEGIES = {"auto": auto, "exact": exact, "relax": relaxed, "search": search}
