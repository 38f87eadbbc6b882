"""A compression as a solve holds it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.suffix.index import Strings


@dataclass(frozen=True, eq=False)
class Incumbent:
    """Costed by the package itself. Its pointers are put in the user's order only for a result."""

    total: Fraction
    strings: Strings  # its entries; single tokens may be left out under standard costs
    compression: Callable[[], Compression]

    @classmethod
    def of(cls, scale: CostScale, cost: float, strings: Strings, compression: Callable[[], Compression]) -> "Incumbent":
        """``cost`` is a floating-point sum. Where that leaves the total in doubt, the pointers are counted."""
        total = scale.total_near(cost)
        return cls(scale.total(compression().counted_costs()) if total is None else total, strings, compression)

    @property
    def cost(self) -> float:
        return float(self.total)


def cheapest(*incumbents: Incumbent | None) -> Incumbent:
    """The first of equals."""
    return min(filter(None, incumbents), key=lambda incumbent: incumbent.total)
