"""Compile the kernels that a search needs, once per installation, on two cores, in a way that Ctrl-C can stop."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from dracula_milp.bounds import first_use, pdhg
from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.certificate import add_gains, checked_bound
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.cuts.derivation import false_cut
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import has_long_repeats, is_small
from dracula_milp.methods.run import Run
from dracula_milp.problem import lookup, unlisted_cover
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.problem import Problem
from dracula_milp.search import general_walk, moves, pairing, starts
from dracula_milp.search.annealer import Annealer
from dracula_milp.solvers.isolation import Send, run_isolated

LEAST_SEARCH_SECONDS = 5.0  # left to the search after compiling, unless its whole limit is shorter
PHASE = "compiling (first run only)"

Chore = Callable[[], None]  # calls its kernels on a tiny input


def needs_compiling(run: Run[Any]) -> bool:
    return not is_small(run.instance) and any(map(_is_due, _chores(run)))


def warm_up(run: Run[Any]) -> None:
    if is_small(run.instance):
        return
    chores, clock = _chores(run), run.clock
    for chore in chores:
        for kernel in KERNELS[chore]:
            kernel.compile_from_now()
    if not (due := list(filter(_is_due, chores))):
        return

    def compile_apart(chore: Chore) -> None:
        with suppress(SolverError):  # the search then compiles what it needs itself
            run_isolated(partial(_compile, chore), lambda _: None, lambda: not (clock.stop.is_set() or left))

    left = False
    with ThreadPoolExecutor(2) as pool:
        try:
            jobs = [pool.submit(compile_apart, chore) for chore in due]
            while wait(jobs, timeout=0.1).not_done:
                run.tick(PHASE)
        finally:
            left = True
    least = min(run.options.time_limit or 0.0, LEAST_SEARCH_SECONDS)
    if clock.seconds_left < least and not clock.stop.is_set():
        clock.deadline = time.monotonic() + least
        run.reporter.warn("this run passed its time limit to compile the search, which happens once after installing")
    clock.note_movement()


def is_compiled(chore: Chore) -> bool:
    return all(kernel.cache_state for kernel in KERNELS[chore])


def _is_due(chore: Chore) -> bool:
    return any(kernel.cache_state is False for kernel in KERNELS[chore])


def _chores(run: Run[Any]) -> list[Chore]:
    """The longest first."""
    chores = [standard_moves, standard_start] if run.options.costs.is_standard else [_general_moves]
    chores.insert(1, _ascent)
    if run.options.cuts in ("derivation", "all"):
        chores.append(_cuts)
    if not isinstance(run, ListedRun) or has_long_repeats(run.instance):
        chores.append(_first_use)
    return chores


def _compile(chore: Chore, _: Send) -> None:
    for kernel in KERNELS[chore]:
        kernel.compile_from_now()
    chore()


def _tiny(costs: Costs | None = None) -> Problem:
    return build_problem(["a" * 12], Options(tokens="char", costs=costs or Costs()))


def standard_moves() -> None:
    problem = _tiny()
    walk = Annealer.under_standard_costs(problem.instance).walk
    walk.go_to(problem.candidates.all)
    walk.anneal(1.0, 1, -np.inf)


def standard_start() -> None:
    instance = _tiny().instance
    Annealer.under_standard_costs(instance).walk.go_to(start := starts.greedy_starts(instance, lambda: False)[0])
    unlisted_cover.cover_strings(instance, start)


def _general_moves() -> None:
    problem = _tiny(Costs(entry=1.0))
    walk = Annealer.under_general_costs(problem).walk
    walk.go_to(problem.candidates.all)
    walk.follow(problem.candidates.all, np.ones(len(problem.candidates)))
    walk.anneal(1.0, 1, -np.inf)


def _stepped(problem: Problem) -> DualAscent:
    ascent = DualAscent(problem)
    for _ in range(50):
        ascent.step()
    return ascent


def _ascent() -> None:
    checked_bound(problem := _tiny(), _stepped(problem).certificate()[0])


def _cuts() -> None:
    ascent = _stepped(problem := _tiny())
    ascent.add_cuts(0.01, 10)
    false_cut(problem, ascent.cuts)


def _first_use() -> None:
    first_use.compile_kernels(with_cuts=False)


_ASCENT = (pdhg.step_entries, pdhg.step_pointers, pdhg.step_rows, add_gains)
KERNELS: dict[Chore, tuple[Kernel, ...]] = {
    standard_moves: (moves.make_moves,),
    standard_start: (
        moves.load,
        *lookup.KERNELS,
        *pairing.KERNELS,
        starts.mark_longest_phrases,
        unlisted_cover.cover_targets,
    ),
    _general_moves: general_walk.KERNELS,
    _ascent: _ASCENT,
    _cuts: first_use.CUT_KERNELS,
    _first_use: tuple(kernel for kernel in first_use.KERNELS if kernel not in _ASCENT),
}
