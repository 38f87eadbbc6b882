"""Load what a solve needs before its clock starts, so that the first solve of a study is no slower than the rest."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import SolverError
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_instance
from dracula_milp.run.driver import Stage, carry_out
from dracula_milp.run.kernels import exercises_for
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.solvers.isolation import Send, prestart, run_isolated
from dracula_milp.solvers.registry import check_solver
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.compiling import COMPILE, compile_kernels

JOBS = ("dracula_milp.jobs.exact", "dracula_milp.jobs.relaxation")
SOLVER_ONLY = {name: getattr(Options, name) for name in ("solver", "interface", "form", "seed", "solver_log")}

_loaded_for: set[str] = set()


def wait_for_solver(options: Options, keep_going: Callable[[], bool]) -> None:
    """Returns once a worker process has loaded the solver. That takes no time if one has already."""
    check_solver(options.solver)
    prestart(options.solver, interface_for(options), JOBS)
    with suppress(SolverError):  # the solve fails in its turn, and says why
        run_isolated(_nothing, lambda _: None, keep_going, options.solver, interface_for(options))


def load_search(corpus: Corpus, options: Options, stop: threading.Event) -> None:
    """Compile or load the kernels that a solve would, unless this process has done so for a like one."""
    options = replace(options, costs=Options().costs, time_limit=None, solver_options={}, **SOLVER_ONLY)
    if options.method == "relax" or (options.no_start and options.method != "search"):
        return
    if (key := f"{corpus.digest()} {options}") not in _loaded_for:
        run = Run(Route(build_instance(corpus, options)), stop)
        carry_out([COMPILE, Stage("loading the search", _call_kernels, COMPILE.applies)], run)
        if not stop.is_set():
            _loaded_for.add(key)


def _call_kernels(run: Run) -> None:
    for exercise in exercises_for(run.route):
        compile_kernels(exercise)


def _nothing(_: Send) -> None:
    pass
