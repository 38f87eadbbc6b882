"""The kernels that a run needs, in groups, each with a function that calls its kernels on a tiny input."""

from dracula_milp.bounds import first_use, pdhg
from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.certificate import add_gains, checked_value
from dracula_milp.core.options import Options
from dracula_milp.cuts.derivation import false_cut
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.jit import Kernel
from dracula_milp.run.route import Route
from dracula_milp.search import compiling as search
from dracula_milp.search.compiling import Exercise


def exercises_for(route: Route) -> list[Exercise]:
    """Keys of ``KERNELS``, the slowest to compile first."""
    options = route.instance.options
    exercises = search.exercises_for(options)
    exercises.insert(1, _ascent)
    if "derivation" in options.cut_families:
        exercises.append(_cuts)
    if not route.is_listed or route.has_long_repeats:
        exercises.append(first_use.compile_kernels)
    return exercises


def is_compiled(exercise: Exercise) -> bool:
    return all(kernel.cache_state for kernel in KERNELS[exercise])


def _stepped() -> DualAscent:
    ascent = DualAscent(build_problem(["a" * 12], Options(tokens="char")))
    for _ in range(50):
        ascent.step()
    return ascent


def _ascent() -> None:
    ascent = _stepped()
    checked_value(ascent.problem, ascent.certificate()[0])


def _cuts() -> None:
    ascent = _stepped()
    ascent.add_cuts(0.01, 10)
    false_cut(ascent.problem, ascent.cuts)


_ASCENT = (pdhg.step_entries, pdhg.step_pointers, pdhg.step_rows, add_gains)
KERNELS: dict[Exercise, tuple[Kernel, ...]] = search.KERNELS | {
    _ascent: _ASCENT,
    _cuts: first_use.CUT_KERNELS,
    first_use.compile_kernels: tuple(kernel for kernel in first_use.KERNELS if kernel not in _ASCENT),
}
