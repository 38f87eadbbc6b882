"""Annealing moves under standard costs: add a string, drop an entry, or drop one and look for a replacement."""

from types import FunctionType
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined, wide
from dracula_milp.problem.lookup import Lookup
from dracula_milp.search.board import (
    ENTRY_TURN,
    FIRST,
    GONE_FROM,
    GONE_TO,
    HELD,
    HIGH,
    LOG_SIZE,
    LOW,
    N_ENTRIES,
    N_HURT,
    ORIGIN,
    STATE,
    Board,
    hold,
    longest_within,
    release,
    spare_entry,
    undo,
)
from dracula_milp.search.budget import Toll, toll_at
from dracula_milp.search.draws import NEXT, ROOM, WORK, allowance, uniform
from dracula_milp.search.odds import Odds
from dracula_milp.search.proposals import propose
from dracula_milp.search.repair import building_cost, lay_out, lay_out_text, likely_saving, toggle

TRY_WORK = 12
NOISE = 1e-9


class Guidance(NamedTuple):
    forbidden: Array  # the keys of strings, sorted
    origin: Array  # strings that a relaxation uses
    length: Array
    rate: Array  # how likely each is to be tried when its turn comes


@Kernel
def make_moves(
    b: Board, guidance: Guidance, temperature: float, work: int, enough: float, odds: Odds, toll: Toll
) -> float:
    """Return the change in cost, once the work is done, or the change is below ``enough`` within the budget.

    Drops and additions share one call of ``toggle``, which keeps the time to compile short.
    """
    total, until, counters = 0.0, b.counters[WORK] + work, b.counters
    while counters[WORK] < until and (total >= enough or counters[ROOM] < 0):
        allowed, change, tries, kept_log = allowance(temperature, counters), 0.0, 1, 0
        most_places = odds.places / uniform(counters)
        dropped = added = 0
        if uniform(counters) < odds.drop:
            dropped = _next_entry(b, most_places)
            tries = 0 if dropped == 0 else 1 + odds.tries if uniform(counters) < odds.replace else 1
            counters[WORK] += 2
        adding, accepted = dropped == 0, False
        # A drop gets its toll back, an addition pays it, and a replacement does both.
        most = allowed - toll_at(toll, counters[ROOM]) if adding else allowed + toll_at(toll, counters[ROOM] + 1)
        while tries and not accepted:
            tries -= 1
            counters[WORK] += TRY_WORK
            entry = dropped
            if adding:
                entry = added = _promising_entry(b, guidance, dropped, most - change, most_places, odds)
            if entry == 0:
                continue
            own = _own_cost(b, entry)
            if not adding:
                own, added, counters[N_HURT] = -own, 0, 0
                counters[GONE_FROM] = b.entries[entry, FIRST]
                counters[GONE_TO] = counters[GONE_FROM] + b.length[entry]
            step = own + toggle(b, entry, adding, np.inf if adding or tries else most - own)
            accepted = change + step <= most
            if accepted or not adding:
                change, kept_log, adding, most = change + step, counters[LOG_SIZE], True, allowed
                tries *= step < np.inf
            undo(b, kept_log)
        if accepted:
            total += change
            counters[WORK] += counters[LOG_SIZE]
            counters[LOG_SIZE] = 0
            if added:
                hold(b, added)
                counters[ROOM] -= 1
            if dropped:
                release(b, dropped)
                counters[ROOM] += 1
        undo(b, 0)
        counters[GONE_TO] = 0
    return total


@inlined
def _own_cost(b: Board, entry: int) -> float:
    return b.prices.tau + building_cost(b, entry)


@inlined
def _laid_out_cost(b: Board, entry: int) -> float:
    """numba compiles a function once for kernels and once for helpers, so the larger ones are reached through these."""
    lay_out(b, entry)
    return b.prices.tau + building_cost(b, entry)


@inlined
def _next_entry(b: Board, most_places: float) -> int:
    entry = b.counters[ENTRY_TURN] + 1 if b.counters[ENTRY_TURN] + 1 < b.counters[N_ENTRIES] else 0
    b.counters[ENTRY_TURN] = entry
    affordable = b.entries[entry, HIGH] - b.entries[entry, LOW] <= most_places
    return entry if b.entries[entry, STATE] == HELD and affordable else 0


