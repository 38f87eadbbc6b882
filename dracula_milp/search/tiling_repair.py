"""The cost of a dictionary when pointers may not overlap, kept up to date as entries come and go.

A best tiling is a shortest path. Each cell holds its *step*: the cost of tiling from it to the end, less that from the
next cell. So a change is worked out leftwards only until no pointer spans a changed step. The entries that start at a
cell are its longest one and that entry's parents. Costs are whole numbers here, in the units of ``TilePrices``.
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
    Board,
    has_room,
    longest_within,
    next_place,
    note_hurt,
    parent_of,
    put,
)
from dracula_milp.search.draws import WORK, uniform

FARTHEST_SCAN = 12  # cells, after which a walk to the right is taken to be on a best tiling
LONGEST_FIRST = 0.7  # the odds of the longer of two pointers that are equally good


@inlined
def lay_out_text(b: Board) -> float:
    """Fill in the text's cells, and return the cost of its pointers."""
    n_text, reach, cost = len(b.suffixes.text), 0, 0
    for cell in range(n_text):
        reach = max(reach - 1, b.length[b.cells[b.longest + cell]])
        b.cells[cell] |= reach << REACH
    _fill_steps(b, 0, n_text)
    for cell in range(n_text):
        cost += b.cells[b.steps + cell] * (wide(b.weight[cell]) if len(b.weight) else 1)
    return np.float64(cost)


@inlined
def lay_out(b: Board, entry: int) -> None:
    """Fill an entry's cells from those of the text at its origin."""
    first, origin, size = wide(b.entries[entry, FIRST]), b.entries[entry, ORIGIN], wide(b.length[entry])
    reach = 0
    for i in range(size):
        inner = longest_within(b, origin + i, size - max(i, 1))
        reach = max(reach - 1, b.length[inner])
        b.cells[b.longest + first + i], b.cells[first + i] = inner, reach << REACH
    _fill_steps(b, first, first + size)


@inlined
def building_cost(b: Board, entry: int) -> float:
    if b.prices.lam == np.inf:
        return b.length[entry] * b.prices.character
    return _span(b, wide(b.entries[entry, FIRST]), wide(b.length[entry])) * b.tiles.unit


@inlined
def hop(b: Board, cell: int) -> int:
    """The length of the first pointer of a best tiling from a cell."""
    pointer, entry, choice = _pointer_price(b, cell), b.cells[b.longest + cell], 1
    while entry:
        if _span(b, cell, wide(b.length[entry])) == pointer:
            choice = wide(b.length[entry])
            if uniform(b.counters) < LONGEST_FIRST:
                break
        entry = parent_of(b, entry)
    return choice


@inlined
def pointer_start(b: Board, cell: int, first: int) -> int:
    """Where the pointer over a cell begins."""
    cell = start = max(cell, first)
    while start > max(first, cell - FARTHEST_SCAN) and b.cells[start - 1] >> REACH > 1:
        start -= 1
    end = start
    while end <= cell:
        start, end = end, end + hop(b, end) if end < cell else cell + 1
    return start


@inlined
def saving_at(b: Board, cell: int, size: int) -> float:
    """What a new pointer would save, if a best tiling had a boundary at its start."""
    return max(_span(b, cell, size) - _pointer_price(b, cell), 0) * _scale(b, cell)


@inlined
def likely_saving(b: Board, low: int, high: int, size: int, needed: float) -> float:
    """What a new string would save, if its occurrences did not meet; or anything less than is needed.

    Nothing is changed. A first look at all the places gives an upper bound, and a closer one lowers it place by place.
    """
    saving, n_places, order = 0.0, 0, b.suffixes.order
    until = b.counters[WORK] + 4 * len(b.log)  # in a run they all meet, and the look would take quadratic time
    for r in range(low, min(low + AHEAD, high)):
        prefetch(b.cells, b.steps + order[r])
    for r in range(low, high):
        ahead, cell = order[min(r + AHEAD, high - 1)], wide(order[r])
        prefetch(b.cells, ahead)
        prefetch(b.cells, b.steps + ahead)
        while cell >= 0:
            if b.counters[WORK] > until or n_places == len(b.pending):
                return 0.0
            most = saving_at(b, cell, size) if has_room(b, cell, size) else 0.0
            b.pending[n_places] = cell
            saving, n_places = saving + most, n_places + (most > 0)
            cell = next_place(b, cell)
    for k in range(n_places):
        if saving < needed or b.counters[WORK] > until:
            return 0.0
        cell = wide(b.pending[k])
        if b.cells[cell - 1] >> REACH > 1:
            saving -= saving_at(b, cell, size) + _retile(b, cell, size) * _scale(b, cell)
    return saving


