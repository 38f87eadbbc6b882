"""Simulated annealing over dictionaries: the temperatures, and the best dictionary that it passes."""

import math
from typing import Protocol

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem
from dracula_milp.search.budget import Budget, Toll
from dracula_milp.search.general_state import GeneralState
from dracula_milp.search.odds import IN_A_TILING, OVER_FEW_LETTERS, Odds
from dracula_milp.search.standard_state import StandardState, dearest_entry
from dracula_milp.suffix.index import Strings

HOT, COLD, QUENCH = 0.4, 0.11, 0.01  # at unit costs
QUENCH_FROM = 0.97
FEW_LETTERS, MANY_TOKENS, WARMTH = 6, 100_000, 1.35  # such text, DNA above all, sets at a higher temperature
FEW_TOKENS = 20_000  # up to here a cooling can pass its best dictionary and lose it, so every record is kept
DEAREST_TOLL = 1e15  # times a pointer, under general costs
NOISE = 1e-9  # relative
SHEDDING_ROUNDS, SHEDDING_WORK = 30, 100  # to get within the budget: rounds at a rising toll, and their work per entry


class State(Protocol):
    """The current dictionary, and the moves that change it."""

    cost: float

    @property
    def work_done(self) -> int: ...

    @property
    def room(self) -> int:
        """The entries that the budget has left, which are negative past it."""

    @property
    def strings(self) -> Strings: ...

    def go_to(self, strings: Strings) -> None: ...

    def follow(self, strings: Strings, t: Array) -> None: ...

    def anneal(self, temperature: float, work: int, record: float, toll: Toll) -> None:
        """Stop early at a dictionary within the budget that costs less than ``record``."""


class Annealer:
    def __init__(
        self, state: State, pointer_cost: float, entry_cost: float, n_tokens: int, budget: Budget | None
    ) -> None:
        self._state, self._budget, self._n_tokens = state, budget, n_tokens
        self._pointer_cost, self._entry_cost = pointer_cost, entry_cost
        self._record: tuple[float, Strings] | None = None

    @classmethod
    def under_standard_costs(cls, instance: Instance, number: int = 0) -> "Annealer":
        """Annealers of different numbers draw differently from one seed."""
        options, costs, n_tokens = instance.options, instance.options.costs, instance.n_tokens
        odds, warmth = (OVER_FEW_LETTERS, WARMTH) if _fills_with_chance_repeats(instance) else (Odds(), 1.0)
        state = StandardState(instance, number, IN_A_TILING if options.no_overlap else odds)
        budget = Budget(options.max_entries, n_tokens, 1.0, dearest_entry(instance)) if options.max_entries else None
        return cls(state, warmth, warmth * (costs.tau / 2 + costs.character), n_tokens, budget)

    @classmethod
    def under_general_costs(cls, problem: Problem) -> "Annealer":
        assert problem.table is not None
        own, table, n_tokens = problem.n_document_pointers, problem.table, problem.n_document_rows
        entry = _typical(table.entry) / 2 + _typical(table.pointer[own:])
        pointer, most = _typical(table.pointer[:own]) or entry or 1.0, problem.program.budget
        budget = Budget(most, n_tokens, pointer, DEAREST_TOLL * pointer) if most else None
        return cls(GeneralState(problem), pointer, entry, n_tokens, budget)

    @property
    def cost(self) -> float:
        """Of the current dictionary; infinite while that is over the budget."""
        return self._state.cost if self._state.room >= 0 else math.inf

    @property
    def strings(self) -> Strings:
        """The current dictionary, without the one-token entries that a cover adds by itself."""
        return self._state.strings

    @property
    def work_done(self) -> int:
        return self._state.work_done

    def go_to(self, strings: Strings) -> None:
        """Make these strings the current dictionary. Call it before the first ``work``."""
        self._state.go_to(strings)
        if self._budget is not None:
            self._budget.guess_level(self._state.cost)

    def follow(self, strings: Strings, t: Array) -> None:
        """From now on also try the strings that a relaxation uses, each by its value t."""
        self._state.follow(strings, t)

    def work(self, amount: int, progress: float, to_beat: float, heat: float = 1.0) -> None:
        """Anneal at the temperature for a point of the schedule, from 0 to 1. ``heat`` scales its start."""
        record = -math.inf
        if self._n_tokens <= FEW_TOKENS and to_beat > -math.inf:
            record = to_beat if self._record is None else min(to_beat, self._record[0])
            record -= NOISE * abs(record)
        before = self.work_done
        self._state.anneal(self._temperature(progress, heat), amount, record, self._toll)
        if self.cost < record:
            self._record = self.cost, self.strings
        if self._budget is not None:
            self._budget.steer(self._state.room, self.work_done - before)

    def harvest(self, to_beat: float) -> Strings | None:
        """The best dictionary within the budget since the last harvest, if it is cheaper than this."""
        self._shed()
        record, self._record = self._record, None
        if record is not None and record[0] < min(to_beat, self.cost):
            return record[1]
        return self.strings if self.cost < to_beat else None

    @property
    def _toll(self) -> Toll:
        return Toll() if self._budget is None else self._budget.toll

    def _temperature(self, progress: float, heat: float) -> float:
        """From hot enough to cross the cost of a short entry, to cold enough to tell small costs apart."""
        ratio = (self._entry_cost + self._toll.level / 2) / self._pointer_cost
        hot = heat * self._pointer_cost * HOT * math.sqrt(max(1.0, ratio))
        cold = self._pointer_cost * COLD * min(1.0, max(math.sqrt(ratio), 0.2))
        return hot * (cold / hot) ** (progress / QUENCH_FROM) if progress < QUENCH_FROM else cold * QUENCH / COLD

    def _shed(self) -> None:
        """Get within the budget by the entries that save the least: quench, at a toll that rises until they go."""
        toll = self._toll
        for step in range(SHEDDING_ROUNDS):
            if self._budget is None or self._state.room >= 0:
                return
            toll = self._budget.limited(toll.level * (1.02 + 0.05 * step))
            work = SHEDDING_WORK * self._budget.n_entries + self._n_tokens
            self._state.anneal(self._temperature(1.0, 1.0), work, math.inf, toll)


def _fills_with_chance_repeats(instance: Instance) -> bool:
    """The letters are counted by the odds that two tokens are equal, so that a stray N does not matter."""
    shares = np.bincount(instance.index.text) / instance.n_tokens
    return instance.n_tokens > MANY_TOKENS and not instance.reaches_cap and FEW_LETTERS * float(shares @ shares) > 1


def _typical(costs: Array) -> float:
    finite = np.abs(costs[np.isfinite(costs)])
    return float(np.median(finite)) if len(finite) else 0.0
