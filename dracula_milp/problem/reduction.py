"""Decide what can be decided before any solver runs.

Every rule holds for each optimum with the fewest entries, as the safe suffix cuts do, so they can be used
together. docs/methods.md gives the reasons. The rules need standard costs.
"""

import numpy as np

from dracula_milp.core.costs import Costs
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.problem.fixing import Fixing
from dracula_milp.problem.problem import Listing

MOST_PASSES = 12


def decide(problem: Listing, costs: Costs | None) -> Fixing:
    """``costs`` is None under general costs."""
    program, fixing = problem.program, Fixing.given(problem.program)
    if costs is None:
        return fixing
    for _ in range(MOST_PASSES):
        n_free = np.count_nonzero(fixing.free)
        usable = fixing.usable & ~_dominated(problem, costs, fixing.sure, fixing.usable)
        sure = fixing.sure | _only_choice(problem, usable) | _always_pays(problem, costs, usable)
        out = fixing.out | (~sure & _never_pays(problem, costs, sure, usable))
        fixing = Fixing.of(program, sure, out, usable)
        if np.count_nonzero(fixing.free) == n_free:
            break
    return fixing


def _dominated(problem: Listing, costs: Costs, sure: Array, usable: Array) -> Array:
    """Pointers inside a longer one to a sure entry, at no lower price."""
    program = problem.program
    end = program.row + program.length
    dependable = np.flatnonzero(usable & program.by_source(sure, False))
    own_end = np.zeros(program.n_rows, np.int32)
    np.maximum.at(own_end, program.row[dependable], end[dependable])
    earlier_end = np.concatenate([[0], np.maximum.accumulate(own_end)[:-1]])
    inside = (end < own_end[program.row]) | (end <= earlier_end[program.row])
    return inside if costs.character == costs.lam else inside & (program.source >= 0)


def _only_choice(problem: Listing, usable: Array) -> Array:
    """The sources of pointers that are alone over some token of a document."""
    program, pointers = problem.program, np.flatnonzero(usable[: problem.n_document_pointers])
    alone = starts_of(program.coverage(usable) == 1)
    row = program.row[pointers]
    needed = pointers[alone[row + program.length[pointers]] > alone[row]]
    return np.bincount(program.source[needed], minlength=program.n_entries) > 0


def _always_pays(problem: Listing, costs: Costs, usable: Array) -> Array:
    """Strings that save more than their spelling costs, counting only places that no pointer overhangs."""
    program = problem.program
    pointers, closed = np.flatnonzero(usable[: problem.n_document_pointers]), program.uncrossed(usable)
    row, length = program.row[pointers], program.length[pointers]
    pointers = pointers[closed[row] & closed[row + length] & (length > 1)]
    saving = np.bincount(program.source[pointers], program.cost[pointers], program.n_entries)
    return saving > (costs.tau + costs.character * problem.candidates.length) * (1 + 1e-12)


def _never_pays(problem: Listing, costs: Costs, sure: Array, usable: Array) -> Array:
    """Strings that nothing can use, or whose pointers can be copied into every user at no extra cost."""
    program, candidates = problem.program, problem.candidates
    pointers = np.flatnonzero(usable & (program.source >= 0))
    in_document, source = pointers < problem.n_document_pointers, program.source[pointers]
    documents = np.bincount(source[in_document], program.cost[pointers[in_document]], len(sure))
    entries = np.bincount(source[~in_document], minlength=len(sure))

    def loss(n_pointers: Array | int) -> Array:
        spelling = n_pointers * costs.character
        return documents * (n_pointers - 1) + entries * np.maximum(spelling - costs.lam, 0) - spelling - costs.tau

    unsure = starts_of(~sure[candidates.at(np.arange(len(candidates.text)), 1)])
    tokens_sure = unsure[candidates.origin + candidates.length] == unsure[candidates.origin]
    # The loss is convex in the number of pointers that build the string, so its two extremes decide.
    no_loss = (loss(candidates.length) <= 0) & (loss(2) <= 0) & (candidates.length > 1)
    return (documents + entries == 0) | (no_loss & (tokens_sure | (documents == 0)))
