"""Between points of a problem's program and solutions in the user's terms."""

from typing import Any

import numpy as np

from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.sequences import Array
from dracula_milp.problem.compliance import check_rules
from dracula_milp.problem.listed_cover import SUPPORT_TOLERANCE
from dracula_milp.problem.problem import Problem


def to_compression(problem: Problem, t: Array, w: Array) -> Compression:
    """The compression with exactly the entries and pointers that two boolean masks mark."""
    return Compression(**_graph(problem, _in_entry_order(problem, t), np.flatnonzero(w), None))


def to_fractional(problem: Problem, t: Array, w: Array) -> FractionalSolution:
    program, held = problem.program, t > SUPPORT_TOLERANCE
    used = np.flatnonzero((w > SUPPORT_TOLERANCE) & program.by_source(held, True) & program.by_target(held, True))
    entries = _in_entry_order(problem, held)
    graph = _graph(problem, entries, used, w[used].astype(np.float64))
    return FractionalSolution(**graph, t=t[entries].astype(np.float64))


def locate(problem: Problem, compression: Compression) -> tuple[Array, Array]:
    """The candidate of each entry, and the number of each pointer: the documents' first, then the entries'."""
    check_rules(problem.instance, compression)
    program, entries = problem.program, problem.candidates.find(compression.entries)
    located = []
    for pointers, modules in (
        (compression.document_pointers, problem.documents.of_given),
        (compression.entry_pointers, len(problem.documents.weights) + entries),
    ):
        row = program.module_starts[modules[pointers.target]] + pointers.offset
        located.append(program.row_starts[row] + compression.source_lengths[pointers.source] - 1)
    return entries, np.concatenate(located)


def _in_entry_order(problem: Problem, t: Array) -> Array:
    chosen = np.flatnonzero(t)
    return chosen[np.argsort(problem.candidates.length[chosen], kind="stable")]


def _graph(problem: Problem, entries: Array, used: Array, weight: Array | None) -> dict[str, Any]:
    program, candidates = problem.program, problem.candidates
    n_documents, n_modules = len(problem.documents.weights), len(program.module_entry)
    row = program.row[used]
    # One more module, with no pointers, stands for every empty document.
    starts = np.append(np.searchsorted(row, program.module_starts), len(row))
    module = np.repeat(np.arange(n_modules), np.diff(starts[:-1]))
    offset = row - program.module_starts[module]

    column = np.full(len(candidates) + 1, -1, np.int64)
    column[entries] = np.arange(len(entries))
    source, is_character = column[program.source[used]], program.source[used] < 0
    position = candidates.origin[module[is_character] - n_documents] + offset[is_character]
    source[is_character] = len(entries) + candidates.text[position]

    pointers = Pointers(starts, offset, source, problem.single_costs(used), weight)
    given = problem.documents.of_given
    return {
        "corpus": problem.corpus,
        "entries": candidates.strings(entries),
        "entry_cost": program.entry_cost[entries],
        "entry_pointers": pointers.take(n_documents + entries),
        "document_pointers": pointers.take(np.where(given < 0, n_modules, given)),
    }
