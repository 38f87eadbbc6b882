"""What tracing a path returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result, Status


@dataclass(frozen=True, eq=False)
class Segment:
    """A stretch of the parameter over which one solution is the cheapest, or the cheapest found."""

    low: float
    high: float
    cost_low: float
    cost_high: float
    approximate: bool  # False only if the solution is proved optimal at both ends, and so between them
    solution: Compression | FractionalSolution = field(repr=False)  # priced as in ``result``
    result: Result = field(repr=False)  # the solve that found it, at the value in its options

    def to_dict(self) -> dict[str, Any]:
        return {
            "from": self.low,
            "to": self.high,
            "cost_from": self.cost_low,
            "cost_to": self.cost_high,
            "approximate": self.approximate,
            "dictionary_size": self.solution.dictionary_size,
            "depth": self.solution.depth,
            "n_pointers": self.solution.n_pointers,
            "mnl": self.solution.mnl,
        }


@dataclass(frozen=True, eq=False, repr=False)
class SolutionPath(Sequence[Segment]):
    """The segments in order. ``status`` is optimal only if no breakpoint can be missing."""

    over: str
    segments: tuple[Segment, ...]
    relaxed: bool
    status: Status
    n_solves: int
    seconds: float
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.segments)

    def __getitem__(self, index: Any) -> Any:
        return self.segments[index]

    def __iter__(self) -> Iterator[Segment]:
        return iter(self.segments)

    @property
    def approximate(self) -> bool:
        return any(segment.approximate for segment in self)

    @property
    def breakpoints(self) -> list[float]:
        """Where one segment gives way to the next."""
        return [segment.low for segment in self.segments[1:]]

    def segment_at(self, value: float) -> Segment:
        """The segment that holds the value; at a breakpoint, the one that ends there."""
        for segment in self:
            if segment.low <= value <= segment.high:
                return segment
        raise InputError(f"the path runs from {self[0].low:g} to {self[-1].high:g}, which leaves out {value!r:.40}")

    def cost_at(self, value: float) -> float:
        segment = self.segment_at(value)
        share = (value - segment.low) / ((segment.high - segment.low) or 1)
        return (1 - share) * segment.cost_low + share * segment.cost_high

    def to_list(self) -> list[dict[str, Any]]:
        """What ``dracula-milp path --json`` prints."""
        return [segment.to_dict() for segment in self]

    def __repr__(self) -> str:
        return f"<SolutionPath over {self.over}, {self.status.value}: {len(self):,} segments>"
