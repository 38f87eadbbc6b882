"""A cost is the decimal that it is written as, while a program holds floats. A bound allows for the difference."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.problem import Problem

COST_ERROR = Fraction(1, 2**51)  # relative: a program's cost is at most two roundings from the one that was meant


class Rounding(NamedTuple):
    is_exact: bool
    negative: float = 0.0  # the sizes of all the program's negative costs, added up

    def allowed_for(self, value: Fraction) -> Fraction:
        """A bound for the costs as written, from one for the floats.

        A compression's two totals differ by at most COST_ERROR times the sum of its costs' sizes. That sum is its
        total plus twice its negative costs. The second factor of two allows for the rounding of ``negative``.
        """
        return value if self.is_exact else value - COST_ERROR * (abs(value) + 4 * Fraction(self.negative))


def standard_rounding(documents: CanonicalDocuments, options: Options) -> Rounding:
    costs = options.costs
    return Rounding(_are_exact(np.array([costs.tau, costs.lam, costs.character]), documents))


def listed_rounding(problem: Problem) -> Rounding:
    if problem.table is None:
        return standard_rounding(problem.documents, problem.options)
    is_exact = _are_exact(np.concatenate([problem.table.entry, problem.table.pointer]), problem.documents)
    return Rounding(is_exact, -float(np.minimum(problem.program.objective, 0).sum()))


def _are_exact(costs: Array, documents: CanonicalDocuments) -> bool:
    """Whether the floats are their own decimals, as are the sum of any four and their multiples by a weight."""
    costs, weight = costs[np.isfinite(costs)], int(documents.weights.max())
    largest = float(np.abs(costs).max(initial=0))
    if np.all(costs == np.rint(costs)):
        return largest * max(weight, 4) < 2**53
    return largest < 1e5 and weight < 2**24 and bool(np.all(costs * 1024 == np.rint(costs * 1024)))
