"""Simulated annealing over dictionaries, guided by the relaxation."""

import math

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.problem import Problem
from dracula_milp.search.draws import WORK, new_state
from dracula_milp.search.general_walk import GeneralWalk
from dracula_milp.search.standard_walk import StandardWalk

HOT, COLD, QUENCH = 0.33, 0.1, 0.01  # at unit costs
QUENCH_FROM = 0.97
IN_USE = 0.001  # the t above which the relaxation is taken to use a candidate
IDLE_SHARE = 0.02  # of the other candidates are tried in an epoch
COMMON = 300  # a candidate with more places than this is tried less often, since each try costs more


class Annealer:
    def __init__(self, problem: Problem) -> None:
        self._problem, singles = problem, problem.candidates.length == 1
        is_standard = problem.table is None and np.isfinite(problem.program.entry_cost[singles]).all()
        self.walk = StandardWalk(problem) if is_standard else GeneralWalk(problem)
        self._state, self._rng = new_state(problem.options.seed), np.random.default_rng(problem.options.seed)
        self._pool, self._rate = np.zeros(0, np.int64), np.zeros(0)
        self._hot, self._cold = _temperatures(problem)
        places = np.bincount(problem.candidates.starting.values)
        self._thrift = np.minimum(1.0, COMMON / places)

    @property
    def work_done(self) -> int:
        return int(self._state[WORK])

    def follow(self, t: Array) -> None:
        """From now on try the candidates that the relaxation uses, the entries, and a sample of the rest."""
        sample = self._rng.random(len(t)) < IDLE_SHARE
        self._pool = np.flatnonzero(self.walk.movable & ((t > IN_USE) | self.walk.dictionary | sample))
        self._rate = self._thrift[self._pool] * np.clip(3.0 * t[self._pool], 0.03, 1.0)

    def work(self, amount: int, progress: float) -> None:
        """Anneal at the temperature for a point of the schedule, from 0 to 1."""
        cooled = self._hot * (self._cold / self._hot) ** (progress / QUENCH_FROM)
        temperature = cooled if progress < QUENCH_FROM else self._cold * QUENCH / COLD
        if len(self._pool):
            self.walk.anneal(self._pool, self._rate, self._state, temperature, amount)
        else:
            self._state[WORK] += amount


def _temperatures(problem: Problem) -> tuple[float, float]:
    """Hot enough to cross the cost of a short entry, and cold enough to tell small costs apart."""
    if problem.table is None:
        costs = problem.options.costs
        pointer, entry = 1.0, costs.tau / 2 + costs.character
    else:
        own = problem.n_document_pointers
        pointer = _typical(problem.table.pointer[:own])
        entry = _typical(problem.table.entry) / 2 + _typical(problem.table.pointer[own:])
        pointer = pointer or entry or 1.0
    ratio = entry / pointer
    return pointer * HOT * math.sqrt(max(1.0, ratio)), pointer * COLD * min(1.0, max(math.sqrt(ratio), 0.2))


def _typical(costs: Array) -> float:
    finite = np.abs(costs[np.isfinite(costs)])
    return float(np.median(finite)) if len(finite) else 0.0
