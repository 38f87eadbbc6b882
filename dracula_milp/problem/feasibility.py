"""What infinite costs and forbidden entries rule out."""

from dataclasses import replace

import numpy as np

from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.problem.listed_cover import cover
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program
from dracula_milp.problem.refusals import nothing_covers, nothing_tiles


def without_impossible(problem: Problem, forbidden: Array) -> Program:
    """Give an infinite cost to each entry that cannot be built and to each pointer to one.

    Raises InputError if that leaves no compression.
    """
    program, n_text = problem.program, problem.n_document_rows
    entry_cost, cost = program.entry_cost.copy(), program.cost.copy()
    entry_cost[forbidden] = np.inf
    while True:
        cost[program.by_source(np.isinf(entry_cost), False)] = np.inf
        bare = _bare_rows(program, cost)
        unbuildable = program.row_entry[bare[bare >= n_text]]
        if np.isinf(entry_cost[unbuildable]).all():
            break
        entry_cost[unbuildable] = np.inf

    clash = np.flatnonzero(program.forced & np.isinf(entry_cost))
    if len(clash):
        raise InputError(f"cannot force '{problem.name(clash[0])}': it is forbidden, or nothing can build it")
    bare = bare[bare < n_text]
    if len(uncovered := bare[program.coverage(np.isfinite(cost))[bare] == 0]):
        raise nothing_covers(problem.instance, int(uncovered[0]))
    if len(bare):
        raise nothing_tiles(problem.instance, int(bare[0]))
    return replace(program, entry_cost=entry_cost, cost=cost)


def _bare_rows(program: Program, cost: Array) -> Array:
    """The rows that no pointer of finite cost covers, and the first of each module that has no tiling."""
    bare = np.flatnonzero(program.coverage(np.isfinite(cost)) == 0)
    if not program.no_overlap:
        return bare
    module_cost = cover(replace(program, cost=cost), np.ones(program.n_entries, bool))[1]
    return np.union1d(bare, program.module_starts[:-1][np.isinf(module_cost)])
