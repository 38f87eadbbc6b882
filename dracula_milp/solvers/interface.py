"""What the methods ask of a solver, and what they get back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Protocol

from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.problem.matrix import Rows

SECONDS_BETWEEN_BOUNDS = 0.5
COUNT_LIMIT = "node, solution or iteration limit"  # where a solver has one word for them all


class Ending(Enum):
    FINISHED = "finished"  # a relaxation is solved, or branching has met its gap
    LIMIT = "limit"  # stopped early, by time or by a limit among the user's options
    INFEASIBLE = "infeasible"  # or, where a user's model allows it, unbounded: solvers often cannot tell which


@dataclass(frozen=True)
class Request:
    seconds: float | None = None
    absolute_gap: float = 0.0
    relative_gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # the user's, passed through; they win
    log: str | None = None  # a file to which the solver adds its log
    row_duals: bool = False  # whether a relaxation is to give them
    searched: bool = True  # a start, if there is one, comes from the search, and so is hard to better


@dataclass(frozen=True, eq=False)
class Answer:
    """A solver's claims, not yet checked. A figure that it did not give is None."""

    ending: Ending
    point: Array | None = None  # t, then w
    objective: float | None = None
    bound: float | None = None  # from branching only, and already lowered by any rounding in the solver's log
    cut_duals: Array | None = None  # from a finished relaxation: one per added row, in order
    nodes: int | None = None
    limit: str | None = None  # what stopped it unless time did, as in "stopped at its node limit"
    row_duals: Array | None = None  # from a finished relaxation, on request: one per row of the cover form


class LicenceTooSmall(InputError):
    """The model is past the size that the solver's licence allows."""


class Backend(Protocol):
    """One program with finite costs, loaded into one solver. A solver that fails raises SolverError."""

    def add_cuts(self, rows: Rows) -> None:
        """Add rows over t and w."""

    def keep_cuts(self, keep: Array) -> None:
        """Remove the added rows that a mask, over all of them in order, does not mark."""

    def relax(self, request: Request) -> Answer:
        """Solve the relaxation."""

    def branch(
        self, request: Request, start: Array | None, binary_pointers: bool, report: Callable[[Answer], None]
    ) -> Answer:
        """Solve with binary t, and binary w if asked. A solver that can will ``report`` as it improves."""


def finite(value: Any) -> float | None:
    """Solvers write a missing figure as None, as infinity, or as a number from 1e20 up."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if abs(number) < 1e20 else None
