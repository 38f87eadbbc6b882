"""Split what is undecided into parts that a solver can take one at a time."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.fixing import Fixing, Part, whole
from dracula_milp.problem.listed_cover import cover
from dracula_milp.problem.program import Program


@dataclass(frozen=True, eq=False)
class Split:
    fixing: Fixing
    constant: float  # the cost of all that is in no part
    parts: list[Part]


def unsplit(program: Program) -> Split:
    part = whole(program)
    return Split(part.fixing, 0.0, [part])


def in_stretches(program: Program, fixing: Fixing) -> Program:
    """The program with each module that is always on cut up wherever no usable pointer spans."""
    boundary = program.uncrossed(fixing.usable)
    boundary[:-1] &= program.by_row(fixing.sure, True)
    boundary[program.module_starts] = True
    starts = np.flatnonzero(boundary)
    origins = (program.candidates, program.row_modules()[starts[:-1]], program.pointers)
    return replace(program, module_starts=starts, module_entry=program.row_entry[starts[:-1]], origins=origins)


def split(program: Program, fixing: Fixing, modules: Array, batch: int) -> Split:
    """The undecided t and the given modules of a program in stretches, as independent parts.

    Each undecided t must be in reach of one of the modules. Components with fewer than ``batch`` pointers share a
    part, since every solve has a fixed price. A budget that can bind ties all components into one part.
    """
    entries, modules = np.flatnonzero(fixing.free), modules[program.by_module(~fixing.out, True)[modules]]
    rest = fixing.part(program, entries, modules).program
    entry_label, module_label = np.split(_component_labels(rest), [len(entries)])
    undecided = np.isin(module_label, entry_label)
    module_cost = cover(fixing.part(program, entries[:0], modules[~undecided]).program, np.zeros(0, bool))[1]

    size = np.bincount(module_label, np.diff(rest.pointer_starts) * undecided, len(entries) + len(modules))
    part_of, n_parts = _batches(size, batch)
    if program.affords(~fixing.out):
        program = replace(program, budget=None)
    else:
        part_of, n_parts = np.zeros_like(part_of), 1
    part_entries = Sequences.grouped(part_of[entry_label], entries, n_parts)
    part_modules = Sequences.grouped(part_of[module_label[undecided]], modules[undecided], n_parts)
    parts = [fixing.part(program, part_entries[k], part_modules[k]) for k in range(n_parts)]
    return Split(fixing, float(program.entry_cost[fixing.sure].sum() + module_cost.sum()), parts)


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
