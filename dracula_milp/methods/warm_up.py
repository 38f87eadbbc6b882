"""Compile the search's kernels once per installation, on two cores, in a way that Ctrl-C can stop."""

import os
import time
from contextlib import suppress

import numpy as np

from dracula_milp.bounds import pdhg
from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.certificate import add_gains, checked_bound
from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.cuts import descent, min_cut
from dracula_milp.cuts.derivation import false_cut
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import SMALL_JOB
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.problem import Problem
from dracula_milp.search.standard_walk import StandardWalk, walk
from dracula_milp.solvers.isolation import Send, run_isolated

BOUND_KERNELS = (
    pdhg.step_entries,
    pdhg.step_pointers,
    pdhg.step_rows,
    add_gains,
    min_cut.find_cuts,
    descent.first_false_cut,
)
LEAST_SEARCH_SECONDS = 5.0  # left to the search after compiling, unless its whole limit is shorter


def needs_compiling(problem: Problem) -> bool:
    if problem.program.n_pointers <= SMALL_JOB or not hasattr(os, "fork"):
        return False
    return any(kernel.cache_state is False for kernel in (walk, *BOUND_KERNELS))


def warm_up(run: ListedRun) -> None:
    if run.problem.program.n_pointers > SMALL_JOB:
        for kernel in (walk, *BOUND_KERNELS):
            kernel.compile_from_now()
    if not needs_compiling(run.problem):
        return

    def keep_going() -> bool:
        run.tick("compiling")
        return not run.clock.stop.is_set()

    with suppress(SolverError):  # the search then compiles what it needs itself
        run_isolated(_compile, lambda _: None, keep_going)
    least = min(run.options.time_limit or 0.0, LEAST_SEARCH_SECONDS)
    if run.clock.seconds_left < least and not run.clock.stop.is_set():
        run.clock.deadline = time.monotonic() + least
        run.reporter.warn("this run passed its time limit to compile the search, which happens once after installing")


def _compile(_: Send) -> None:
    problem = build_problem(["a" * 12], Options(tokens="char"))
    if (twin := os.fork()) == 0:
        try:
            StandardWalk(problem).go_to(np.ones(len(problem.candidates), bool))
        finally:
            os._exit(0)
    ascent = DualAscent(problem)
    for _step in range(50):
        ascent.step()
    ascent.add_cuts(0.01, 10)
    false_cut(problem, ascent.cuts)
    checked_bound(problem, ascent.certificate()[0])
    os.waitpid(twin, 0)
