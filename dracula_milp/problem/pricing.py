"""Turn Costs into one number per candidate and pointer."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.costs import checked_cost
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program


def evaluate_costs(problem: Problem) -> CostTable:
    """Call the user's cost functions."""
    program, candidates, documents = problem.program, problem.candidates, problem.documents
    strings = [tuple(s) for s in problem.corpus.spell(candidates.strings(np.arange(len(candidates))))]
    module = program.row_modules()[program.row]
    offset = program.row - program.module_starts[module]
    targets = documents.first_given.tolist() + strings

    def arguments(pointers: Array) -> Iterator[tuple[Any, ...]]:
        for m, at, z in zip(*(a[pointers].tolist() for a in (module, offset, program.source)), strict=True):
            yield targets[m], at, strings[z] if z >= 0 else (targets[m][at],)

    def evaluate(name: str, calls: Iterator[tuple[Any, ...]], count: int) -> Array:
        price: float | Callable[..., float] = problem.options.costs.price(name)
        if not callable(price):
            return np.full(count, float(price))
        return np.fromiter((checked_cost(name, price(*call)) for call in calls), np.float64, count)

    in_document = module < len(documents.weights)
    cost = np.empty(program.n_pointers)
    for name, kind in (
        ("document_pointer", in_document),
        ("entry_pointer", ~in_document & (program.source >= 0)),
        ("character_pointer", program.source < 0),
    ):
        cost[kind] = evaluate(name, arguments(np.flatnonzero(kind)), int(kind.sum()))
    entry_cost = evaluate("entry", zip(strings), len(strings))
    _waive_free_tokens(problem, entry_cost, cost)
    return CostTable(entry_cost, cost, documents.merged)


def _waive_free_tokens(problem: Problem, entry_cost: Array, cost: Array) -> None:
    """Under ``free_tokens`` a single token's entry costs nothing, and nor does the character that builds it."""
    if problem.options.free_tokens:
        singles = np.flatnonzero(problem.candidates.length == 1)
        entry_cost[singles] = cost[problem.program.pointer_starts[problem.n_documents + singles]] = 0.0


def priced(problem: Problem) -> Program:
    """The program with its costs. A merged document's pointers cost as much as all its copies'."""
    program, table, costs = problem.program, problem.table, problem.options.costs
    in_documents = slice(0, problem.n_document_pointers)
    if table is None:
        entry_cost = np.full(program.n_entries, costs.tau)
        cost = np.where(program.source < 0, costs.character, costs.lam)
        cost[in_documents] = 1.0
    else:
        entry_cost, cost = table.entry.copy(), table.pointer.copy()
        if len(entry_cost) != program.n_entries or len(cost) != program.n_pointers:
            raise VerificationError("the stored costs do not match the candidates and pointers of the corpus")
        if not (np.all(entry_cost > -np.inf) and np.all(cost > -np.inf)):
            raise VerificationError("a stored cost is not a number")
    _waive_free_tokens(problem, entry_cost, cost)
    weights = problem.documents.weights
    if weights.max() > 1:
        counts = np.diff(problem.candidates.starting.starts[problem.documents.sequences.starts])
        cost[in_documents] *= np.repeat(weights, counts)
    return replace(program, entry_cost=entry_cost, cost=cost)
