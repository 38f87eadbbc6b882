"""Compile the kernels that a search needs, once per installation, on two cores, in a way that Ctrl-C can stop."""

import threading
import time
from concurrent.futures import wait
from contextlib import suppress
from functools import partial

from dracula_milp.core.errors import SolverError
from dracula_milp.core.threads import on_thread
from dracula_milp.run.driver import Stage
from dracula_milp.run.kernels import KERNELS, exercises_for, is_compiled
from dracula_milp.run.run import Run
from dracula_milp.search.compiling import Exercise
from dracula_milp.solvers.isolation import Send, run_isolated

_compiled_here: set[Exercise] = set()  # for want of a cache


def needs_compiling(run: Run) -> bool:
    return not run.route.is_small and bool(_due(run))


def compile_kernels(exercise: Exercise, _: Send | None = None) -> None:
    for kernel in KERNELS[exercise]:
        kernel.compile_from_now()
    exercise()


def _due(run: Run) -> list[Exercise]:
    return [each for each in exercises_for(run.route) if each not in _compiled_here and not is_compiled(each)]


def _compile(run: Run) -> None:
    clock, kernels = run.clock, [kernel for exercise in exercises_for(run.route) for kernel in KERNELS[exercise]]
    for kernel in kernels:
        kernel.compile_from_now()
    if not (due := _due(run)):
        return
    _compile_apart(run, [each for each in due if all(kernel.cache_state is not None for kernel in KERNELS[each])])
    _compile_here(run, _due(run))

    trouble = next(filter(None, (kernel.cache_trouble for kernel in kernels)), None)
    least = min(run.options.time_limit or 0.0, run.tuning.seconds_after_compiling)
    if clock.seconds_left < least and not clock.stop.is_set():
        clock.deadline = time.monotonic() + least
        cause = f": {trouble}" if trouble else ", which happens once after installing"
        run.reporter.warn(f"this run passed its time limit to compile the search{cause}")
    elif trouble:
        run.reporter.warn(trouble)
    clock.note_movement()


def _compile_apart(run: Run, due: list[Exercise]) -> None:
    """In two workers, which leave the machine code in the cache."""
    has_left = False

    def is_wanted() -> bool:
        return not (run.clock.stop.is_set() or has_left)

    def work() -> None:
        while is_wanted():
            try:
                exercise = due.pop(0)
            except IndexError:
                return
            with suppress(SolverError):  # it is then compiled here
                run_isolated(partial(compile_kernels, exercise), lambda _: None, is_wanted)

    jobs = [on_thread(work) for _ in range(2)]
    try:
        while wait(jobs, timeout=0.1).not_done:
            run.tick("compiling (first run only)")
    finally:
        has_left = True
        wait(jobs)
    for job in jobs:
        job.result()


def _compile_here(run: Run, due: list[Exercise]) -> None:
    """The compiler cannot be stopped, so Ctrl-C leaves its thread behind."""

    def work(exercise: Exercise) -> None:
        with suppress(Exception):  # the stage that needs the kernel fails in its turn, and says why
            compile_kernels(exercise)
            _compiled_here.add(exercise)

    for exercise in due:
        if run.clock.stop.is_set():
            return
        thread = threading.Thread(target=work, args=[exercise], daemon=True)
        thread.start()
        while thread.is_alive() and not run.clock.stop.is_set():
            run.tick("compiling")
            thread.join(0.1)


COMPILE = Stage("compiling", _compile, lambda run: not run.route.is_small)
