"""What a solver's process sends back. Each is a claim, which the run checks or discounts before it counts."""

from collections.abc import Callable
from typing import NamedTuple

from dracula_milp.core.sequences import Array


class FoundDictionary(NamedTuple):
    t: Array


class RelaxedPoint(NamedTuple):
    point: Array  # of the problem's own program
    row_duals: Array | None = None  # of its cover rows, the documents' first


class SolverBound(NamedTuple):
    """A lower bound on the whole problem."""

    value: float


class RelaxationValue(NamedTuple):
    value: float | None


class WorkDone(NamedTuple):
    """Totals so far; None leaves one as it was."""

    n_cuts: int | None = None
    nodes: int | None = None


class Phase(NamedTuple):
    name: str


class Stopped(NamedTuple):
    """The solver ended early."""

    limit: str | None = None  # which of the user's solver options did it; None for time


class Distrust(NamedTuple):
    reason: str


class Notice(NamedTuple):
    """A warning for the user."""

    message: str


def warning_through(send: Callable[[Notice], None]) -> Callable[[str], None]:
    return lambda message: send(Notice(message))
