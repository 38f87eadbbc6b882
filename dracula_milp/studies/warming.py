"""Load what a solve needs before its clock starts, so that the first solve of a study is no slower than the rest."""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_instance
from dracula_milp.run.driver import Stage, carry_out
from dracula_milp.run.kernels import exercises_for, is_compiled
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.search import compiling as search
from dracula_milp.search.compiling import Exercise
from dracula_milp.solvers.isolation import Preload, Send, prestart, run_isolated
from dracula_milp.solvers.registry import check_solver
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.compiling import COMPILE, compile_kernels

JOBS = ("dracula_milp.jobs.exact", "dracula_milp.jobs.relaxation")
# These do not change which kernels a solve calls.
_BESIDE_THE_POINT = (
    "costs",
    "time_limit",
    "gap",
    "seed",
    "solver",
    "solver_options",
    "solver_log",
    "interface",
    "form",
)

_loaded: dict[str, list[Exercise]] = {}  # by corpus and options


def warm_up(corpus: Corpus, options: Options, stop: threading.Event) -> None:
    """Returns once this process and a worker have loaded the kernels and the solver. A second call takes no time."""
    if options.method == "search":
        _load_kernels(corpus, options, stop)
        return
    check_solver(options.solver)
    solver = options.solver, interface_for(options)
    prestart(*solver, JOBS)
    if (options.method != "relax" and not options.no_start) or "derivation" in options.cut_families:
        exercises = _load_kernels(corpus, options, stop)
        prestart(*solver, [_preload_of(exercise) for exercise in exercises if exercise not in search.KERNELS])
    with suppress(SolverError):  # the solve fails in its turn, and says why
        run_isolated(_nothing, lambda _: None, lambda: not stop.is_set(), *solver)


def _load_kernels(corpus: Corpus, options: Options, stop: threading.Event) -> list[Exercise]:
    """A small problem is not worth compiling for, but it does turn to kernels that are already on disk."""
    plain = Options()
    options = replace(options, **{name: getattr(plain, name) for name in _BESIDE_THE_POINT})
    if (key := f"{corpus.digest()} {options}") not in _loaded:
        run = Run(Route(build_instance(corpus, options)), stop)
        loaded: list[Exercise] = []
        carry_out([COMPILE, Stage("loading the search", partial(_call_kernels, loaded))], run)
        if stop.is_set():
            return []
        _loaded[key] = loaded
    return _loaded[key]


def _call_kernels(loaded: list[Exercise], run: Run) -> None:
    for exercise in filter(is_compiled, exercises_for(run.route)):
        compile_kernels(exercise)
        loaded.append(exercise)


@cache
def _preload_of(exercise: Exercise) -> Preload:
    """Always the same object, by which a worker knows that it has loaded it."""
    return partial(compile_kernels, exercise)


def _nothing(_: Send) -> None:
    pass
