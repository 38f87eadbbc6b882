"""Which solvers are there, and how to get the rest. The five known ones are looked up without Pyomo."""

import shutil
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from dracula_milp.core.errors import InputError, install_command
from dracula_milp.core.tokens import printable

if TYPE_CHECKING:
    from dracula_milp.solvers.adapter import Adapter


@dataclass(frozen=True)
class KnownSolver:
    adapter: str  # its class, in the file named after the solver
    remedy: str
    module: str | None = None  # it is either a Python package
    executable: str | None = None  # or a program on the PATH


KNOWN = {
    "highs": KnownSolver("Highs", "run pip install highspy", module="highspy"),
    "gurobi": KnownSolver("Gurobi", install_command("gurobi"), module="gurobipy"),
    "scip": KnownSolver("Scip", install_command("scip"), module="pyscipopt"),
    "cbc": KnownSolver("Cbc", "put cbc on the PATH (apt-get install coinor-cbc)", executable="cbc"),
    "glpk": KnownSolver("Glpk", "put glpsol on the PATH (apt-get install glpk-utils)", executable="glpsol"),
}


def is_available(name: str) -> bool:
    known = KNOWN.get(name)
    if known is None:
        return import_module("dracula_milp.solvers.generic").is_available(name)
    return (find_spec(known.module) if known.module else shutil.which(str(known.executable))) is not None


def check_solver(name: str) -> None:
    """Raise an InputError that says what to do, unless the solver can be run."""
    if is_available(name):
        if name in KNOWN and name != "highs" and (module := KNOWN[name].module):
            _load(name, module)  # so that a broken install shows before any work
        return
    if name in KNOWN:
        raise InputError(f"the solver {name} is not installed: {KNOWN[name].remedy}, or choose another --solver")
    if import_module("dracula_milp.solvers.generic").is_registered(name):
        raise InputError(
            f"Pyomo knows the solver {printable(name)} but cannot run it: install it, "
            "or run `dracula-milp solvers` to see the others"
        )
    hint = "".join(f" (did you mean {match}?)" for match in get_close_matches(name.lower(), KNOWN, 1))
    raise InputError(
        f"unknown solver '{printable(name[:40])}'{hint}: choose from {', '.join(KNOWN)}, "
        "or a name that `pyomo help --solvers` lists"
    )


def adapter_class(name: str) -> "type[Adapter]":
    """Import a solver's adapter, and Pyomo with it."""
    if name not in KNOWN:
        return import_module("dracula_milp.solvers.generic").adapter_class(name)
    return getattr(_load(name, f"dracula_milp.solvers.{name}"), KNOWN[name].adapter)


def modules_for(name: str | None, interface: str) -> list[str]:
    """What a solve with this solver will import."""
    if name is None:
        return []
    files = ["highs_arrays"] if interface == "arrays" else ["pyomo_backend", name if name in KNOWN else "generic"]
    return [f"dracula_milp.solvers.{file}" for file in files]


def _load(name: str, module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(f"the solver {name} cannot be loaded ({error}): {KNOWN[name].remedy}") from error
