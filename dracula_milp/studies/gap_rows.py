"""What a comparison of relaxations returns."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from dracula_milp.core.result import Result

FINISHED, STOPPED, INFEASIBLE = "finished", "stopped", "infeasible"


@dataclass(frozen=True)
class GapRow:
    """One relaxation. If it was stopped, ``lp_objective`` is None, and the other figures are of its last round."""

    cuts: str  # a value of --cuts, the name of a user's family, or both, as in "all + mine"
    rows_added: int
    lp_objective: float | None
    gap_closed: float | None  # the share of the way from the plain relaxation to the best cost; None with no gap
    n_fractional: int | None  # of the t
    rounded_cost: float | None
    seconds: float
    safe: bool  # False where the cuts may remove the optimum, so that lp_objective is no bound
    first_use: int | None = None  # the k of a first-use program
    closure: bool = False  # with neither this nor first_use, the row is of the listed model
    rounds: tuple[float, ...] = ()  # the value of each solve, the first of which has no separated cuts
    ending: str = FINISHED

    @property
    def value(self) -> float | None:
        """The relaxation's value, or else that of its last finished round."""
        return self.rounds[-1] if self.ending == STOPPED and self.rounds else self.lp_objective

    @property
    def is_listed(self) -> bool:
        return not (self.first_use or self.closure)


@dataclass(frozen=True)
class GapComparison:
    rows: tuple[GapRow, ...]
    best: Result  # the optimum if its status says so, and otherwise the best cost and bound found

    def to_list(self) -> list[dict[str, Any]]:
        """What ``dracula-milp gaps --json`` prints."""
        best = {"objective": self.best.objective, "bound": self.best.bound, "status": self.best.status.value}
        unasked = [key for key in ("first_use", "closure") if not any(getattr(row, key) for row in self.rows)]
        rows = []
        for row in self.rows:
            own = {key: value for key, value in asdict(row).items() if key not in unasked}
            later = {
                "rounds": list(own.pop("rounds")),
                "ending": own.pop("ending"),
            }  # released columns keep their places
            rows.append(own | best | later)
        return rows


class GapStudy(Mapping[str, GapComparison]):
    """A comparison for each instance, by name. Those that failed, or that Ctrl-C kept from starting, are left out."""

    def __init__(self, comparisons: Mapping[str, GapComparison]) -> None:
        self._comparisons = dict(comparisons)

    def __getitem__(self, name: str) -> GapComparison:
        return self._comparisons[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._comparisons)

    def __len__(self) -> int:
        return len(self._comparisons)

    def to_list(self) -> list[dict[str, Any]]:
        """What ``dracula-milp gaps --each --json`` prints."""
        return [{"instance": name} | row for name, comparison in self.items() for row in comparison.to_list()]

    def __repr__(self) -> str:
        return f"<GapStudy of {', '.join(map(repr, self))}>"
