"""The annealer's state under standard costs. It lists no candidate, so entries may have any length."""

from fractions import Fraction

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import look_up
from dracula_milp.problem.unlisted_cover import forced_among
from dracula_milp.search import moves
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
    TilePrices,
    empty_board,
)
from dracula_milp.search.budget import Toll
from dracula_milp.search.draws import NO_BUDGET, ROOM, WORK, new_state
from dracula_milp.search.odds import ONLY_DROPS, Odds
from dracula_milp.suffix.index import Strings

IN_USE = 0.001  # the t above which a relaxation is taken to use a string
PROHIBITIVE = 1e6  # times the dearest cost: the price of a forbidden token
MOST_UNITS = 1 << 20  # in an entry's pointer: alpha is rounded to such a fraction
DEAREST_BARE = 1 << 36  # so that a sum of such prices fits 63 bits


class StandardState:
    """Where pointers may overlap, a token that lies under no entry is taken to have a one-token entry.

    In a tiling that depends on the path, so there one-token entries are added and dropped like any other.
    """

    def __init__(self, instance: Instance, number: int, odds: Odds) -> None:
        self._instance, options, costs = instance, instance.options, instance.options.costs
        needs_program = not options.shallow and 0 < costs.character < costs.lam
        lam = np.inf if options.shallow else costs.lam
        shortest = 1 if options.no_overlap and not options.free_tokens else 2
        self._prices = Prices(costs.tau, lam, costs.character, LONGEST_EXACT if needs_program else 0, shortest)
        self._tiles = _tile_prices(instance) if options.no_overlap else None
        self._weight = instance.weights() if instance.documents.weights.max() > 1 else np.zeros(0, np.int32)
        self._is_given = instance.single_tokens(instance.required) & (shortest > 1)  # entries that no board holds
        self._single_cost = np.where(self._is_given, 0.0, costs.tau + costs.character)
        self._single_cost[instance.single_tokens(instance.forbidden)] = PROHIBITIVE * max(costs.tau, costs.lam, 1)
        self._fixed_cost = 0.0 if options.free_tokens else int(self._is_given.sum()) * (costs.tau + costs.character)
        self._counters = new_state(options.seed + (number << 64), N_COUNTERS)
        self._guidance = moves.Guidance(instance.forbidden_keys, *Strings.joined(), np.zeros(0, np.float32))
        self.cost, self.odds = np.inf, odds

    @property
    def work_done(self) -> int:
        return int(self._counters[WORK])

    @property
    def room(self) -> int:
        return int(self._counters[ROOM])

    @property
    def strings(self) -> Strings:
        entries = self._board.entries[: self._counters[N_ENTRIES]]
        return Strings(entries[:, ORIGIN], self._board.length[: len(entries)]).take(entries[:, STATE] != FREE)

    def go_to(self, strings: Strings) -> None:
        self._load(strings)
        if self._prices.shortest == 1 and self._tiles is not None and self.cost >= self._tiles.bare:
            self._load(Strings.joined(strings, self._instance.alphabet))

    def follow(self, strings: Strings, t: Array) -> None:
        used = (t > IN_USE) & (strings.length >= self._prices.shortest)
        rate = np.clip(3.0 * t[used], 0.03, 1.0).astype(np.float32)
        self._guidance = moves.Guidance(self._guidance.forbidden, *Strings.joined(strings.take(used)), rate)

    def anneal(self, temperature: float, work: int, record: float, toll: Toll) -> None:
        board, n_implied = self._board, self._n_implied() if toll.level else 0
        if toll.level:  # the moves do not count the implied entries, but weigh their toll as a cost
            board = board._replace(single_cost=self._single_cost + toll.level * ~self._is_given)
        odds = ONLY_DROPS if record == np.inf and self.room < 0 else self.odds
        make_moves = moves.make_moves_tiled if self._tiles else moves.make_moves
        self.cost += make_moves(board, self._guidance, temperature, work, record - self.cost, odds, toll)
        if toll.level:
            n_new = self._n_implied() - n_implied
            self.cost -= toll.level * n_new
            self._counters[ROOM] -= n_new
        if self._counters[FULL] > self._counters[N_ENTRIES]:  # laying it out anew costs about as much as was lost
            self.go_to(self.strings)

    def _load(self, strings: Strings) -> None:
        instance = self._instance
        vars(self).pop("_board", None)  # so that two are never held at once
        allowed = strings.take(~instance.is_forbidden(strings))
        lookup = look_up(instance.index, Strings.joined(allowed, instance.forced), self._prices.shortest)
        n_entries = 2 * len(lookup.length) + instance.n_tokens // 16 + 1024
        n_cells = 2 * int(lookup.length.sum(dtype=np.int64)) + instance.n_tokens // 2 + 8192
        prices = self._single_cost, self._prices, self._tiles
        self._board = empty_board(instance.index, self._weight, *prices, n_entries, n_cells, self._counters)
        self.cost = (moves.load_tiled if self._tiles else moves.load)(self._board, lookup) + self._fixed_cost
        self._board.entries[np.flatnonzero(forced_among(instance, lookup)), STATE] = FORCED
        n_held = len(lookup.length) - 1 + self._n_implied()
        self._counters[ROOM] = (instance.options.max_entries or NO_BUDGET) - n_held

    def _n_implied(self) -> int:
        """The one-token entries that the board does not hold."""
        return int(np.count_nonzero(self._is_given | (self._board.cells[self._board.bare : -1] > 0)))


def dearest_entry(instance: Instance) -> float:
    """More than an entry can cost or save."""
    costs = instance.options.costs
    return 2 * instance.corpus.n_tokens * max(costs.lam, 1.0) + costs.tau


def _tile_prices(instance: Instance) -> TilePrices:
    options, costs = instance.options, instance.options.costs
    bare = 1 if options.free_tokens else min(int(100 * dearest_entry(instance)), DEAREST_BARE)
    alpha = Fraction(costs.alpha).limit_denominator(MOST_UNITS)
    unit = 0.0 if options.shallow else costs.lam / alpha.denominator
    return TilePrices(bare, alpha.denominator, alpha.numerator, unit)