@inlined
def _promising_entry(b: Board, guidance: Guidance, dropped: int, most: float, most_places: float, odds: Odds) -> int:
    """A new string, laid out in a spare entry, if a look that changes nothing says that it may pay; else 0."""
    if dropped == 0 and len(guidance.rate) and uniform(b.counters) < odds.guide:
        turn = b.counters[NEXT] = b.counters[NEXT] + 1 if b.counters[NEXT] + 1 < len(guidance.rate) else 0
        origin = wide(guidance.origin[turn])
        size = wide(guidance.length[turn]) if uniform(b.counters) < guidance.rate[turn] else 0
    else:
        origin, size = propose(b, dropped, odds)
    if size < b.prices.shortest or b.length[longest_within(b, origin, size)] == size:
        return 0
    low, high = _occurrences(b, origin, size, most_places)
    if high - low > most_places or _listed(guidance.forbidden, low << 32 | size):
        return 0
    if b.length[dropped] == size and b.entries[dropped, LOW] == low:
        return 0
    saving = np.inf
    if uniform(b.counters) > odds.blind:
        saving = _singles_at_stake(b, origin, size, high - low) + NOISE
        needed = b.prices.tau + min(size, 2) * b.prices.character - most
        saving += likely_saving(b, low, high, size, needed - saving)
        if saving < needed:
            return 0
    entry = spare_entry(b, size)
    if entry:
        b.entries[entry, ORIGIN], b.entries[entry, LOW], b.entries[entry, HIGH] = origin, low, high
        if _laid_out_cost(b, entry) - saving > most:
            return 0
    return entry


@inlined
def _occurrences(b: Board, origin: int, size: int, most: float) -> tuple[int, int]:
    """The string's run of suffixes, or more than ``most`` of it."""
    low = wide(b.suffixes.rank[origin])
    high, most_places = low + 1, wide(min(most, 1e9))
    while b.suffixes.shared[low] >= size and high - low <= most_places:
        low -= 1
    while b.suffixes.shared[high] >= size and high - low <= most_places:
        high += 1
    b.counters[WORK] += 4 + (high - low) // 4
    return low, high


@inlined
def _singles_at_stake(b: Board, origin: int, size: int, n_places: int) -> float:
    """The cost of the one-token entries that the string could make needless."""
    cost = 0.0
    for position in range(origin, origin + size):
        token = b.suffixes.text[position]
        if 0 < b.cells[b.bare + token] <= n_places:
            cost += b.single_cost[token]
    b.counters[WORK] += size // 4
    return cost


@inlined
def _listed(keys: Array, key: int) -> bool:
    low, high = 0, len(keys)
    while low < high:
        if keys[(low + high) // 2] < key:
            low = (low + high) // 2 + 1
        else:
            high = (low + high) // 2
    return low < len(keys) and keys[low] == key


@Kernel
def load(b: Board, lookup: Lookup) -> float:
    """Put a dictionary on an empty board, and return its cost. Its entries keep their numbers."""
    for cell in range(len(lookup.longest)):
        b.cells[b.longest + cell] = lookup.longest[cell]
    for entry in range(1, len(lookup.length)):
        spare_entry(b, wide(lookup.length[entry]))
        b.entries[entry, ORIGIN] = lookup.origin[entry]
        b.entries[entry, LOW], b.entries[entry, HIGH] = lookup.low[entry], lookup.high[entry]
        b.cells[b.longest + b.entries[entry, FIRST]] = lookup.parent[entry]
        hold(b, entry)
    cost = lay_out_text(b)
    for entry in range(1, len(lookup.length)):
        cost += _laid_out_cost(b, entry)
    return cost


def _for_tilings(kernel: Kernel) -> Kernel:
    """The same source as a kernel of its own, so that its code for a ``TiledBoard`` is compiled and kept apart."""
    return Kernel(FunctionType(kernel.plain.__code__, globals(), f"{kernel.plain.__name__}_tiled"))


make_moves_tiled, load_tiled = _for_tilings(make_moves), _for_tilings(load)
