"""Carry what the user has told Pyomo in their own program, solvers and paths to programs, over to the worker."""

import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any

import cloudpickle

from dracula_milp.solvers.pyomo_internals import program_paths, registered, registered_solvers, reset_program_paths
from dracula_milp.solvers.registry import KNOWN

FACTORIES = ("pyomo.opt.base.solvers", "pyomo.contrib.solver.common.factory")
PROGRAMS = "pyomo.common.fileutils"


@dataclass(frozen=True)
class Plugins:
    solver: str
    classes: dict[tuple[str, str], bytes]  # by the factory's module and the solver's name
    programs: dict[str, str]

    @contextmanager
    def installed(self) -> Iterator[None]:
        """In the worker, for one job."""
        import_module("pyomo.environ")  # later, its own solvers would take the names back
        executables = import_module(PROGRAMS).Executable
        with ExitStack() as stack:
            for (factory, name), pickled in self.classes.items():
                with suppress(*([] if name == self.solver else [Exception])):
                    stack.enter_context(registered(import_module(factory).SolverFactory, name, pickle.loads(pickled)))
            reset_program_paths(executables, self.programs)  # the PATH may have changed too
            yield


def plugins_for(solver: str | None) -> Plugins | None:
    """None if the solver does not come from Pyomo's factories. Raises whatever pickling its class raises."""
    if solver is None or (solver in KNOWN and KNOWN[solver].module):
        return None
    name, entries = solver.partition(":")[0], _entries()
    classes = {key: _pickled(maker) for key, maker in entries.items() if key[1] == name}
    if any(key[1] == name and _is_foreign(maker) for key, maker in entries.items()):  # it may call on others
        for key, maker in entries.items():
            if key not in classes and _is_foreign(maker):
                with suppress(Exception):
                    classes[key] = _pickled(maker)
    return Plugins(name, classes, program_paths(sys.modules[PROGRAMS].Executable) if PROGRAMS in sys.modules else {})


def _entries() -> dict[tuple[str, str], Any]:
    factories = {module: getattr(sys.modules.get(module), "SolverFactory", None) for module in FACTORIES}
    return {
        (module, name): maker
        for module, factory in factories.items()
        if factory is not None
        for name, maker in registered_solvers(factory).items()
    }


def _homes(maker: Any) -> set[str]:
    """The modules that define a class and its bases, or a function."""
    return {getattr(part, "__module__", None) or "__main__" for part in getattr(maker, "__mro__", [maker])}


def _is_foreign(maker: Any) -> bool:
    return any(home.partition(".")[0] not in {"pyomo", *sys.stdlib_module_names} for home in _homes(maker))


def _pickled(maker: Any) -> bytes:
    """The user's own modules go by value, with the settings that their program has given them since the import."""
    own = [module for home in _homes(maker) if (module := sys.modules.get(home)) and _is_users_own(module)]
    with suppress(Exception), ExitStack() as stack:
        for module in own:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(maker)
    return cloudpickle.dumps(maker)


def _is_users_own(module: ModuleType) -> bool:
    if module.__name__.partition(".")[0] in {"pyomo", "dracula_milp", *sys.stdlib_module_names}:
        return False
    installed = (sysconfig.get_path("purelib"), *site.getsitepackages(), site.getusersitepackages())
    return not (getattr(module, "__file__", None) or "").startswith(installed)
