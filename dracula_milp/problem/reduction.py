"""Decide what can be decided before any solver runs.

Take any optimal dictionary with the fewest entries. It holds each entry that is fixed in and none that is fixed out,
and the pointers that stay usable give it a cheapest cover. The safe suffix cuts hold for each such dictionary too, so
all can be used together. docs/reductions.md has the proofs.
"""

from collections.abc import Sequence
from math import lcm

import numpy as np

from dracula_milp.core.costs import Costs, decimal
from dracula_milp.core.rules import Rules, ValidUnder
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.problem.fixing import Fixing
from dracula_milp.problem.problem import Listing

MOST_PASSES = 12
ROUNDING = 1e-12  # relative; far more than a few operations on floats can lose

_ALL_SURVIVE = ("cap", "shallow", "forced", "forbidden", "free_tokens")
DOMINATED = ValidUnder(*_ALL_SURVIVE, "max_entries")  # a longer pointer overlaps its neighbours
ALWAYS_PAYS = ValidUnder(*_ALL_SURVIVE, "no_overlap")  # a budget may have no room for the string
ONLY_CHOICE = NEVER_PAYS = ValidUnder(*_ALL_SURVIVE, "no_overlap", "max_entries")


def decide(problem: Listing, costs: Costs | None, rules: Rules) -> Fixing:
    """``costs`` is None under general costs."""
    program, fixing = problem.program, Fixing.given(problem.program)
    if costs is None:
        return fixing
    for _ in range(MOST_PASSES):
        n_free, sure, out, usable = np.count_nonzero(fixing.free), fixing.sure, fixing.out, fixing.usable
        if DOMINATED.holds(rules):
            usable = usable & ~_dominated(problem, costs, sure, usable)
        if ONLY_CHOICE.holds(rules):
            sure = sure | _only_choice(problem, usable)
        if ALWAYS_PAYS.holds(rules):
            sure = sure | _always_pays(problem, costs, usable)
        if NEVER_PAYS.holds(rules):
            out = out | (~sure & _never_pays(problem, costs, sure, usable))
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
    return saving > (costs.tau + costs.character * problem.candidates.length) * (1 + ROUNDING)


def _never_pays(problem: Listing, costs: Costs, sure: Array, usable: Array) -> Array:
    """Strings that nothing can use, or whose pointers can be copied into every user at no extra cost."""
    program, candidates = problem.program, problem.candidates
    pointers = np.flatnonzero(usable & (program.source >= 0))
    in_document, source = pointers < problem.n_document_pointers, program.source[pointers]
    documents = np.bincount(source[in_document], program.cost[pointers[in_document]], len(sure))
    entries = np.bincount(source[~in_document], minlength=len(sure))
    unsure = starts_of(~sure[candidates.at(np.arange(len(candidates.text)), 1)])
    tokens_sure = unsure[candidates.origin + candidates.length] == unsure[candidates.origin]
    is_used = documents + entries > 0
    open_to_copying = np.flatnonzero(is_used & ~sure & (candidates.length > 1) & (tokens_sure | (documents == 0)))
    uses = documents[open_to_copying], entries[open_to_copying]
    # The loss is convex in the number of pointers that build the string and in what they cost, and it grows with
    # their number. So it is largest for two pointers at a character's price, or for a character per token.
    no_loss = _copying_is_free(costs, *uses, np.full(len(open_to_copying), 2))
    no_loss &= _copying_is_free(costs, *uses, candidates.length[open_to_copying])
    never = ~is_used
    never[open_to_copying] = no_loss
    return never


def _copying_is_free(costs: Costs, documents: Array, entries: Array, n_pointers: Array) -> Array:
    """For strings with so many uses, built from so many characters. Near ties are decided in whole numbers."""
    prices, counts = (1.0, costs.tau, costs.lam, costs.character), (documents, entries, n_pointers)
    loss = _loss(prices, counts)
    size = documents * n_pointers + (entries + 1) * (n_pointers * costs.character + costs.lam) + costs.tau
    near = np.flatnonzero(np.abs(loss) <= ROUNDING * size + np.finfo(float).tiny)
    unit = lcm(*(decimal(price).denominator for price in prices))
    kind = np.int64 if unit < 2**53 and unit * size.max(initial=max(prices)) < 2**53 else object
    whole_prices = [int(decimal(price) * unit) for price in prices]
    is_free = loss <= 0
    is_free[near] = _loss(whole_prices, [count[near].astype(np.int64).astype(kind) for count in counts]) <= 0
    return is_free


def _loss(prices: Sequence[float], counts: Sequence[Array]) -> Array:
    """What the cost rises by if a string of n characters is copied into its users, and dropped."""
    (pointer, tau, lam, character), (documents, entries, n) = prices, counts
    return documents * (n - 1) * pointer + entries * np.maximum(n * character - lam, 0) - n * character - tau
