"""What infinite costs and forbidden entries rule out."""

from dataclasses import replace

import numpy as np

from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program


def without_impossible(problem: Problem, forbidden: Array) -> Program:
    """Give an infinite cost to each entry that cannot be built and to each pointer to one.

    Raises InputError if that leaves no compression.
    """
    program, n_text = problem.program, problem.n_document_rows
    entry_cost, cost = program.entry_cost.copy(), program.cost.copy()
    entry_cost[forbidden] = np.inf
    while True:
        cost[program.by_source(np.isinf(entry_cost), False)] = np.inf
        bare = np.flatnonzero(program.coverage(np.isfinite(cost)) == 0)
        unbuildable = program.row_entry[bare[bare >= n_text]]
        if np.isinf(entry_cost[unbuildable]).all():
            break
        entry_cost[unbuildable] = np.inf

    clash = np.flatnonzero(program.forced & np.isinf(entry_cost))
    if len(clash):
        raise InputError(f"cannot force '{problem.name(clash[0])}': it is forbidden, or nothing can build it")
    if len(bare) and bare[0] < n_text:
        document = np.searchsorted(program.module_starts, bare[0], "right") - 1
        raise InputError(
            f"no compression exists: nothing allowed covers '{problem.name(problem.candidates.at(bare[0], 1))}', "
            f"token {bare[0] - program.module_starts[document]} of document "
            f"{problem.documents.first_given[document]} (both counted from 0)"
        )
    return replace(program, entry_cost=entry_cost, cost=cost)
