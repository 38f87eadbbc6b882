"""Find out which of the known solvers really work, by giving each a tiny program."""

from dataclasses import dataclass

import numpy as np

from dracula_milp.core.errors import DraculaError, one_line
from dracula_milp.problem.program import Program
from dracula_milp.solvers.adapter import quiet
from dracula_milp.solvers.interface import Request
from dracula_milp.solvers.pyomo_backend import PyomoBackend
from dracula_milp.solvers.registry import KNOWN, adapter_class, is_available
from dracula_milp.solvers.versions import solver_version


@dataclass(frozen=True)
class SolverReport:
    name: str
    usable: bool
    version: str | None
    note: str | None  # what its licence rules out, or how to get it


def survey() -> list[SolverReport]:
    return [_examine(name) for name in KNOWN]


def _examine(name: str) -> SolverReport:
    if not is_available(name):
        return SolverReport(name, False, None, f"not installed: {KNOWN[name].remedy}")
    try:
        answer = PyomoBackend(_one_token(), "cover", name).branch(Request(seconds=10), None, False, lambda _: None)
    except DraculaError as error:
        return SolverReport(name, False, None, one_line(error))
    if answer.objective is None or abs(answer.objective - 2) > 1e-6:
        return SolverReport(name, False, None, "it is installed, but gave a wrong answer to a trivial program")
    with quiet():
        return SolverReport(name, True, solver_version(name), adapter_class(name).restriction())


def _one_token() -> Program:
    """A document of one token, with one pointer to one entry. Each costs 1."""
    zero, one = np.zeros(1, np.int32), np.ones(1, np.int32)
    return Program(np.ones(1), np.zeros(1, bool), np.arange(2), -one, zero, one, zero, np.ones(1))
