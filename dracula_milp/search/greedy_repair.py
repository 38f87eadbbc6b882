"""The cost of a dictionary under standard costs, kept up to date as entries come and go.

With equal pointer costs the best cover is greedy: from the first uncovered token, hop as far as any entry over it
reaches. A change redoes that chain only until it rejoins the old one. A move that would overfill the log costs
infinity.
"""

import numpy as np

from dracula_milp.problem.jit import inlined, prefetch, wide
from dracula_milp.search.board import (
    AHEAD,
    FIRST,
    HIGH,
    LOG_SIZE,
    LOW,
    MIRRORED,
    ORIGIN,
    PLACE_WORK,
    REACH,
    STOP,
    Board,
    has_room,
    longest_within,
    next_place,
    note_hurt,
    parent_of,
    put,
)
from dracula_milp.search.draws import WORK

FARTHEST_SCAN = 256  # cells
FARTHEST_LOOK = 24  # hops, after which an estimate stops waiting for two chains to join


@inlined
def lay_out_text(b: Board) -> float:
    """Fill in the text's cells, and return the cost of its pointers and of the one-token entries that it needs."""
    cost, reach, stop = 0.0, 0, 0
    for cell in range(len(b.suffixes.text)):
        reach, token = max(reach - 1, b.length[b.cells[b.longest + cell]]), b.suffixes.text[cell]
        b.cells[cell] |= reach << REACH | (STOP if cell == stop else 0)
        if cell == stop:
            stop, cost = stop + max(reach, 1), cost + (b.weight[cell] if len(b.weight) else 1)
        if reach == 0:
            cost += 0.0 if b.cells[b.bare + token] else b.single_cost[token]
            b.cells[b.bare + token] += 1
    return cost


@inlined
def lay_out(b: Board, entry: int) -> None:
    """Fill an entry's cells from those of the text at its origin."""
    first, origin, size = b.entries[entry, FIRST], b.entries[entry, ORIGIN], b.length[entry]
    reach = stop = 0
    for i in range(size):
        inner = longest_within(b, origin + i, size - max(i, 1))
        reach = max(reach - 1, b.length[inner])
        b.cells[b.longest + first + i], b.cells[first + i] = inner, reach << REACH | (STOP if i == stop else 0)
        if i == stop:
            stop += max(reach, 1)
    b.counters[WORK] += size


@inlined
def building_cost(b: Board, entry: int) -> float:
    first, size, prices = b.entries[entry, FIRST], b.length[entry], b.prices
    if size > prices.exact_up_to:
        cost, i = 0.0, 0
        while i < size:
            step = hop(b, first + i)
            cost, i = cost + min(prices.lam, step * prices.character), i + step
            b.counters[WORK] += 1
        return cost
    rest = b.scratch  # the cost from each token to the end
    rest[size] = 0.0
    for i in range(size - 1, -1, -1):
        rest[i] = min(rest[i + 1] + prices.character, rest[i + hop(b, first + i)] + prices.lam)
    b.counters[WORK] += size
    return rest[0]


@inlined
def hop(b: Board, cell: int) -> int:
    """How far the chain moves from a cell."""
    return max(b.cells[cell] >> REACH, 1)


@inlined
def pointer_start(b: Board, cell: int, first: int) -> int:
    """Where the entry that reaches furthest from a cell begins."""
    least = max(first, cell - FARTHEST_SCAN)
    while cell > least and hop(b, cell - 1) == hop(b, cell) + 1:
        cell -= 1
    return cell


@inlined
def stop_before(b: Board, cell: int, first: int) -> int:
    cell = max(cell, first)
    least = max(first, cell - FARTHEST_SCAN)
    while cell > least and not b.cells[cell] & STOP:
        cell -= 1
    return cell


@inlined
def likely_saving(b: Board, low: int, high: int, size: int, _needed: float) -> float:
    """What a new string would save in pointers, if its occurrences did not meet. Nothing is changed."""
    saving, order = 0.0, b.suffixes.order
    until = b.counters[WORK] + 4 * len(b.log)  # in a run they all meet, and the look would take quadratic time
    for r in range(low, min(low + AHEAD, high)):
        prefetch(b.cells, order[r])
    for r in range(low, high):
        prefetch(b.cells, order[min(r + AHEAD, high - 1)])
        if b.counters[WORK] > until:
            return 0.0
        cell = wide(order[r])
        while cell >= 0:
            if b.cells[cell] >> REACH < size and has_room(b, cell, size):
                saving += saving_at(b, cell, size)
            cell = next_place(b, cell)
    return saving


@inlined
def saving_at(b: Board, cell: int, size: int) -> float:
    old, new = cell, cell + size
    while old < new and not b.cells[old] & STOP:
        old += 1
    b.counters[WORK] += PLACE_WORK + (old - cell) // 4
    if old == new or old + hop(b, old) >= new:
        return 0.0
    most, each = _hop_prices(b, cell)
    saving, looks = -min(most, (new - old) * each), 0
    while old != new and looks < FARTHEST_LOOK:
        if old < new:
            step = hop(b, old)
            old, saving = old + step, saving + min(most, step * each)
        else:
            step = hop(b, new)
            new, saving, looks = new + step, saving - min(most, step * each), looks + 1
        b.counters[WORK] += 1
    return max(saving, 0.0)


