"""The arrays in which the annealer keeps a dictionary and its greedy cover. greedy_repair.py changes them.

There is a cell for each token of the text, and after those a block of cells for each entry. A cell knows the
longest entry that starts at it and fits, how far the entries over it reach, and whether the greedy chain stops
at it. An entry's cells mirror one of its occurrences, and hang in a list from the cells of the text there, so one
visit to the occurrences of a string finds all its places.
"""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import inlined, wide
from dracula_milp.suffix.index import SuffixIndex

STOP, MIRRORED, REACH = 1, 2, 2  # a cell's two flags, and the shift of its reach past them
FIRST, ORIGIN, LOW, HIGH, STATE, NEXT_FREE = range(6)  # columns of Board.entries
FREE, HELD, FORCED = 0, 1, 2  # an entry's STATE
# Slots of Board.counters, after those of draws.py
LOG_SIZE, N_ENTRIES, N_CELLS, FULL, GONE_FROM, GONE_TO, N_HURT, CELL_TURN, BLOCK_TURN, ENTRY_TURN = range(3, 13)
N_COUNTERS = 13
MOST_HURT = 16
LONGEST_EXACT = 512  # a longer entry is costed along its greedy chain, even where characters are cheaper


class Prices(NamedTuple):
    tau: float
    lam: float  # infinite in the shallow model
    character: float
    exact_up_to: int  # entries of up to this length need a dynamic program; 0 if the greedy chain is exact


class Board(NamedTuple):
    suffixes: SuffixIndex
    weight: Array  # per position; empty if all are 1
    single_cost: Array  # of each token's own entry, which is paid while some position of it lies under no other
    prices: Prices
    cells: Array  # reach and flags; then from the next two offsets on, so that one log serves all three:
    longest: int  # per cell, the longest entry that starts there
    bare: int  # per token, the positions of it that lie under no entry
    link: Array  # per cell, the next that mirrors the same position, or 0
    owner: Array  # per cell past the text, its entry
    length: Array  # per entry
    entries: Array
    free: Array  # per size of block, the first of a list of free entries
    log: Array
    hurt: Array  # cells at which the last drop raised the cost
    scratch: Array
    counters: Array


def empty_board(
    index: SuffixIndex, weight: Array, single_cost: Array, prices: Prices, n_entries: int, n_cells: int, counters: Array
) -> Board:
    """Only the pages that are written take memory."""
    n_text = len(index.text)
    size = n_text + n_cells
    counters[LOG_SIZE:] = 0
    counters[N_ENTRIES], counters[N_CELLS] = 1, n_text
    return Board(
        index,
        weight,
        single_cost,
        prices,
        np.zeros(2 * size + len(single_cost) + 1, np.int32),  # the last stands for the cell before the first
        size,
        2 * size,
        np.zeros(size, np.int32),
        np.zeros(n_cells, np.int32),
        np.zeros(n_entries, np.int32),
        np.zeros((n_entries, 6), np.int32),
        np.zeros(256, np.int32),
        np.zeros(2 * min(max(16 * n_text, 1 << 12), 1 << 19), np.int32),
        np.zeros(MOST_HURT, np.int64),
        np.zeros(LONGEST_EXACT + 1),
        counters,
    )


@inlined
def block_size(length: int) -> tuple[int, int]:
    """The class of block that holds an entry of this length, and its cells: at most a quarter more."""
    shift = 0
    while (length - 1) >> shift >= 8:
        shift += 1
    units = ((length - 1) >> shift) + 1
    return 8 * shift + units, units << shift


@inlined
def spare_entry(b: Board, length: int) -> int:
    """A free entry with room for this length, left at the head of its list; 0 if the board is full."""
    size_class, size = block_size(length)
    if b.free[size_class] == 0:
        entry, first = b.counters[N_ENTRIES], b.counters[N_CELLS]
        if entry == len(b.length) or first + size > len(b.link):
            b.counters[FULL] += 1
            return 0
        for cell in range(first, first + size):
            b.owner[cell - len(b.suffixes.text)] = entry
        b.entries[entry, FIRST], b.free[size_class] = first, entry
        b.counters[N_ENTRIES], b.counters[N_CELLS] = entry + 1, first + size
    b.length[b.free[size_class]] = length
    return b.free[size_class]


@inlined
def hold(b: Board, entry: int) -> None:
    """Take a spare entry off its list, and hang its cells from the text."""
    b.free[block_size(b.length[entry])[0]], b.entries[entry, STATE] = b.entries[entry, NEXT_FREE], HELD
    first, origin = b.entries[entry, FIRST], b.entries[entry, ORIGIN]
    for i in range(b.length[entry]):
        b.link[first + i], b.link[origin + i] = b.link[origin + i], first + i
        b.cells[origin + i] |= MIRRORED


@inlined
def release(b: Board, entry: int) -> None:
    size_class = block_size(b.length[entry])[0]
    b.entries[entry, NEXT_FREE], b.entries[entry, STATE], b.free[size_class] = b.free[size_class], FREE, entry
    first, origin = b.entries[entry, FIRST], b.entries[entry, ORIGIN]
    for i in range(b.length[entry]):
        cell = origin + i
        while b.link[cell] != first + i:
            cell = b.link[cell]
        b.link[cell] = b.link[first + i]
        if b.link[origin + i] == 0:
            b.cells[origin + i] &= ~MIRRORED


@inlined
def parent_of(b: Board, entry: int) -> int:
    """The entry's longest proper prefix that is an entry."""
    return b.cells[b.longest + b.entries[entry, FIRST]]


@inlined
def hop(b: Board, cell: int) -> int:
    """How far the chain moves from a cell."""
    return max(b.cells[cell] >> REACH, 1)


@inlined
def bounds_of(b: Board, cell: int) -> tuple[int, int, int]:
    """The first cell and the end of the text or of the entry that a cell is in, and the position of that first."""
    n_text = len(b.suffixes.text)
    if cell < n_text:
        return 0, n_text, 0
    entry = b.owner[cell - n_text]
    first = wide(b.entries[entry, FIRST])
    return first, first + b.length[entry], wide(b.entries[entry, ORIGIN])
