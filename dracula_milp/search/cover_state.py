"""The arrays in which the annealer keeps a greedy cover. greedy_cover.py changes them."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, starts_of
from dracula_milp.problem.problem import Problem

LOG_SIZE, TOGGLED, VISITED = 0, 1, 2  # slots of Cover.counters
MOST_TOGGLES = 2  # in one move


class Cover(NamedTuple):
    # The problem
    row_starts: Array
    source: Array
    row_entry: Array
    entry_row: Array
    length: Array
    text: Array
    weight: Array
    place_starts: Array  # candidate z occurs at places[place_starts[z] : place_starts[z + 1]], in order
    places: Array
    single_cost: Array  # of each token's own entry
    tau: float
    lam: float
    character: float
    # The state. All but `held` lie in `cells`, from these offsets on, so that one log serves them.
    held: Array
    cells: Array  # from 0: per row, the longest entry that starts there
    jump: int  # per position, how far the entries over it reach
    chain: int  # per position, 1 if the greedy cover stops there
    bare: int  # per token, the positions of it that lie under no longer entry
    built: int  # per entry, the pointers that build it: entries, then characters
    # For each candidate, the rows of held entries at which it starts
    user_starts: Array
    user_count: Array
    users: Array
    log: Array
    toggled: Array
    counters: Array
    scratch: Array


def empty_cover(problem: Problem) -> tuple[Cover, float]:
    """The cover with no entry of two tokens or more, and its cost."""
    program, candidates, costs = problem.program, problem.candidates, problem.options.costs
    n, text, n_own = len(candidates), candidates.text, problem.n_document_pointers
    long = np.flatnonzero(program.length[:n_own] > 1)
    places = Sequences.grouped(program.source[long], program.row[long], n)
    user_starts = starts_of(np.bincount(program.source[n_own:] + 1, minlength=n + 1)[1:])
    singles = np.flatnonzero(candidates.length == 1)  # in the order of their tokens
    single_cost = np.where(program.forced[singles], 0.0, costs.tau + costs.character)
    weight = np.repeat(problem.documents.weights, problem.documents.sequences.lengths).astype(np.int32)

    # The zero before `jump` stands for the position before the text, and the last chain mark for its end.
    _, jump, chain, bare, built, size = starts_of(
        np.array([program.n_rows + 1, len(text) + 1, len(text) + 1, len(singles), 2 * n])
    ).tolist()
    cells = np.zeros(size, np.int32)
    cells[chain:bare], cells[bare:built] = 1, np.bincount(text)
    longest = int(candidates.length.max())
    most_places, most_users = int(places.lengths.max()), int(np.diff(user_starts).max())
    most_changes = (2 * longest + 1) * most_places + 2 * len(text) + 3 * most_users + 2 * longest + 4  # of one toggle
    cover = Cover(
        program.row_starts,
        program.source,
        program.row_entry,
        program.module_starts[-n - 1 :],
        candidates.length,
        text,
        weight,
        places.starts,
        places.values,
        single_cost,
        costs.tau,
        costs.lam,
        costs.character,
        np.zeros(n, np.bool_),
        cells,
        jump,
        chain,
        bare,
        built,
        user_starts,
        np.zeros(n, np.int32),
        np.empty(user_starts[-1], np.int32),
        np.empty(2 * MOST_TOGGLES * most_changes, np.int32),  # only the pages that are written take memory
        np.zeros(MOST_TOGGLES, np.int64),
        np.zeros(3, np.int64),
        np.zeros(2 * (longest + 1), np.int64),
    )
    return cover, float(weight.sum(dtype=np.int64) + len(singles) * (costs.tau + costs.character))


def dictionary_of(problem: Problem, cover: Cover) -> Array:
    t = cover.held.copy()
    t[problem.candidates.length == 1] = cover.cells[cover.bare : cover.built] > 0
    return t
