"""What cuts and bounds need to know of a program, whichever program it is.

A *descent* follows one token from a row, through a pointer over it, to the matching row of that pointer's source,
and so on until a *leaf*: a pointer whose source has no module.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from dracula_milp.core.sequences import Array, spans, starts_of
from dracula_milp.problem.program import Program, with_constant

LEAF = -1
UNUSED = 1e-3  # a variable under this is taken for 0 while cuts are sought


@dataclass(frozen=True, eq=False)
class Descents:
    """In a binary solution, each required row has a descent through used pointers, unless its t is 0."""

    program: Program
    module_entry: Array  # the t of each module; -1 for a document
    required: Array  # per row

    @classmethod
    def of(cls, program: Program) -> "Descents":
        """For a program that covers each module in full."""
        return cls(program, program.module_entry, np.ones(program.n_rows, bool))

    @cached_property
    def row_entry(self) -> Array:
        return np.repeat(self.module_entry, np.diff(self.program.module_starts))

    @cached_property
    def first_row(self) -> Array:
        """Of each t's module, or LEAF. Index -1, for the pointers that need no t, gives LEAF too."""
        return self._per_entry(self.program.module_starts[:-1], LEAF)

    @cached_property
    def size(self) -> Array:
        """The rows of each t's module."""
        return self._per_entry(np.diff(self.program.module_starts), 0)

    def pointer_of(self, row: Array, length: Array) -> Array:
        """The pointer with each first row and length, or -1 if there is none."""
        keys = row.astype(np.int64) << 32 | length
        found = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)

    @cached_property
    def _keys(self) -> Array:
        return self.program.row.astype(np.int64) << 32 | self.program.length

    def _per_entry(self, per_module: Array, otherwise: int) -> Array:
        figures = np.full(self.program.n_entries + 1, otherwise, np.int32)
        figures[self.module_entry] = per_module
        return with_constant(figures[:-1], otherwise)


class Support:
    """Some of a program's variables, with the pointers among them arranged by row."""

    def __init__(self, program: Program, marked: Array) -> None:
        self.program, self.marked = program, marked
        pointers = np.flatnonzero(marked[program.n_entries :]).astype(np.int32)
        row, length = program.row[pointers], program.length[pointers]
        variables, shape = pointers + np.int32(program.n_entries), (program.n_rows, program.n_variables)
        rows = spans(row, length).astype(np.int32)
        ones = np.ones(len(rows), np.int32)
        over = csc_array((ones, rows, starts_of(length).astype(np.int32)), (program.n_rows, len(pointers))).tocsr()
        self.over = csr_array((ones, variables[over.indices], over.indptr), shape)
        starts = starts_of(np.bincount(row, minlength=program.n_rows)).astype(np.int32)
        self.starting = csr_array((ones[: len(pointers)], variables, starts), shape)
