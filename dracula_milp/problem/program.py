"""The binary program in arrays: what the Pyomo model, the matrix, the bound and the search all read."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dracula_milp.core.sequences import Array, owners, spans, starts_of


def with_constant(per_entry: Array, constant: float) -> Array:
    """One figure per t, and then the one that index -1 stands for."""
    return np.concatenate([per_entry, np.full(1, constant, per_entry.dtype)])


@dataclass(frozen=True, eq=False)
class Program:
    """Variables t and w, and the reconstruction modules that tie them.

    A module is a run of rows, one per token, to be covered by its pointers. A point lists t and then w.
    A problem's own program has every candidate and pointer; a ``Part`` holds a smaller one.
    """

    entry_cost: Array  # one per t
    forced: Array
    module_starts: Array  # module m has the rows from module_starts[m] to module_starts[m + 1]
    module_entry: Array  # the t that switches the module on; -1 where it is always on, as a document is
    row: Array  # one per w, sorted by first row and then by length
    length: Array
    source: Array  # the t that the pointer needs; -1 where it needs none, as a character does
    cost: Array
    origins: tuple[Array, Array, Array] | None = None  # of a part: its t, modules and w in the problem's own
    no_overlap: bool = False  # each row is covered exactly as often as its right-hand side says, not at least
    budget: int | None = None  # the most that the sum of t may be

    @property
    def n_entries(self) -> int:
        return len(self.entry_cost)

    @property
    def n_pointers(self) -> int:
        return len(self.row)

    @property
    def n_variables(self) -> int:
        return self.n_entries + self.n_pointers

    @property
    def n_rows(self) -> int:
        return int(self.module_starts[-1])

    @property
    def candidates(self) -> Array:
        """The candidate that each t stands for."""
        return np.arange(self.n_entries) if self.origins is None else self.origins[0]

    @property
    def modules(self) -> Array:
        """The problem's module that each one here is, or is a stretch of."""
        return np.arange(len(self.module_entry)) if self.origins is None else self.origins[1]

    @property
    def pointers(self) -> Array:
        """The problem's number for each w."""
        return np.arange(self.n_pointers) if self.origins is None else self.origins[2]

    @property
    def objective(self) -> Array:
        return np.concatenate([self.entry_cost, self.cost])

    @cached_property
    def row_starts(self) -> Array:
        """The pointers that start at row r are those from ``row_starts[r]`` to ``row_starts[r + 1]``."""
        return starts_of(np.bincount(self.row, minlength=self.n_rows))

    @cached_property
    def row_entry(self) -> Array:
        """The t on the right-hand side of each row, or -1 where that side is 1."""
        return np.repeat(self.module_entry, np.diff(self.module_starts))

    @property
    def pointer_starts(self) -> Array:
        """Module m has the pointers from ``pointer_starts[m]`` to ``pointer_starts[m + 1]``."""
        return self.row_starts[self.module_starts]

    def by_source(self, per_entry: Array, otherwise: float) -> Array:
        """For each pointer, the figure of the t that it needs, or ``otherwise`` if it needs none."""
        return with_constant(per_entry, otherwise)[self.source]

    def by_target(self, per_entry: Array, otherwise: float) -> Array:
        """For each pointer, the figure of the t that switches its module on, or ``otherwise`` if that is always on."""
        return self.by_row(per_entry, otherwise)[self.row]

    def by_row(self, per_entry: Array, otherwise: float) -> Array:
        return with_constant(per_entry, otherwise)[self.row_entry]

    def by_module(self, per_entry: Array, otherwise: float) -> Array:
        return with_constant(per_entry, otherwise)[self.module_entry]

    def per_entry(self, entries: Array, weights: Array | None = None) -> Array:
        """For each t, how often ``entries`` names it, or the sum of their weights. -1 names none."""
        return np.bincount(entries + 1, weights, self.n_entries + 1)[1:]

    def coverage(self, w: Array | None) -> Array:
        """The sum of w over each row; with None, the number of pointers over it."""
        size = self.n_rows + 1
        return np.cumsum(np.bincount(self.row, w, size) - np.bincount(self.row + self.length, w, size))[:-1]

    def uncrossed(self, usable: Array) -> Array:
        """For the boundary before each row, and the last one, whether no usable pointer spans it."""
        row, size = self.row[usable], self.n_rows + 1
        return (
            np.cumsum(np.bincount(row + 1, minlength=size) - np.bincount(row + self.length[usable], minlength=size))
            == 0
        )

    def excess(self, point: Array) -> Array:
        """By how much a point covers each row more than it must."""
        return self.coverage(point[self.n_entries :]) - self.by_row(point[: self.n_entries], 1.0)

    def violation(self, point: Array) -> float:
        """The most by which a point misses a constraint or a bound of the relaxation."""
        t, w = np.split(point, [self.n_entries])
        misses = [-self.excess(point), w - self.by_source(t, 1.0), self.forced - t, -point, point - 1]
        if self.no_overlap:
            misses.append(-misses[0])
        if self.budget is not None:
            misses.append(t.sum(keepdims=True) - self.budget)
        return float(np.max([miss.max(initial=0.0) for miss in misses]))

    def affords(self, t: Array) -> bool:
        """Whether a binary t keeps to the budget."""
        return self.budget is None or int(np.count_nonzero(t)) <= self.budget

    def scaled(self, unit: float) -> "Program":
        return self if unit == 1 else replace(self, entry_cost=self.entry_cost / unit, cost=self.cost / unit)

    def part(self, entries: Array, modules: Array, usable: Array | None = None) -> "Program":
        """The given t (sorted) and modules (sorted), with those of their pointers that ``usable`` marks.

        A source or a switch that is not among ``entries`` becomes -1: ``Fixing.part`` sees to it that it is sure.
        The budget is kept as it is, and ``Fixing.part`` takes the sure entries outside the part off it.
        """
        renumber = np.full(self.n_entries + 1, -1, np.int32)
        renumber[entries] = np.arange(len(entries))
        sizes = self.module_starts[modules + 1] - self.module_starts[modules]
        starts = starts_of(sizes)
        first = self.row_starts[self.module_starts[modules]]
        counts = self.row_starts[self.module_starts[modules + 1]] - first
        kept, shift = spans(first, counts), np.repeat(starts[:-1] - self.module_starts[modules], counts)
        if usable is not None:
            kept, shift = kept[usable[kept]], shift[usable[kept]]
        origins = (entries, modules, kept)
        if self.origins is not None:
            origins = (self.origins[0][entries], self.origins[1][modules], self.origins[2][kept])
        return Program(
            self.entry_cost[entries],
            self.forced[entries],
            starts,
            renumber[self.module_entry[modules]],
            (self.row[kept] + shift).astype(np.int32),
            self.length[kept],
            renumber[self.source[kept]],
            self.cost[kept],
            origins,
            self.no_overlap,
            self.budget,
        )

    def row_modules(self) -> Array:
        return owners(self.module_starts)
