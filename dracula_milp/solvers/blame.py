"""Whose fault an unexpected exception is: the machine's, a solver's, or this package's."""

import sys
import traceback

from dracula_milp.core.errors import DraculaError, InternalError, SolverError, is_exhaustion, one_line

# An exception from one of these is the fault of whoever called it.
_TOOLS = ("numpy", "scipy", "pyomo.core", "pyomo.common", "pyomo.repn", *sys.stdlib_module_names)


def as_own_error(error: Exception, solver: str | None = None) -> DraculaError:
    """The error to raise in its place. Give ``solver`` where that solver's code may have been running."""
    subject = solver or "it"
    if isinstance(error, DraculaError):
        return error
    if is_exhaustion(error):
        return SolverError(f"{subject} ran out of memory" + ("" if isinstance(error, MemoryError) else " or threads"))
    if isinstance(error, OSError) or (solver is not None and not _is_ours(error)):
        return SolverError(f"{solver} failed: {one_line(error)}" if solver else one_line(error))
    return InternalError.of(error)


def _is_ours(error: Exception) -> bool:
    """By the innermost frame, since a solver calls back into this package just as this package calls the solver."""
    homes = [frame.f_globals.get("__name__") or "" for frame, _ in traceback.walk_tb(error.__traceback__)]
    homes.append(type(error).__module__)  # compiled code leaves no frame, but may have errors of its own
    suspects = [home for home in homes if not _lies_in(home, _TOOLS)]
    return bool(suspects) and _lies_in(suspects[-1], ("dracula_milp",))


def _lies_in(module: str, packages: tuple[str, ...]) -> bool:
    return any(module == package or module.startswith(f"{package}.") for package in packages)
