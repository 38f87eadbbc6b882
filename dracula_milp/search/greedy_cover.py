"""The cost of a dictionary under standard costs, kept up to date as entries come and go.

With equal pointer costs the best cover of a document is greedy: from the first uncovered token, jump as
far as any entry over it reaches. A change redoes that chain only until it rejoins the old one. One-token
entries follow from the rest: each is paid for while some position lies under no longer entry.

Every change is logged, so that a refused move can be undone.
"""

import numpy as np

from dracula_milp.problem.jit import inlined
from dracula_milp.search.cover_state import LOG_SIZE, TOGGLED, VISITED, Cover


@inlined
def toggle(c: Cover, z: int, most: float) -> float:
    """Add or drop z, and return the change in cost. Past ``most`` it may give up with infinity: then undo."""
    adding = not c.held[z]
    c.held[z] = adding
    c.toggled[c.counters[TOGGLED]] = z
    c.counters[TOGGLED] += 1
    change = 0.0 if adding else -c.tau - _building_cost(c, z)
    change += _update_documents(c, z, np.inf if adding else most - change)
    if change > most and not adding:
        return np.inf
    for k in range(c.user_starts[z], c.user_starts[z] + c.user_count[z]):
        change += _update_entry_row(c, c.users[k], z)
        if change > most and not adding:
            return np.inf
    for k in range(c.counters[TOGGLED] - 1):  # entries added by this move are not yet listed as users
        user = c.toggled[k]
        if c.held[user] and c.length[user] > c.length[z]:
            change -= _building_cost(c, user)
            change += _build(c, user)
    if not adding:
        return change
    if change + c.tau + 2 * c.character > most:
        return np.inf
    return change + c.tau + _build(c, z)


@inlined
def undo(c: Cover) -> None:
    """Go back to the last commit."""
    cells, log = c.cells, c.log
    for k in range(c.counters[LOG_SIZE] - 2, -1, -2):
        cells[log[k]] = log[k + 1]
    for k in range(c.counters[TOGGLED]):
        c.held[c.toggled[k]] = not c.held[c.toggled[k]]
    c.counters[LOG_SIZE] = c.counters[TOGGLED] = 0


@inlined
def commit(c: Cover) -> None:
    """Make the move final. It must have toggled no candidate twice."""
    for k in range(c.counters[TOGGLED]):
        z = c.toggled[k]
        for row in range(c.entry_row[z], c.entry_row[z + 1]):
            for p in range(c.row_starts[row] + 1, c.row_starts[row + 1]):
                inner = c.source[p]
                slot = end = c.user_starts[inner] + c.user_count[inner]
                if c.held[z]:
                    c.users[slot] = row
                    c.user_count[inner] += 1
                else:
                    slot -= 1
                    while c.users[slot] != row:
                        slot -= 1
                    c.users[slot] = c.users[end - 1]
                    c.user_count[inner] -= 1
    c.counters[LOG_SIZE] = c.counters[TOGGLED] = 0


@inlined
def _put(c: Cover, cell: int, value: int) -> None:
    size = c.counters[LOG_SIZE]
    c.log[size], c.log[size + 1], c.cells[cell] = cell, c.cells[cell], value
    c.counters[LOG_SIZE] = size + 2


@inlined
def _longest_held(c: Cover, row: int, most: int) -> int:
    first = c.row_starts[row] - 1
    for size in range(most, 1, -1):
        if c.held[c.source[first + size]]:
            return size
    return 0


@inlined
def _update_row(c: Cover, row: int, z: int) -> bool:
    """Bring the longest entry at a row where z starts up to date, and say whether it changed."""
    size = c.length[z]
    if c.held[z] and c.cells[row] < size:
        _put(c, row, size)
    elif not c.held[z] and c.cells[row] == size:
        _put(c, row, _longest_held(c, row, size - 1))
    else:
        return False
    return True


@inlined
def _update_documents(c: Cover, z: int, most: float) -> float:
    cells, jump, chain = c.cells, c.jump, c.chain
    change, walker, last_changed, hops, end = 0.0, -1, -1, 0, c.place_starts[z + 1]
    for k in range(c.place_starts[z], end):
        at = int(c.places[k])
        if _update_row(c, at, z):
            while True:
                old, new = cells[jump + at], max(cells[jump + at - 1] - 1, cells[at] if at < len(c.text) else 0)
                if old == new:
                    break
                _put(c, jump + at, new)
                if old == 0 or new == 0:
                    token = c.text[at]
                    count = cells[c.bare + token] + (1 if new == 0 else -1)
                    _put(c, c.bare + token, count)
                    if count == (1 if new == 0 else 0):
                        change += c.single_cost[token] if new == 0 else -c.single_cost[token]
                if cells[chain + at]:
                    walker, last_changed = (at if walker < 0 else min(walker, at)), max(last_changed, at)
                at += 1
        # Jumps before the next occurrence are final, so the chain can be redone up to there.
        settled = c.places[k + 1] if k + 1 < end else len(c.text)
        while 0 <= walker < settled:
            landing, stops = walker + max(cells[jump + walker], 1), 0
            for skipped in range(walker + 1, landing):
                if cells[chain + skipped]:
                    _put(c, chain + skipped, 0)
                    stops -= 1
            rejoined = cells[chain + landing] != 0
            if not rejoined:
                _put(c, chain + landing, 1)
                stops += 1
            hops += 1
            change += stops * np.float64(c.weight[walker])
            walker = -1 if rejoined and landing > last_changed else landing
        if walker < 0 and change > most:
            end = k + 1
            break
    c.counters[VISITED] += end - c.place_starts[z] + c.user_count[z] + hops
    return change


@inlined
def _update_entry_row(c: Cover, row: int, z: int) -> float:
    user = c.row_entry[row]
    if not c.held[user] or not _update_row(c, row, z):
        return 0.0
    before = _building_cost(c, user)
    return _cover_entry(c, user) - before


@inlined
def _building_cost(c: Cover, z: int) -> float:
    return c.cells[c.built + 2 * z] * c.lam + c.cells[c.built + 2 * z + 1] * c.character


@inlined
def _build(c: Cover, z: int) -> float:
    for row in range(c.entry_row[z], c.entry_row[z + 1]):
        _put(c, row, _longest_held(c, row, c.row_starts[row + 1] - c.row_starts[row]))
    return _cover_entry(c, z)


@inlined
def _cover_entry(c: Cover, z: int) -> float:
    """The cheapest pointers for an entry, from its end backwards. A shorter rest never costs more."""
    first, size, counts, reach = c.entry_row[z], c.length[z], c.scratch, 0
    for i in range(size):
        counts[2 * i] = reach = max(reach, i + c.cells[first + i])
    counts[2 * size] = counts[2 * size + 1] = 0
    for i in range(size - 1, -1, -1):
        reach, entries, characters = counts[2 * i], counts[2 * i + 2], counts[2 * i + 3] + 1
        if reach > i + 1:
            other_entries, other_characters = counts[2 * reach] + 1, counts[2 * reach + 1]
            if (other_entries - entries) * c.lam + (other_characters - characters) * c.character < 0:
                entries, characters = other_entries, other_characters
        counts[2 * i], counts[2 * i + 1] = entries, characters
    _put(c, c.built + 2 * z, counts[0])
    _put(c, c.built + 2 * z + 1, counts[1])
    return _building_cost(c, z)
