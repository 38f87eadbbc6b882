"""Every use of a private member of Pyomo. tests/solvers/test_pyomo_internals.py holds them against its release.

Pyomo is imported only where it is needed, since a solve on arrays never loads it.
"""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

_NATIVE_MODELS = ("_solver_model", "_cplex_model", "_xp_prob")  # each interface has its own name for it


def native_model(*holders: Any) -> Any:
    """The solver's own model object, from an interface or a solution loader. None until one has been handed over."""
    found = (getattr(holder, name, None) for holder in holders for name in _NATIVE_MODELS)
    return next((native for native in found if native is not None), None)


def native_variables(interface: Any) -> Mapping[Any, Any]:
    """The solver's own variable for each of Pyomo's that it has been given."""
    return interface._pyomo_var_to_solver_var_map


def solution_file(program: Any) -> str:
    """Where the interface to a program has told it to write its solution."""
    return program._soln_file


def log_and_status(program: Any) -> tuple[str, int]:
    """What a program printed in its last run, and its exit status."""
    return getattr(program, "_log", None) or "", getattr(program, "_rc", None) or 0


def registered_solvers(factory: Any) -> dict[str, Any]:
    return factory._cls.copy()


@contextmanager
def registered(factory: Any, name: str, maker: Any) -> Iterator[None]:
    """Put a solver in a factory for a while. The table is changed in place, since the older factories share it."""
    before = factory._cls.get(name)
    factory._cls[name] = maker
    factory._doc.setdefault(name, None)
    try:
        yield
    finally:
        if before is None:
            factory.unregister(name)
        else:
            factory._cls[name] = before


def program_paths(executables: Any) -> dict[str, str]:
    """The paths that the user has set with ``pyomo.common.Executable(name).set_path``."""
    paths = executables._manager._pathTo.copy()
    return {name: str(path._path_override) for name, path in paths.items() if path._path_override}


def reset_program_paths(executables: Any, paths: Mapping[str, str]) -> None:
    """Set these paths, and have every other program looked for anew."""
    for name in {*executables._manager._pathTo, *paths}:
        executables(name)._path_override, executables(name)._status = paths.get(name), None


def lean_highs(variables: list[Any], run: Callable[[Any], None]) -> Any:
    """Pyomo's persistent interface to HiGHS, given the model's variables in order and a function that runs HiGHS."""
    from pyomo.contrib.solver.solvers.highs import Highs

    class LeanHighs(Highs):
        def add_block(self, block: Any) -> None:
            """All columns at once and in order; Pyomo would add them a row at a time, far more slowly."""
            self._solver_model.silent()
            self.add_variables(variables)
            super().add_block(block)

        def _check_to_remove_vars(self, variables: list[Any]) -> None:
            """A column stays where it is when the last cut that holds it goes."""

        def update(self, timer: Any = None) -> None:
            """The adapter passes on each change, which spares a scan of the whole model."""

        def _solve(self) -> Any:
            """The adapter has set the options. Pyomo would also call into Python at every simplex iteration."""
            run(self._solver_model)
            return self._postsolve(io.StringIO())

    return LeanHighs()


def hooked_scip(prepare: Callable[[Any, Any], None]) -> Any:
    """Pyomo's interface to SCIP, given a function to call on SCIP's model and variables just before the solve."""
    from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect

    class HookedScip(ScipDirect):
        def _create_solver_model(self, model: Any, config: Any) -> Any:
            created = super()._create_solver_model(model, config)
            prepare(self._solver_model, self._pyomo_var_to_solver_var_map)
            return created

        def _set_objective(self, obj: Any) -> None:
            """Pyomo would state it as one more row, which SCIP holds only to a relative tolerance."""
            self._solver_model.setObjective(self._expr_visitor.walk_expression(obj.expr), "minimize")
            self._objective = obj

    return HookedScip()
