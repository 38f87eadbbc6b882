"""What the pieces of a document cost that the solve never saw."""

import math

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import total
from dracula_milp.core.errors import warn
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Array
from dracula_milp.problem.build import build_problem


def document_prices(solution: Result | Compression) -> Array:
    """The cost of a pointer to each entry; infinity where documents may not point to it."""
    if isinstance(solution, Compression):
        costs = np.unique(solution.document_pointers.cost)
        return np.full(solution.dictionary_size, costs[0]) if len(costs) == 1 else _as_used(solution, "a Compression")
    compression, price = solution.compression, solution.options.costs.price("document_pointer")
    n_entries = compression.dictionary_size
    if _costs_are_known(solution) and not callable(price):
        return np.full(n_entries, float(price))
    table = solution.certificate.costs if solution.certificate else None
    if table is None and not _costs_are_known(solution):
        return _as_used(compression, "the saved result")
    problem = build_problem(compression.corpus, solution.options, table)
    entry = np.full(len(problem.candidates), -1)
    entry[problem.candidates.find(compression.entries)] = np.arange(n_entries)
    pointers = np.arange(problem.n_document_pointers)
    source, cost = entry[problem.program.source[pointers]], problem.single_costs(pointers)
    return _by_source(source[source >= 0], cost[source >= 0], n_entries, np.inf)


def uncovered_price(solution: Result | Compression) -> float | None:
    """The cost of a new entry of one token, its character, and a pointer to it. None if the fit does not tell."""
    if isinstance(solution, Compression):
        parts = _shown_parts(solution)
    elif _costs_are_known(solution):
        names = ["document_pointer"] + ["entry", "character_pointer"] * (not solution.options.free_tokens)
        parts = [None if callable(price := solution.options.costs.price(name)) else price for name in names]
    else:
        return None
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    return math.inf if math.inf in known else total((part, 1) for part in known)


def _costs_are_known(result: Result) -> bool:
    """A saved file keeps the values of general costs, but not the numbers or functions that gave them."""
    return result.standard_costs or not result.options.costs.is_standard


def _shown_parts(compression: Compression) -> list[float | None]:
    """Each part of that price, where all its cases agree: those of the one-token entries, if there are any."""
    lengths, own = compression.entries.lengths, compression.entry_pointers
    alike = lengths == 1 if np.any(lengths == 1) else lengths > 1
    characters = own.cost[alike[own.target] & (own.source >= len(lengths))]
    cases = map(np.unique, (compression.document_pointers.cost, compression.entry_cost[alike], characters))
    return [float(values[0]) if len(values) == 1 else None for values in cases]


def _as_used(compression: Compression, subject: str) -> Array:
    used, n_entries = compression.document_pointers, compression.dictionary_size
    if len(np.unique(used.source)) < n_entries:
        warn(f"{subject} has no table of its general costs: entries that no document uses get the highest")
    return _by_source(used.source, used.cost, n_entries, float(used.cost.max()))


def _by_source(source: Array, cost: Array, n_entries: int, default: float) -> Array:
    """The lowest cost of each source."""
    lowest = np.full(n_entries, np.inf)
    np.minimum.at(lowest, source, cost)
    if np.any(cost != lowest[source]):
        warn(
            "the cost of a document's pointer depends on its document or offset, which says nothing of new text: "
            "each entry is priced at its lowest cost in the fitted corpus"
        )
    return np.where(np.bincount(source, minlength=n_entries) > 0, lowest, default)
