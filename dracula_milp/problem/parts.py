"""Split what is undecided into parts that a solver can take one at a time."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from dracula_milp.core.sequences import Array, Sequences, spans
from dracula_milp.problem.cover import cover
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.program import Program
from dracula_milp.problem.reduction import Decided, given


@dataclass(frozen=True, eq=False)
class Part:
    program: Program
    rows: Array  # in the problem's own program


@dataclass(frozen=True, eq=False)
class Split:
    decided: Decided
    constant: float  # the cost of all that is in no part
    parts: list[Part]

    def blank_point(self) -> Array:
        """A point of the problem's program with the sure entries and nothing else."""
        return np.concatenate([self.decided.sure, np.zeros(len(self.decided.usable))])


def whole(problem: Listing) -> Split:
    """One part, with all that is allowed."""
    return Split(given(problem), 0.0, [Part(problem.program.finite(), np.arange(problem.program.n_rows))])


def in_stretches(program: Program, decided: Decided) -> Program:
    """The program with each module that is always on cut up wherever no usable pointer spans."""
    always_on = np.append(decided.sure, True)[program.row_entry]
    boundary = program.uncrossed(decided.usable) & np.append(always_on, True)
    boundary[program.module_starts] = True
    starts = np.flatnonzero(boundary)
    origins = (program.candidates, program.row_modules()[starts[:-1]], program.pointers)
    return replace(program, module_starts=starts, module_entry=program.row_entry[starts[:-1]], origins=origins)


def split(program: Program, decided: Decided, modules: Array, batch: int) -> Split:
    """The undecided t and the given modules of a program in stretches, as independent parts.

    Each undecided t must be in reach of one of the modules. Components with fewer than ``batch`` pointers share a
    part, since every solve has a fixed price.
    """
    sure, out, usable = decided
    free, modules = ~sure & ~out, modules[~np.append(out, False)[program.module_entry[modules]]]
    entries = np.flatnonzero(free)
    rest = program.part(entries, modules, usable)
    entry_label, module_label = np.split(_component_labels(rest), [len(entries)])
    undecided = np.isin(module_label, entry_label)
    module_cost = cover(program.part(entries[:0], modules[~undecided], usable), free[:0])[1]

    size = np.bincount(module_label, np.diff(rest.pointer_starts) * undecided, len(entries) + len(modules))
    part_of, n_parts = _batches(size, batch)
    part_entries = Sequences.grouped(part_of[entry_label], entries, n_parts)
    part_modules = Sequences.grouped(part_of[module_label[undecided]], modules[undecided], n_parts)
    parts = []
    for k in range(n_parts):
        first, last = program.module_starts[part_modules[k]], program.module_starts[part_modules[k] + 1]
        parts.append(Part(program.part(part_entries[k], part_modules[k], usable), spans(first, last - first)))
    return Split(decided, float(program.entry_cost[sure].sum() + module_cost.sum()), parts)


def _component_labels(program: Program) -> Array:
    """A label for each t and then each module; a t joins its own module and those that can use it."""
    pointers, own = np.flatnonzero(program.source >= 0), np.flatnonzero(program.module_entry >= 0)
    entry = np.concatenate([program.source[pointers], program.module_entry[own]])
    module = program.n_entries + np.concatenate([program.row_modules()[program.row[pointers]], own])
    size = program.n_entries + len(program.module_entry)
    return connected_components(coo_array((np.ones(len(entry)), (entry, module)), (size, size)), directed=False)[1]


def _batches(size: Array, batch: int) -> tuple[Array, int]:
    """Number the components by the part that they go to, smallest first."""
    order = np.argsort(size, kind="stable")
    order = order[size[order] > 0]
    part_of = np.zeros(len(size), np.int64)
    numbers, part_of[order] = np.unique(np.cumsum(np.minimum(size[order], batch)) // batch, return_inverse=True)
    return part_of, len(numbers)
