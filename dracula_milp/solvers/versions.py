"""The version of each of the five solvers, found without Pyomo."""

import re
import shutil
import subprocess
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata

from dracula_milp.solvers.registry import KNOWN

_BANNERS = {  # the argument that makes a program print its version, and where that stands
    "cbc": ("-stop", r"(?:Version:|CBC) +(\d[\d.]*|devel|[Tt]runk)"),  # the development line has no number
    "glpk": ("--version", r"(\d+(?:\.\d+)+)"),
}
PATIENCE = 5.0  # seconds, for a program to print its version


def solver_version(name: str) -> str | None:
    """None for a solver that is missing, does not tell, or is not one of the five."""
    with suppress(ImportError, OSError, MemoryError, subprocess.SubprocessError):
        if name not in _BANNERS:
            return _library_version(name)
        if path := shutil.which(str(KNOWN[name].executable)):
            return _program_version(path, *_BANNERS[name])
    return None


@cache
def _library_version(name: str) -> str | None:
    if name == "highs":
        return metadata.version("highspy")  # numbered as the HiGHS inside it, and slow to import
    if name == "gurobi":
        return ".".join(map(str, import_module("gurobipy").gurobi.version()))
    if name == "scip":
        scip = import_module("pyscipopt").Model()
        return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return None


@cache
def _program_version(path: str, argument: str, pattern: str) -> str | None:
    banner = subprocess.run([path, argument], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE).stdout
    found = re.search(pattern, banner.decode(errors="replace"))
    return found[1] if found else None
