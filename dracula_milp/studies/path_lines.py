"""Each solution's cost as a line in one parameter, and the lower envelope of such lines, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.costs import decimal
from dracula_milp.core.result import Result


@dataclass(frozen=True, eq=False)
class Line:
    intercept: Fraction
    slope: Fraction
    solution: Compression | FractionalSolution
    result: Result

    def at(self, value: Fraction) -> Fraction:
        return self.intercept + self.slope * value

    def crossing(self, other: "Line") -> Fraction:
        return (other.intercept - self.intercept) / (self.slope - other.slope)


class Piece(NamedTuple):
    low: Fraction
    high: Fraction
    line: Line


def line_of(solution: Compression | FractionalSolution, result: Result, over: str) -> Line:
    """The solution's standard cost as a function of one of tau, lam and alpha. Free tokens add nothing."""
    pointers, n_entries = solution.entry_pointers, solution.dictionary_size
    is_paid = solution.entries.lengths > (1 if result.options.free_tokens else 0)
    sums = (
        solution.t[is_paid].sum() if isinstance(solution, FractionalSolution) else is_paid.sum(),
        solution.document_pointers.weights.sum(),
        pointers.weights[pointers.source < n_entries].sum(),
        pointers.weights[(pointers.source >= n_entries) & is_paid[pointers.target]].sum(),
    )
    entries, in_documents, in_entries, characters = (_simplest(float(total)) for total in sums)

    def cost(value: int) -> Fraction:
        price = {name: decimal(getattr(result.options.costs, name)) for name in ("tau", "lam", "alpha")}
        price[over] = Fraction(value)
        return price["tau"] * entries + in_documents + price["lam"] * (in_entries + price["alpha"] * characters)

    return Line(cost(0), cost(1) - cost(0), solution, result)


def _simplest(total: float) -> Fraction:
    """A vertex of the relaxation is rational: where a sum is a short fraction but for rounding, recover it."""
    short = Fraction(total).limit_denominator(10_000)
    return short if abs(short - Fraction(total)) <= 1e-11 + 1e-14 * total else Fraction(total)


def lower_envelope(lines: list[Line], low: Fraction, high: Fraction, noise: float = 0.0) -> list[Piece]:
    """The lowest line over each stretch from low to high, without those that gain only ``noise`` times the cost."""
    if low == high:
        return [Piece(low, high, min(lines, key=lambda line: line.at(low)))]

    def gains(line: Line, over: Line, value: Fraction) -> bool:
        return over.at(value) - line.at(value) > noise * max(1.0, float(line.at(value)))

    hull: list[Line] = []
    for line in sorted(lines, key=lambda line: (-line.slope, line.intercept)):
        if hull and not gains(line, hull[-1], high):
            continue
        while hull and not gains(hull[-1], line, hull[-2].crossing(line) if len(hull) > 1 else low):
            hull.pop()
        hull.append(line)
    bounds = [low, *(left.crossing(right) for left, right in pairwise(hull)), high]
    return [Piece(a, b, line) for (a, b), line in zip(pairwise(bounds), hull, strict=True)]
