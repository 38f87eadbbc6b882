"""Any mixed-integer linear program in arrays: how a user's model travels to a solver's process."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dracula_milp.core.sequences import Array, owners
from dracula_milp.problem.matrix import Rows

ABSOLUTE_MISS = 1e-5  # by which a row may be broken: ten times what the five solvers allow themselves
RELATIVE_MISS = 1e-7  # of a row's continuous terms, since some solvers print only eight digits


@dataclass(frozen=True, eq=False)
class LinearModel:
    """Minimise ``objective @ x`` subject to the rows, ``lower <= x <= upper``, and whole x where ``integer``."""

    objective: Array
    lower: Array
    upper: Array
    integer: Array
    rows: Rows

    @property
    def n_variables(self) -> int:
        return len(self.objective)

    @property
    def may_be_unbounded(self) -> bool:
        return bool((np.isinf(self.lower) & (self.objective > 0) | np.isinf(self.upper) & (self.objective < 0)).any())

    def scaled(self, unit: float) -> "LinearModel":
        return replace(self, objective=self.objective / unit)

    def tidied(self, point: Array) -> Array:
        """A solver's point within its bounds, and exactly whole where it must be."""
        within = np.clip(point, self.lower, self.upper)
        return np.where(self.integer, np.rint(within), within) + 0.0  # no -0.0

    def broken_rows(self, point: Array) -> Array:
        return np.flatnonzero(~(self._misses(point) <= ABSOLUTE_MISS))

    def hopeless_rows(self) -> Array:
        """The rows that no point within the bounds satisfies."""
        rows, weight, column = self.rows, self.rows.matrix.data, self.rows.matrix.indices
        ends = np.where(weight == 0, 0.0, [self.lower[column], self.upper[column]]) * weight
        least, most = (np.bincount(owners(rows.matrix.indptr), end, len(rows)) for end in np.sort(ends, axis=0))
        return np.flatnonzero(np.maximum(least - rows.upper, rows.lower - most) > ABSOLUTE_MISS)

    def broken_bounds(self, point: Array) -> Array:
        return np.flatnonzero(~((self.lower <= point) & (point <= self.upper)))

    def violation(self, point: Array) -> float:
        """The most by which a point misses a row or a bound, beyond what the loss of digits explains."""
        outside = np.maximum(self.lower - point, point - self.upper) - RELATIVE_MISS * np.abs(point)
        return float(np.max([self._misses(point).max(initial=0.0), outside.max(initial=0.0)]))

    def rest(self, point: Array, free: Array) -> "LinearModel":
        """The model in the ``free`` variables, with the others as in the point, and without the rows that have none."""
        rows, columns = self.rows, np.flatnonzero(free)
        matrix, taken = rows.matrix[:, columns], rows.matrix @ np.where(free, 0.0, point)
        left = np.flatnonzero(np.diff(matrix.indptr))
        kept = Rows(rows.family, matrix, rows.lower - taken, rows.upper - taken).take(left)
        return LinearModel(self.objective[free], self.lower[free], self.upper[free], self.integer[free], kept)

    def _misses(self, point: Array) -> Array:
        value, sizes = self.rows.matrix @ point, self._sizes @ np.abs(np.where(self.integer, 1e-8 * point, point))
        return np.maximum(self.rows.lower - value, value - self.rows.upper) - RELATIVE_MISS * sizes

    @cached_property
    def _sizes(self) -> Array:
        return abs(self.rows.matrix)
