"""Strings worth trying, read off the chains. Each is a position of the text and a length."""

from dracula_milp.problem.jit import inlined, wide
from dracula_milp.search.board import (
    BLOCK_TURN,
    CELL_TURN,
    FIRST,
    FREE,
    MOST_HURT,
    N_ENTRIES,
    N_HURT,
    STATE,
    Board,
    bounds_of,
)
from dracula_milp.search.draws import below, uniform
from dracula_milp.search.odds import Odds
from dracula_milp.search.repair import hop, pointer_start, saving_at, stop_before


@inlined
def next_stop(b: Board) -> int:
    """Follow the chains of the text and of every entry in turn, which keeps to memory that was just read."""
    entry, cell = b.counters[BLOCK_TURN], b.counters[CELL_TURN]
    while True:
        end = len(b.suffixes.text) if entry == 0 else b.entries[entry, FIRST] + b.length[entry]
        if cell < end and (entry == 0 or b.entries[entry, STATE] != FREE):
            following = cell + hop(b, cell)
            if following < end or entry == 0:
                b.counters[BLOCK_TURN], b.counters[CELL_TURN] = entry, following
                return cell
        entry = entry + 1 if entry + 1 < b.counters[N_ENTRIES] else 0
        cell = wide(b.entries[entry, FIRST])


@inlined
def propose(b: Board, dropped: int, odds: Odds) -> tuple[int, int]:
    """A join of neighbouring pointers; or, after a drop, a string for one of the places that miss the entry."""
    if dropped and b.counters[N_HURT]:
        cell = b.hurt[below(min(b.counters[N_HURT], MOST_HURT), b.counters)]
    else:
        cell, dropped = next_stop(b), 0
    first, last, position = bounds_of(b, cell)
    if b.prices.shortest == 1 and uniform(b.counters) < odds.single:
        return position + cell - first + below(b.length[dropped], b.counters), 1
    vary = dropped != 0 and uniform(b.counters) < odds.vary
    if vary:
        start, end = _variant(b, cell, cell + b.length[dropped], first, last, odds)
    else:
        if dropped:
            cell = stop_before(b, cell + below(b.length[dropped] + 1, b.counters) - 1, first)
        start, end = _join(b, cell, first, last, odds)
    start = max(start, first)
    if start >= last:
        return 0, 0
    size = min(min(end, last) - start, b.suffixes.limit[position + start - first])
    if size < 2 or (not vary and uniform(b.counters) < odds.check and saving_at(b, start, size) <= 0):
        return 0, 0
    return position + start - first, size


@inlined
def _join(b: Board, stop: int, first: int, last: int, odds: Odds) -> tuple[int, int]:
    middle = end = stop + hop(b, stop)
    while end < last and (end == middle or uniform(b.counters) < odds.join_more):
        end += hop(b, end)
    draw = uniform(b.counters)
    if draw < odds.end_early and end > middle:
        end = middle + 1 + below(end - middle, b.counters)
    elif draw < odds.end_early + odds.end_late:
        end += _few(b)
    draw = uniform(b.counters)
    if draw < odds.start_at_pointer:
        return pointer_start(b, stop, first), end
    return (stop - _few(b) if draw < odds.start_at_pointer + odds.start_early else stop), end


@inlined
def _variant(b: Board, start: int, end: int, first: int, last: int, odds: Odds) -> tuple[int, int]:
    draw, shift = uniform(b.counters), _few(b) * (2 * below(2, b.counters) - 1)
    if draw < odds.move_end:
        return (start + shift, end) if below(2, b.counters) else (start, end + shift)
    if draw < odds.move_end + odds.shift:
        return start + shift, end + _few(b) * (1 if shift > 0 else -1)
    if draw < odds.move_end + odds.shift + odds.append:
        if shift > 0:
            return start, end + hop(b, min(end, last - 1))
        return pointer_start(b, max(start - 1, first), first), end
    if shift > 0:
        return start + max(b.length[b.cells[b.longest + start]], 1), end
    return start, pointer_start(b, end - 1, start)


@inlined
def _few(b: Board) -> int:
    count = 1
    while uniform(b.counters) < 0.45:
        count += 1
    return count
