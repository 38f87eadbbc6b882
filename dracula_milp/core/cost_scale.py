"""A problem's costs as exact numbers, and the totals that they can add up to.

A cost is the decimal that it is written as. Where those decimals are very long, as for 1/3 or for pi and twice pi,
costs that are in simple ratios but for a float's rounding are read as being in exactly those ratios. That reading is
the only tolerance: it is fixed by the costs, and totals and bounds are then compared as fractions.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.costs import decimal
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array

ROUNDING = Fraction(6, 10**16)  # relative: a few roundings of a float
MOST_UNITS = 10**12  # in the largest cost; a finer unit raises no bound
MOST_READ_UNITS, MOST_IF_COSTS_CANCEL = 10**6, 10**4  # likewise, for costs to be read as simple ratios
MOST_FAMILIES, MOST_UNITS_IN_FAMILY, MOST_SUMS = 3, 1000, 300_000

Reading = Mapping[float, Fraction]  # by absolute cost


@dataclass(frozen=True)
class CostScale:
    """Every method takes its idea of a small cost from here, so that none depends on how the user scaled them."""

    smallest: float  # of the absolute costs, without zero and infinity
    largest: float
    unit: Fraction | None  # every cost is a multiple of it; None if it would be too small to be of use
    families: tuple[Fraction, ...]  # if any: each cost is a positive multiple of one of these coarser units
    reading: Reading  # of the costs that are not read as their decimals
    most_negative: Fraction = Fraction(0)  # the size of all negative costs together

    @classmethod
    def of(cls, options: Options, table: CostTable | None = None, copies: int = 1) -> "CostScale":
        """``copies`` is the most documents that one of a table's pointers stands for."""
        costs = options.costs
        if table is None:
            values = np.array([1.0, costs.tau, costs.character, 0.0 if options.shallow else costs.lam])
        else:
            values = np.concatenate([table.entry, table.pointer])
        sizes = np.unique(np.abs(values[np.isfinite(values) & (values != 0)])).tolist() or [1.0]
        most_negative = -decimal(min(values.min(), 0)) * int(np.count_nonzero(values < 0)) * copies
        can_cancel = most_negative > 0
        unit, reading = _common_unit(map(decimal, sizes), MOST_UNITS), dict[float, Fraction]()
        if unit is None:
            reading = _as_ratios(sizes, can_cancel)
            unit = _common_unit(reading.values(), MOST_UNITS) if reading else None
        is_coarse = unit is not None and unit * MOST_UNITS_IN_FAMILY >= sizes[0]
        exact = (reading.get(size) or decimal(size) for size in sizes)
        families = () if is_coarse or can_cancel else _family_units(exact)
        reading = {size: value for size, value in reading.items() if value != decimal(size)}
        return cls(sizes[0], sizes[-1], unit, families, reading, most_negative)

    def total(self, counted: Iterable[tuple[float, int]]) -> Fraction:
        """The sum of cost times count."""
        return sum((self._exact(cost) * count for cost, count in counted), Fraction(0))

    def total_near(self, cost: float) -> Fraction | None:
        """The total behind a floating-point sum of costs, if no other lies within that sum's error."""
        if self.unit is None or self.most_negative or abs(cost) > 1e11 * self.unit:
            return None
        return round(Fraction(cost) / self.unit) * self.unit

    def next_total(self, bound: Fraction | float) -> Fraction:
        """A lower bound for the costs as decimals, raised to the next total that a compression can have."""
        least = Fraction(bound)
        if self.reading:  # it moves a total by a share of its terms' sizes
            least -= 4 * ROUNDING * (abs(least) + 2 * self.most_negative)
        raised = least if self.unit is None else math.ceil(least / self.unit) * self.unit
        return max(raised, _next_sum(self.families, least)) if self.families else raised

    def written(self, bound: Fraction) -> float:
        """A float for a bound. Where it cannot hold all the digits, it errs downwards."""
        nearest = float(bound)
        return nearest if self.reading or decimal(nearest) <= bound else math.nextafter(nearest, -math.inf)

    def written_under(self, bound: Fraction, total: Fraction, cost: float) -> float:
        """A float for a bound, which equals ``cost`` exactly when the bound meets the ``total`` behind that."""
        return cost if bound >= total else min(self.written(bound), math.nextafter(cost, -math.inf))

    def _exact(self, cost: float) -> Fraction:
        read = self.reading.get(abs(cost))
        return decimal(cost) if read is None else read if cost > 0 else -read


def _common_unit(sizes: Iterable[Fraction], most_units: int) -> Fraction | None:
    """Of rising costs."""
    unit = Fraction(0)
    for size in sizes:
        shared = math.gcd(unit.numerator * size.denominator, size.numerator * unit.denominator)
        unit = Fraction(shared, unit.denominator * size.denominator)
        if unit * most_units < size:
            return None
    return unit


def _as_ratios(sizes: list[float], can_cancel: bool) -> dict[float, Fraction]:
    """Rising costs as multiples of one coarse unit, or else of a few. Empty unless costs that differ stay apart."""
    tries = [(1, MOST_IF_COSTS_CANCEL)] if can_cancel else [(1, MOST_READ_UNITS), (MOST_FAMILIES, MOST_UNITS_IN_FAMILY)]
    for n_families, most in tries:
        firsts: list[Fraction] = []
        reading: dict[float, Fraction] = {}
        for size in sizes:
            multiples = (first * ratio for first in firsts if (ratio := _simple(decimal(size) / first, most)))
            if (value := next(multiples, None)) is None:
                if len(firsts) == n_families:
                    break
                firsts.append(value := _simple(decimal(size), most) or decimal(size))
            reading[size] = value
        else:
            is_coarse = n_families > 1 or _common_unit(reading.values(), most) is not None
            if is_coarse and len(set(reading.values())) == len(sizes):
                return reading
    return {}


def _simple(value: Fraction, most: int) -> Fraction | None:
    """The fraction of small terms that a value is but for rounding: 1/3 for 0.3333333333333333."""
    short = value.limit_denominator(most)
    return short if short.numerator <= most * most and abs(short - value) <= ROUNDING * value else None


def _family_units(sizes: Iterable[Fraction]) -> tuple[Fraction, ...]:
    """Sort rising costs into a few families with a coarse unit each, as 1, 2 and pi fall into two. Coarsest first."""
    units: list[tuple[Fraction, int]] = []  # a family's smallest cost, and the number of units in it
    for size in sizes:
        for k, (smallest, parts) in enumerate(units):
            if (finer := math.lcm(parts, (size / smallest).denominator)) <= MOST_UNITS_IN_FAMILY:
                units[k] = smallest, finer
                break
        else:
            if len(units) == MOST_FAMILIES:
                return ()
            units.append((size, 1))
    return tuple(sorted((smallest / parts for smallest, parts in units), reverse=True))


def _next_sum(units: tuple[Fraction, ...], bound: Fraction) -> Fraction:
    """The least sum of multiples of the units that reaches the bound; the bound if there are too many to try."""
    one = math.lcm(*(unit.denominator for unit in units))
    *coarse, finest = (int(unit * one) for unit in units)
    least = max(math.ceil(bound * one), 0)
    if math.prod(least // unit + 2 for unit in coarse) > MOST_SUMS:
        return bound
    sums: Array = np.zeros(1, object)  # Python's integers, which cannot overflow
    for unit in coarse:
        sums = np.add.outer(sums, np.arange(least // unit + 2, dtype=object) * unit).ravel()
    return Fraction(int(np.maximum(sums, least + (sums - least) % finest).min()), one)
