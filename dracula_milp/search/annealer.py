"""Simulated annealing over dictionaries: the temperatures, and the best dictionary that it passes."""

import math
from typing import Protocol

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem
from dracula_milp.search.general_walk import GeneralState
from dracula_milp.search.odds import OVER_FEW_LETTERS, Odds
from dracula_milp.search.standard_state import StandardState
from dracula_milp.suffix.index import Strings

HOT, COLD, QUENCH = 0.4, 0.11, 0.01  # at unit costs
QUENCH_FROM = 0.97
FEW_LETTERS, MANY_TOKENS, WARMTH = 6, 100_000, 1.35  # such text, DNA above all, sets at a higher temperature
FEW_TOKENS = 20_000  # up to here a cooling can pass its best dictionary and lose it, so every record is kept
NOISE = 1e-9  # relative


class State(Protocol):
    """The current dictionary, and the moves that change it."""

    cost: float

    @property
    def work_done(self) -> int: ...

    @property
    def strings(self) -> Strings: ...

    def go_to(self, strings: Strings) -> None: ...

    def follow(self, strings: Strings, t: Array) -> None: ...

    def anneal(self, temperature: float, work: int, record: float) -> None: ...


class Annealer:
    def __init__(self, state: State, pointer_cost: float, entry_cost: float, n_tokens: int) -> None:
        """Hot enough to cross the cost of a short entry, and cold enough to tell small costs apart."""
        self._state, self._keeps_records = state, n_tokens <= FEW_TOKENS
        ratio = entry_cost / pointer_cost
        self._hot = pointer_cost * HOT * math.sqrt(max(1.0, ratio))
        self._cold = pointer_cost * COLD * min(1.0, max(math.sqrt(ratio), 0.2))
        self._record: tuple[float, Strings] | None = None

    @classmethod
    def under_standard_costs(cls, instance: Instance, number: int = 0) -> "Annealer":
        """Annealers of different numbers draw differently from one seed."""
        costs = instance.options.costs
        odds, warmth = (OVER_FEW_LETTERS, WARMTH) if _fills_with_chance_repeats(instance) else (Odds(), 1.0)
        state = StandardState(instance, number, odds)
        return cls(state, warmth, warmth * (costs.tau / 2 + costs.character), instance.n_tokens)

    @classmethod
    def under_general_costs(cls, problem: Problem) -> "Annealer":
        assert problem.table is not None
        own, table = problem.n_document_pointers, problem.table
        entry = _typical(table.entry) / 2 + _typical(table.pointer[own:])
        return cls(GeneralState(problem), _typical(table.pointer[:own]) or entry or 1.0, entry, problem.n_document_rows)

    @property
    def walk(self) -> State:
        return self._state

    @property
    def cost(self) -> float:
        """Of the current dictionary."""
        return self._state.cost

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

    def follow(self, strings: Strings, t: Array) -> None:
        """From now on also try the strings that a relaxation uses, each by its value t."""
        self._state.follow(strings, t)

    def work(self, amount: int, progress: float, to_beat: float, heat: float = 1.0) -> None:
        """Anneal at the temperature for a point of the schedule, from 0 to 1. ``heat`` scales its start."""
        hot = heat * self._hot
        cooled = hot * (self._cold / hot) ** (progress / QUENCH_FROM)
        temperature = cooled if progress < QUENCH_FROM else self._cold * QUENCH / COLD
        record = -math.inf
        if self._keeps_records and to_beat > -math.inf:
            record = to_beat if self._record is None else min(to_beat, self._record[0])
            record -= NOISE * abs(record)
        self._state.anneal(temperature, amount, record)
        if self._state.cost < record:
            self._record = self._state.cost, self._state.strings

    def harvest(self, to_beat: float) -> Strings | None:
        """The best dictionary since the last harvest, if it is cheaper than this."""
        record, self._record = self._record, None
        if record is not None and record[0] < min(to_beat, self._state.cost):
            return record[1]
        return self._state.strings if self._state.cost < to_beat else None


def _fills_with_chance_repeats(instance: Instance) -> bool:
    """The letters are counted by the odds that two tokens are equal, so that a stray N does not matter."""
    shares = np.bincount(instance.index.text) / instance.n_tokens
    return instance.n_tokens > MANY_TOKENS and not instance.reaches_cap and FEW_LETTERS * float(shares @ shares) > 1


def _typical(costs: Array) -> float:
    finite = np.abs(costs[np.isfinite(costs)])
    return float(np.median(finite)) if len(finite) else 0.0
