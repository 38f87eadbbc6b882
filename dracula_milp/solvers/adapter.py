"""What the Pyomo backend asks of the adapter for one solver."""

import io
import os
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.core import ConcreteModel
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData

from dracula_milp.core.errors import InputError, one_line
from dracula_milp.core.sequences import Array
from dracula_milp.model.formulation import columns
from dracula_milp.solvers.interface import Answer, Request

SHORTEST_RUN = 0.01  # to some solvers a time limit of 0 means none


@dataclass(frozen=True, eq=False)
class Job:
    """One solve of the model as it stands."""

    request: Request
    began: float  # on the monotonic clock: building and handing over the model count against the time limit
    integer: bool = False
    start: Array | None = None  # a value for each of ``columns(model, slacks=True)``
    dual_rows: list[ConstraintData] = field(default_factory=list)  # the rows whose duals are wanted
    report: Callable[[Answer], None] = lambda answer: None

    def seconds_left(self) -> float | None:
        if self.request.seconds is None:
            return None
        return max(self.request.seconds - (time.monotonic() - self.began), SHORTEST_RUN)


class Adapter(ABC):
    """One model and one solver. Only a solver that keeps the model between solves needs to hear of changes."""

    def __init__(self, name: str, model: ConcreteModel) -> None:
        self.name, self.model, self.columns = name, model, columns(model)

    @classmethod
    def restriction(cls) -> str | None:
        """What the licence rules out. Raises InputError if that is everything."""
        return None

    @classmethod  # noqa: B027
    def check_size(cls, n_columns: int, n_rows: int) -> None:
        """Refuse a model that the licence rules out, before it is built."""

    def rows_added(self, rows: list[ConstraintData]) -> None:  # noqa: B027
        """These cuts are now in the model."""

    def rows_removed(self, rows: list[ConstraintData]) -> None:  # noqa: B027
        """These cuts are about to be deactivated."""

    def domains_changed(self, variables: list[VarData]) -> None:  # noqa: B027
        """These variables have turned from continuous to binary, or back."""

    @abstractmethod
    def solve(self, job: Job) -> Answer:
        """The solver's claims, with ``cut_duals`` for ``job.dual_rows``."""

    def set_start(self, start: Array | None) -> None:
        """Pyomo passes a start as the variables' values."""
        if start is not None:
            for variable, value in zip(columns(self.model, slacks=True), start.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)

    def bad_option(self, complaint: object) -> InputError:
        return InputError(f"{self.name} refuses a --solver-option: {one_line(complaint)}")


def as_array(values: Iterable[float | None]) -> Array:
    """A variable that is in no row and costs nothing never reaches the solver, and is 0."""
    return np.array([value or 0.0 for value in values], np.float64)


@contextmanager
def quiet() -> Iterator[None]:
    """Drop what Pyomo and the solvers' Python layers log or print.

    Threads take turns: overlapping, they would put back each other's sinks, and the program's output would be lost.
    """
    sink = io.StringIO()
    with _turn, LoggingIntercept(sink, "pyomo"), redirect_stdout(sink), redirect_stderr(sink):
        yield


def _new_turn() -> None:
    global _turn
    _turn = threading.RLock()


_turn = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_turn)
