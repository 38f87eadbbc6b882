"""Annealing moves under standard costs: drop an entry, add one, or add one in place of a rival."""

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.problem import Problem
from dracula_milp.search.cover_state import LOG_SIZE, VISITED, Cover, dictionary_of, empty_cover
from dracula_milp.search.draws import MOVE_WORK, WORK, allowance, next_candidate, uniform
from dracula_milp.search.greedy_cover import commit, toggle, undo


class StandardWalk:
    def __init__(self, problem: Problem) -> None:
        self._problem, program, costs = problem, problem.program, problem.options.costs
        self.cover, self.cost = empty_cover(problem)
        self._long = problem.candidates.length > 1
        self.movable = self._long & ~program.forced & np.isfinite(program.entry_cost)
        # Dropping a rival gives back what it costs to build, so a dearer addition cannot become a swap.
        self._swap_window = costs.tau + 3 * costs.character

    @property
    def dictionary(self) -> Array:
        return dictionary_of(self._problem, self.cover)

    def go_to(self, t: Array) -> None:
        changed = np.flatnonzero((t != self.cover.held) & self._long)
        self.cost += walk(self.cover, changed, np.zeros(0), self.movable, np.zeros(3, np.int64), 0.0, 0.0, 0)

    def anneal(self, pool: Array, rate: Array, state: Array, temperature: float, work: int) -> None:
        self.cost += walk(self.cover, pool, rate, self.movable, state, temperature, self._swap_window, work)


@Kernel
def walk(
    c: Cover, pool: Array, rate: Array, movable: Array, state: Array, temperature: float, swap_window: float, work: int
) -> float:
    """Make moves until the work is done, and return the change in cost. With no work, toggle the whole pool.

    The two jobs share one call of ``toggle``, which keeps the time to compile short.
    """
    total, until, n_forced = 0.0, state[WORK] + work, 0 if work else len(pool)
    while n_forced or state[WORK] < until:
        if n_forced:
            n_forced -= 1
            z, most = pool[n_forced], np.inf
        else:
            z = next_candidate(pool, rate, c.held, state)
            most = allowance(temperature, state) if z >= 0 else 0.0
        change, may_swap = 0.0, z >= 0 and not c.held[z]
        while z >= 0:
            limit = most - change + (swap_window if may_swap else 0.0)
            change += toggle(c, z, limit)
            state[WORK] += MOVE_WORK + c.counters[LOG_SIZE] + c.counters[VISITED]
            c.counters[VISITED] = 0
            if change <= most:
                commit(c)
                total += change
            z = _rival(c, z, movable, state) if may_swap and most < change <= limit else -1
            may_swap = False
        undo(c)
    return total


@inlined
def _rival(c: Cover, z: int, movable: Array, state: Array) -> int:
    """An entry that overlaps z at one of its places, or -1. Close overlaps and rare entries are favoured."""
    first, count = c.place_starts[z], c.place_starts[z + 1] - c.place_starts[z]
    at, size = int(c.places[first + int(uniform(state) * count)]), int(c.length[z])
    best, best_score = -1, 0.0
    for start in range(max(at - size, 0), at + size):
        for length in range(max(2, at - start + 1), c.cells[start] + 1):
            other = c.source[c.row_starts[start] + length - 1]
            if c.held[other] and other != z and movable[other]:
                overlap = (min(start + length, at + size) - max(start, at)) / max(size, length)
                score = overlap * min(1.0, count / (c.place_starts[other + 1] - c.place_starts[other])) * uniform(state)
                if score > best_score:
                    best, best_score = other, score
    return best