@inlined
def toggle(b: Board, entry: int, adding: bool, most: float) -> float:
    """Let the others use a laid-out entry, or stop them, and return their change in cost. Past ``most``, give up.

    A change of a parent shows at many cells, so all the cells are changed before any tiling is repaired.
    """
    size, low, high = wide(b.length[entry]), b.entries[entry, LOW], b.entries[entry, HIGH]
    successor, n_places, change = entry if adding else parent_of(b, entry), 0, 0.0
    until = b.counters[WORK] + 8 * len(b.log)
    for r in range(low, high):
        ahead, cell = b.suffixes.order[min(r + AHEAD, high - 1)], wide(b.suffixes.order[r])
        prefetch(b.cells, ahead)
        prefetch(b.cells, b.longest + ahead)
        prefetch(b.cells, b.steps + ahead)
        while cell >= 0:
            if has_room(b, cell, size):
                if b.counters[LOG_SIZE] + 2 * size + 2 > len(b.log) or n_places == len(b.pending):
                    return np.inf
                present = b.cells[b.longest + cell]
                if b.length[present] < size if adding else present == entry:
                    put(b, b.longest + cell, successor)
                    _mend_reach(b, cell, size)
                gain, b.pending[n_places] = _span(b, cell, size) - _pointer_price(b, cell), cell
                n_places += (gain > 0 if adding else gain == 0) and _scale(b, cell) > 0
            cell = next_place(b, cell)
        if b.counters[WORK] > until:
            return np.inf
    for k in range(n_places):
        cell = wide(b.pending[k])
        rise = _retile(b, cell, 0)
        change += rise * _scale(b, cell)
        if rise > 0:
            note_hurt(b, cell)
        if change > most or b.counters[LOG_SIZE] == len(b.log) or b.counters[WORK] > until:
            return np.inf
    return change


@inlined
def _retile(b: Board, cell: int, imagined: int) -> int:
    """Repair the steps from a cell leftwards, and return the change in the cost of its whole document or entry.

    With the length of an ``imagined`` pointer at the cell, only say what that would change.
    """
    rest, top = b.rest, cell + max(b.cells[cell] >> REACH, imagined, 1)  # rest[k] is the cost from top - k on
    rest[0] = old = change = 0
    for k in range(1, top - cell):
        old += b.cells[b.steps + top - k]
        rest[k] = old
    at, last_changed = cell, top
    while True:
        k = top - at
        new = _cheapest(b, at, k)
        if imagined and at == cell:
            new = min(new, rest[k - imagined] + _pointer_price(b, at))
        rest[k], old = new, old + b.cells[b.steps + at]
        if new - old != change:
            change, last_changed = new - old, at
            if not imagined:
                if b.counters[LOG_SIZE] == len(b.log):
                    break
                put(b, b.steps + at, new - rest[k - 1])
        at -= 1
        if last_changed == top or at + (b.cells[at] >> REACH) <= last_changed:
            break
    b.counters[WORK] += PLACE_WORK + (top - cell) // 4 + 3 * (cell - at)
    return change


@inlined
def _fill_steps(b: Board, first: int, end: int) -> None:
    b.rest[0] = 0
    for k in range(1, end - first + 1):
        b.rest[k] = _cheapest(b, end - k, k)
        b.cells[b.steps + end - k] = b.rest[k] - b.rest[k - 1]
    b.counters[WORK] += 3 * (end - first)


@inlined
def _cheapest(b: Board, cell: int, k: int) -> int:
    """The cost from a cell on, where ``rest[k - n]`` is that from n cells further."""
    pointer, entry = _pointer_price(b, cell), b.cells[b.longest + cell]
    cost = b.rest[k - 1] + (b.tiles.bare if cell < len(b.suffixes.text) else b.tiles.character)
    while entry:
        cost, entry = min(cost, b.rest[k - b.length[entry]] + pointer), parent_of(b, entry)
    return cost


@inlined
def _mend_reach(b: Board, first: int, size: int) -> None:
    reach = b.cells[first - 1] >> REACH
    for cell in range(first, first + size):
        reach = max(reach - 1, b.length[b.cells[b.longest + cell]])
        if reach == b.cells[cell] >> REACH:
            break
        put(b, cell, reach << REACH | b.cells[cell] & MIRRORED)


@inlined
def _span(b: Board, cell: int, size: int) -> int:
    """The cost from a cell on, less that from ``size`` cells further."""
    cost = 0
    for at in range(b.steps + cell, b.steps + cell + size):
        cost += b.cells[at]
    b.counters[WORK] += 2 + size // 4
    return cost


@inlined
def _pointer_price(b: Board, cell: int) -> int:
    return 1 if cell < len(b.suffixes.text) else b.tiles.pointer


@inlined
def _scale(b: Board, cell: int) -> float:
    """What one unit costs at a cell."""
    if cell >= len(b.suffixes.text):
        return b.tiles.unit
    return np.float64(b.weight[cell]) if len(b.weight) else 1.0