@inlined
def toggle(b: Board, entry: int, adding: bool, most: float) -> float:
    """Let the others use a laid-out entry, or stop them, and return their change in cost. Past ``most``, give up."""
    size, low, high = wide(b.length[entry]), b.entries[entry, LOW], b.entries[entry, HIGH]
    successor, change, n_text = entry if adding else parent_of(b, entry), 0.0, len(b.suffixes.text)
    for r in range(low, min(low + AHEAD, high)):
        prefetch(b.cells, b.suffixes.order[r])
        prefetch(b.cells, b.longest + b.suffixes.order[r])
    for r in range(low, high):
        ahead, cell = b.suffixes.order[min(r + AHEAD, high - 1)], wide(b.suffixes.order[r])
        prefetch(b.cells, ahead)
        prefetch(b.cells, b.longest + ahead)
        while cell >= 0:
            present = b.cells[b.longest + cell]
            if (b.length[present] < size and has_room(b, cell, size)) if adding else present == entry:
                if b.counters[LOG_SIZE] + 4 * size + 2 > len(b.log):
                    return np.inf
                put(b, b.longest + cell, successor)
                reach = b.cells[cell] >> REACH
                if reach < size if adding else reach == size:
                    user = b.owner[cell - n_text] if cell >= n_text else 0
                    exact = user != 0 and b.length[user] <= b.prices.exact_up_to
                    before = building_cost(b, user) if exact else 0.0
                    rise = _extend(b, cell, size) if adding else _retract(b, cell, size)
                    if exact and rise < np.inf:
                        rise = building_cost(b, user) - before
                    change += rise
                    if rise > 0:
                        note_hurt(b, cell)
                        if change > most or rise == np.inf:
                            return np.inf
            cell = next_place(b, cell)
    return change


@inlined
def _hop_prices(b: Board, cell: int) -> tuple[float, float]:
    """A hop costs the first of these, or the second for each of its tokens if that is less."""
    if cell >= len(b.suffixes.text):
        return b.prices.lam, b.prices.character
    weight = np.float64(b.weight[cell]) if len(b.weight) else 1.0
    return weight, weight


@inlined
def _count_bare(b: Board, cell: int, step: int) -> float:
    token = b.suffixes.text[cell]
    count = b.cells[b.bare + token] + step
    put(b, b.bare + token, count)
    return step * b.single_cost[token] if count == max(step, 0) else 0.0


@inlined
def _extend(b: Board, cell: int, size: int) -> float:
    most, each = _hop_prices(b, cell)
    change, old, end, in_text = 0.0, -1, cell + size, cell < len(b.suffixes.text)
    while cell < end and b.cells[cell] >> REACH < end - cell:
        flags, reach = b.cells[cell] & (STOP | MIRRORED), b.cells[cell] >> REACH
        if reach == 0 and in_text:
            change += _count_bare(b, cell, -1)
        if flags & STOP:
            if old < 0:
                change += min(most, (end - cell) * each)
            else:
                flags ^= STOP
            old = cell + max(reach, 1)
            change -= min(most, (old - cell) * each)
        put(b, cell, (end - cell) << REACH | flags)
        cell += 1
    return change if old < 0 else change + _rejoin(b, old, end, most, each)


@inlined
def _retract(b: Board, cell: int, size: int) -> float:
    most, each = _hop_prices(b, cell)
    change, new, end, in_text = 0.0, -1, cell + size, cell < len(b.suffixes.text)
    reach = wide(b.cells[cell - 1] >> REACH)
    while cell < end:
        reach, flags = max(reach - 1, b.length[b.cells[b.longest + cell]]), b.cells[cell] & (STOP | MIRRORED)
        if reach >= end - cell:
            break
        if reach == 0 and in_text:
            change += _count_bare(b, cell, 1)
        if flags & STOP:
            new = cell + max(reach, 1)
            change += min(most, (new - cell) * each) - min(most, (end - cell) * each)
        put(b, cell, reach << REACH | flags)
        cell += 1
    return change if new < 0 else change + _rejoin(b, end, new, most, each)


@inlined
def _rejoin(b: Board, old: int, new: int, most: float, each: float) -> float:
    """Unmark the old chain and mark the new one, until they meet."""
    change = 0.0
    while old != new:
        if b.counters[LOG_SIZE] == len(b.log):
            return np.inf
        cell = min(old, new)
        step = hop(b, cell)
        put(b, cell, b.cells[cell] ^ STOP)
        if old < new:
            old, change = old + step, change - min(most, step * each)
        else:
            new, change = new + step, change + min(most, step * each)
    return change
