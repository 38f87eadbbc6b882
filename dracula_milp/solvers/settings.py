"""All that a solver's process needs to know besides the program."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dracula_milp.core.options import Options
from dracula_milp.solvers.tolerance import Tolerance


def interface_for(options: Options) -> str:
    if options.interface != "auto":
        return options.interface
    return "arrays" if options.solver == "highs" else "pyomo"


@dataclass(frozen=True)
class SolverSettings:
    solver: str
    interface: str
    form: str
    gap: float
    seed: int
    threads: int | None
    options: Mapping[str, Any]
    tolerance: Tolerance
    deadline: float  # by time.monotonic, which all processes of a machine share
    log: str | None = None  # the file for the solver's log

    @classmethod
    def of(cls, options: Options, tolerance: Tolerance, deadline: float) -> "SolverSettings":
        how = options.solver, interface_for(options), options.form, options.gap, options.seed, options.threads
        return cls(*how, options.solver_options, tolerance, deadline, options.solver_log)
