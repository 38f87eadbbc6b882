"""The kernels that a run needs, in groups, each with a function that calls its kernels on a tiny input."""

import numpy as np

from dracula_milp.bounds.pdhg import take_steps
from dracula_milp.bounds.phrases import mark_phrases
from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.bounds.rounds import Rounds
from dracula_milp.bounds.unlisted import UnlistedBound
from dracula_milp.core.options import Options
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.max_flow import find_min_cuts
from dracula_milp.cuts.pool import CutPool
from dracula_milp.cuts.shortest_cycles import find_odd_cycles
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.first_use import list_pointers
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.maximal_repeats import nest_repeats
from dracula_milp.problem.problem import Problem
from dracula_milp.run.route import Route
from dracula_milp.search import compiling as search
from dracula_milp.search.compiling import Exercise


def exercises_for(route: Route) -> list[Exercise]:
    """Keys of ``KERNELS``, the slowest to compile first."""
    options = route.instance.options
    exercises = search.exercises_for(options)
    exercises.insert(1, _ascent)
    if "derivation" in options.cut_families:
        exercises.insert(2, _cuts)
    if not route.is_listed or route.has_long_repeats:
        exercises.append(_unlisted)
    return exercises


def is_compiled(exercise: Exercise) -> bool:
    return all(kernel.cache_state for kernel in KERNELS[exercise])


def _tiny() -> Problem:
    return build_problem(["a" * 12], Options(tokens="char", max_n=3))


def _ascent() -> None:
    Rounds(Relaxation.listed(_tiny()), ()).advance()


def _cuts() -> None:
    program = _tiny().program
    CutPool(Descents.of(program)).separate(np.full(program.n_variables, 0.4), 0.01, 10, 10)


def _unlisted() -> None:
    UnlistedBound(_tiny().instance).advance()


KERNELS: dict[Exercise, tuple[Kernel, ...]] = search.KERNELS | {
    _ascent: (take_steps,),
    _cuts: (find_min_cuts, find_odd_cycles),
    _unlisted: (nest_repeats, list_pointers, mark_phrases),
}
