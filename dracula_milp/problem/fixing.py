"""A reduced problem: each variable is 0, 1 or free, and a part holds some of the free ones."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.sequences import Array, owners, spans
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program

ZERO, ONE, FREE = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Fixing:
    """ZERO, ONE or FREE for each variable of a problem's own program, t first. No w is ever fixed to ONE."""

    values: Array
    n_entries: int

    @classmethod
    def of(cls, program: Program, sure: Array, out: Array, usable: Array) -> "Fixing":
        """With the ``sure`` t at 1, and at 0 the ``out`` t, the pointers from or to them, and those not ``usable``."""
        assert not np.any(sure & out), "an entry cannot be both in and out"
        values = np.full(program.n_variables, FREE, np.int8)
        t, w = values[: program.n_entries], values[program.n_entries :]
        t[sure], t[out] = ONE, ZERO
        w[~usable | program.by_source(out, False) | program.by_target(out, False)] = ZERO
        return cls(values, program.n_entries)

    @classmethod
    def given(cls, program: Program) -> "Fixing":
        """What the options and the costs decide outright."""
        return cls.of(program, program.forced, np.isinf(program.entry_cost), np.isfinite(program.cost))

    @cached_property
    def sure(self) -> Array:
        """The candidates that are entries."""
        return self.values[: self.n_entries] == ONE

    @cached_property
    def out(self) -> Array:
        return self.values[: self.n_entries] == ZERO

    @cached_property
    def free(self) -> Array:
        return self.values[: self.n_entries] == FREE

    @cached_property
    def usable(self) -> Array:
        """The pointers that are still worth having."""
        return self.values[self.n_entries :] == FREE

    def lowest_point(self) -> Array:
        """The sure entries and nothing else."""
        return (self.values == ONE).astype(np.float64)

    def part(self, program: Program, entries: Array, modules: Array) -> "Part":
        """These t and modules (both sorted), with their usable pointers. Any other t that they need must be sure."""
        kept = program.part(entries, modules, self.usable)
        needed = np.concatenate([program.source[kept.pointers], program.module_entry[modules]])
        dropped = needed[(np.concatenate([kept.source, kept.module_entry]) < 0) & (needed >= 0)]
        assert self.sure[dropped].all(), "a part would take an entry for granted that is not sure"
        if kept.budget is not None:
            kept = replace(kept, budget=kept.budget - int(self.sure.sum() - self.sure[entries].sum()))
        first, last = program.module_starts[modules], program.module_starts[modules + 1]
        return Part(self, kept, spans(first, last - first))


@dataclass(frozen=True, eq=False)
class Part:
    """A program over some of a problem's variables. The others are fixed, or free and in another part."""

    fixing: Fixing
    program: Program
    rows: Array  # in the problem's own program

    @cached_property
    def columns(self) -> Array:
        """Where each variable lies in a point of the problem's own program."""
        return np.concatenate([self.program.candidates, self.fixing.n_entries + self.program.pointers])

    def restricted(self, rows: Rows) -> Rows:
        """What rows over the problem's variables imply for the part's, without those that then always hold.

        A fixed variable gives its value, and a free one of another part whichever value asks least of the row.
        """
        row, column, weight = owners(rows.matrix.indptr), rows.matrix.indices, rows.matrix.data
        own_column = np.searchsorted(self.columns, column)
        is_own = own_column < len(self.columns)
        is_own[is_own] = self.columns[own_column[is_own]] == column[is_own]
        value = self.fixing.values[column]
        is_one, is_foreign = ~is_own & (value == ONE), ~is_own & (value == FREE)

        def total(terms: Array) -> Array:
            return np.bincount(row[terms], weight[terms], len(rows))

        lower = rows.lower - total(is_one | (is_foreign & (weight > 0)))
        upper = rows.upper - total(is_one | (is_foreign & (weight < 0)))
        least, most = total(is_own & (weight < 0)), total(is_own & (weight > 0))
        can_bind = (least < most) & ((least < lower) | (most > upper))
        matrix = csr_array(
            (weight[is_own], (row[is_own], own_column[is_own].astype(np.int32))), (len(rows), len(self.columns))
        )
        return Rows(rows.family, matrix, lower, upper).take(np.flatnonzero(can_bind))


def whole(program: Program) -> Part:
    """All of a problem that does not cost infinity. A forced entry stays a variable, as in the paper's model."""
    fixing = Fixing.given(program)
    if not fixing.out.any() and fixing.usable.all():
        return Part(fixing, program, np.arange(program.n_rows))
    return fixing.part(program, np.flatnonzero(~fixing.out), np.flatnonzero(program.by_module(~fixing.out, True)))
