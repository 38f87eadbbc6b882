"""The graph of descents, and the check that a set of variables disconnects it."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.problem import Listing


class Descents(NamedTuple):
    row_starts: Array
    row_entry: Array
    source: Array
    entry_row: Array  # the first row of each candidate


class Trail(NamedTuple):
    """Room for following the descents from one token."""

    blocked: Array  # per variable: whether the cut in hand holds it
    seen: Array  # per row: the last cut whose descents reached it
    stack: Array

    @classmethod
    def of(cls, problem: Listing) -> "Trail":
        n_variables, n_rows = problem.program.n_variables, problem.program.n_rows
        return cls(np.zeros(n_variables, np.bool_), np.full(n_rows, -1, np.int64), np.empty(n_rows + 1, np.int64))


def graph_of(problem: Listing) -> Descents:
    program = problem.program
    entry_row = program.module_starts[problem.n_documents : -1]
    return Descents(program.row_starts, program.row_entry, program.source, entry_row)


@inlined
def pointers_over(graph: Descents, row: int, back: int) -> tuple[int, int]:
    """The range of pointers that start ``back`` rows before ``row`` and cover it.

    Once a range is empty so are all further back, since a suffix of a candidate is a candidate.
    """
    if back > row:
        return 0, 0
    return graph.row_starts[row - back] + back, graph.row_starts[row - back + 1]


@Kernel
def first_false_cut(graph: Descents, rows: Array, starts: Array, columns: Array, trail: Trail) -> int:
    blocked, seen, stack = trail.blocked, trail.seen, trail.stack
    n_entries = len(graph.entry_row)
    for cut in range(len(rows)):
        for k in range(starts[cut], starts[cut + 1]):
            blocked[columns[k]] = True
        stack[0], height = rows[cut], 1
        while height:
            height -= 1
            row, back = stack[height], 0
            first, last = pointers_over(graph, row, 0)
            while first < last:
                for p in range(first, last):
                    if blocked[n_entries + p]:
                        continue
                    source = graph.source[p]
                    if source < 0:
                        return cut
                    below = graph.entry_row[source] + back
                    if not blocked[source] and seen[below] != cut:
                        seen[below], stack[height] = cut, below
                        height += 1
                back += 1
                first, last = pointers_over(graph, row, back)
        for k in range(starts[cut], starts[cut + 1]):
            blocked[columns[k]] = False
    return -1
