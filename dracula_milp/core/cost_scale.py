"""The sizes of a problem's costs, and the totals that they can add up to."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.costs import decimal, simplest
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array

ROUNDING = 1e-14  # relative: how far two floating-point sums of the same costs can differ
FINEST_UNIT = 1e-12  # of the largest cost
FINEST_IN_FAMILY = 1e-3  # of its smallest cost
MOST_FAMILIES, MOST_SUMS = 3, 300_000


@dataclass(frozen=True)
class CostScale:
    """Every method takes its idea of a small cost from here, so that none depends on how the user scaled them."""

    smallest: float  # of the absolute costs, without zero and infinity
    largest: float
    unit: Fraction | None  # every cost is a multiple of it; None if it would be too small to be of use
    families: tuple[float, ...]  # if any: each cost is a positive multiple of one of these coarser units

    @classmethod
    def of(cls, options: Options, table: CostTable | None = None) -> "CostScale":
        costs = options.costs
        if table is None:
            values = np.unique([1.0, costs.tau, costs.character, 0.0 if options.shallow else costs.lam])
        else:
            values = np.unique(np.concatenate([table.entry, table.pointer]))
        values = values[np.isfinite(values) & (values != 0)]
        if not len(values):
            return cls(1.0, 1.0, Fraction(1), ())
        sizes = np.unique(np.abs(values)).tolist()
        unit = _common_unit(sizes)
        is_coarse = unit is not None and unit >= FINEST_IN_FAMILY * sizes[0]
        return cls(sizes[0], sizes[-1], unit, () if is_coarse or values[0] < 0 else _family_units(sizes))

    def rounded_up(self, bound: Fraction | float) -> float:
        """A lower bound, raised to the next cost that a compression can have."""
        if self.unit is None:
            raised = float(bound) if float(bound) <= bound else math.nextafter(float(bound), -math.inf)
        else:
            units = Fraction(bound) / self.unit
            # The costs behind a bound are binary floats, a rounding away from the fractions that they stand for.
            raised = float(math.ceil(units - Fraction(1, 10**9) - abs(units) * Fraction(ROUNDING)) * self.unit)
        return max(raised, _next_sum(self.families, float(bound))) if self.families else raised

    def same(self, bound: float, cost: float) -> bool:
        """Whether a rounded-up bound and a cost are one total, added up in two ways."""
        half_unit = 0.0 if self.unit is None else float(self.unit) / 2
        return abs(cost - bound) <= max(half_unit, ROUNDING * abs(cost))

    def above(self, bound: float, cost: float) -> bool:
        return bound > cost and not self.same(bound, cost)

    def as_written(self, bound: float, cost: float) -> float:
        """A rounded-up bound, with the cost's last bits if the two are one total."""
        return cost if self.same(bound, cost) else bound


def _common_unit(sizes: list[float]) -> Fraction | None:
    """Of sorted costs, read as decimals or else as simple ratios to the smallest, such as 7/13."""
    smallest = sizes[0]
    as_ratios = (simplest(smallest) * simplest(size / smallest) for size in sizes)
    for exact_sizes in (map(decimal, sizes), as_ratios):
        unit = Fraction(0)
        for size in exact_sizes:
            shared = math.gcd(unit.numerator * size.denominator, size.numerator * unit.denominator)
            unit = Fraction(shared, unit.denominator * size.denominator)
            if unit < FINEST_UNIT * sizes[-1]:
                break
        else:
            return unit
    return None


def _family_units(sizes: list[float]) -> tuple[float, ...]:
    """Sort the costs into a few families with a coarse unit each, as 1, 2 and pi fall into two. Coarsest first."""
    units: list[tuple[float, int]] = []  # a family's smallest cost, and the number of units in it
    for size in sizes:
        for k, (smallest, parts) in enumerate(units):
            if (finer := math.lcm(parts, simplest(size / smallest).denominator)) <= 1 / FINEST_IN_FAMILY:
                units[k] = smallest, finer
                break
        else:
            if len(units) == MOST_FAMILIES:
                return ()
            units.append((size, 1))
    return tuple(sorted((smallest / parts for smallest, parts in units), reverse=True)) if len(units) > 1 else ()


def _next_sum(units: tuple[float, ...], bound: float) -> float:
    """The least sum of multiples of the units that reaches the bound; minus infinity if there are too many to try."""
    *coarse, finest = units
    least = max(bound * (1 - ROUNDING), 0.0)
    if math.prod(least / unit + 2 for unit in coarse) > MOST_SUMS:
        return -math.inf
    sums: Array = np.zeros(1)
    for unit in coarse:
        sums = np.add.outer(sums, unit * np.arange(int(least / unit) + 2)).ravel()
    return float((sums + finest * np.maximum(np.ceil((least - sums) / finest), 0)).min())
