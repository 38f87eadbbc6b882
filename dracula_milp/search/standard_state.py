"""The annealer's walk under standard costs. It lists no candidate, so entries may have any length."""

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import look_up
from dracula_milp.problem.unlisted_cover import forced_among
from dracula_milp.search.board import (
    FORCED,
    FREE,
    FULL,
    LONGEST_EXACT,
    N_COUNTERS,
    N_ENTRIES,
    ORIGIN,
    STATE,
    Prices,
    empty_board,
)
from dracula_milp.search.draws import WORK, new_state
from dracula_milp.search.moves import Guidance, load, make_moves
from dracula_milp.search.odds import Odds
from dracula_milp.suffix.index import Strings

IN_USE = 0.001  # the t above which a relaxation is taken to use a string
PROHIBITIVE = 1e6  # times the dearest cost: the price of a forbidden token


class StandardState:
    def __init__(self, instance: Instance, number: int, odds: Odds) -> None:
        self._instance, options, costs = instance, instance.options, instance.options.costs
        needs_program = not options.shallow and 0 < costs.character < costs.lam
        lam = np.inf if options.shallow else costs.lam
        self._prices = Prices(costs.tau, lam, costs.character, LONGEST_EXACT if needs_program else 0)
        self._weight = instance.weights() if instance.documents.weights.max() > 1 else np.zeros(0, np.int32)
        forced = instance.single_tokens(instance.forced)
        self._single_cost = np.where(forced, 0.0, costs.tau + costs.character)
        self._single_cost[instance.single_tokens(instance.forbidden)] = PROHIBITIVE * max(costs.tau, costs.lam, 1)
        self._fixed_cost = int(forced.sum()) * (costs.tau + costs.character)
        self._counters = new_state(options.seed + (number << 64), N_COUNTERS)
        self._guidance = Guidance(instance.forbidden_keys, *Strings.joined(), np.zeros(0, np.float32))
        self.cost, self.odds = np.inf, odds

    @property
    def work_done(self) -> int:
        return int(self._counters[WORK])

    @property
    def strings(self) -> Strings:
        """The entries of two tokens or more."""
        entries = self._board.entries[: self._counters[N_ENTRIES]]
        return Strings(entries[:, ORIGIN], self._board.length[: len(entries)]).take(entries[:, STATE] != FREE)

    def go_to(self, strings: Strings) -> None:
        instance = self._instance
        vars(self).pop("_board", None)  # so that two are never held at once
        allowed = strings.take(~instance.is_forbidden(strings))
        lookup = look_up(instance.index, Strings.joined(allowed, instance.forced))
        n_entries = 2 * len(lookup.length) + instance.n_tokens // 16 + 1024
        n_cells = 2 * int(lookup.length.sum(dtype=np.int64)) + instance.n_tokens // 2 + 8192
        self._board = empty_board(
            instance.index, self._weight, self._single_cost, self._prices, n_entries, n_cells, self._counters
        )
        self.cost = load(self._board, lookup) + self._fixed_cost
        self._board.entries[np.flatnonzero(forced_among(instance, lookup)), STATE] = FORCED

    def follow(self, strings: Strings, t: Array) -> None:
        """From now on also try the strings that a relaxation uses."""
        used = (t > IN_USE) & (strings.length > 1)
        rate = np.clip(3.0 * t[used], 0.03, 1.0).astype(np.float32)
        self._guidance = Guidance(self._guidance.forbidden, *Strings.joined(strings.take(used)), rate)

    def anneal(self, temperature: float, work: int, record: float = -np.inf) -> None:
        """Stop early at a cost below ``record``."""
        self.cost += make_moves(self._board, self._guidance, temperature, work, record - self.cost, self.odds)
        if self._counters[FULL] > self._counters[N_ENTRIES]:  # laying it out anew costs about as much as was lost
            self.go_to(self.strings)
