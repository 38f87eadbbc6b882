"""The arrays in which the annealer keeps a dictionary and its best cover. The functions of repair.py change them.

There is a cell for each token of the text, and after those a block of cells for each entry. A cell knows the
longest entry that starts at it and fits, how far the entries over it reach, and what the cover does there.
An entry's cells mirror one of its occurrences, and hang in a list from the cells of the text there, so one
visit to the occurrences of a string finds all its places. Every change is logged, so that a refused move can be undone.
"""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import inlined, wide
from dracula_milp.search.draws import WORK
from dracula_milp.suffix.index import SuffixIndex

STOP, MIRRORED, REACH = 1, 2, 2  # a cell's two flags, and the shift of its reach past them
FIRST, ORIGIN, LOW, HIGH, STATE, NEXT_FREE = range(6)  # columns of Board.entries
FREE, HELD, FORCED = 0, 1, 2  # an entry's STATE
# Slots of Board.counters, after those of draws.py
LOG_SIZE, N_ENTRIES, N_CELLS, FULL, GONE_FROM, GONE_TO, N_HURT, CELL_TURN, BLOCK_TURN, ENTRY_TURN = range(4, 14)
N_COUNTERS = 14
MOST_HURT = 16
PLACE_WORK = 4  # for a visit to an occurrence, beside one unit per cell
AHEAD = 6  # occurrences whose cells are fetched before they are needed
LONGEST_EXACT = 512  # a longer entry is costed along its greedy chain, even where characters are cheaper


class Prices(NamedTuple):
    tau: float
    lam: float  # infinite in the shallow model
    character: float
    exact_up_to: int  # entries of up to this length need a dynamic program; 0 if the greedy chain is exact
    shortest: int  # 1 where the moves add and drop one-token entries too, else 2


class TilePrices(NamedTuple):
    """For a tiling, in whole numbers. A document's pointer costs 1."""

    bare: int = 0  # a token of a document under no entry: prohibitive, unless tokens are free
    pointer: int = 0  # in an entry, in units
    character: int = 0
    unit: float = 0.0  # 0 if no pointer changes what an entry costs


class Board(NamedTuple):
    suffixes: SuffixIndex
    weight: Array  # per position; empty if all are 1
    single_cost: Array  # of each token's own entry, which is paid while some position of it lies under no other
    prices: Prices
    tiles: TilePrices
    cells: Array  # reach and flags; then from the next offsets on, so that one log serves them all:
    longest: int  # per cell, the longest entry that starts there
    steps: int  # per cell of a tiling, the cost from it on less that from the next
    bare: int  # per token, the positions of it that lie under no entry
    link: Array  # per cell, the next that mirrors the same position, or 0
    owner: Array  # per cell past the text, its entry
    length: Array  # per entry
    entries: Array
    free: Array  # per size of block, the first of a list of free entries
    log: Array
    hurt: Array  # cells at which the last drop raised the cost
    scratch: Array
    rest: Array  # room for the repair of a tiling: costs,
    pending: Array  # and the cells that wait for it
    counters: Array


class TiledBoard(Board):
    """A board for pointers that may not overlap."""


def empty_board(
    index: SuffixIndex,
    weight: Array,
    single_cost: Array,
    prices: Prices,
    tiles: TilePrices | None,
    n_entries: int,
    n_cells: int,
    counters: Array,
) -> Board:
    """Only the pages that are written take memory."""
    n_text = len(index.text)
    size, n_logged = n_text + n_cells, min(max(16 * n_text, 1 << 12), 1 << 19)
    bare, word = (3 * size, np.int64) if tiles else (2 * size, np.int32)  # a step may hold many prohibitive prices
    counters[LOG_SIZE:] = 0
    counters[N_ENTRIES], counters[N_CELLS] = 1, n_text
    return (TiledBoard if tiles else Board)(
        suffixes=index,
        weight=weight,
        single_cost=single_cost,
        prices=prices,
        tiles=tiles or TilePrices(),
        cells=np.zeros(bare + len(single_cost) + 1, word),  # the last stands for the cell before the first
        longest=size,
        steps=2 * size,
        bare=bare,
        link=np.zeros(size, np.int32),
        owner=np.zeros(n_cells, np.int32),
        length=np.zeros(n_entries, np.int32),
        entries=np.zeros((n_entries, 6), np.int32),
        free=np.zeros(256, np.int32),
        log=np.zeros(2 * n_logged, word),
        hurt=np.zeros(MOST_HURT, np.int64),
        scratch=np.zeros(LONGEST_EXACT + 1),
        rest=np.zeros(n_text + 1 if tiles else 0, np.int64),
        pending=np.zeros(n_logged if tiles else 0, np.int32),
        counters=counters,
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
def bounds_of(b: Board, cell: int) -> tuple[int, int, int]:
    """The first cell and the end of the text or of the entry that a cell is in, and the position of that first."""
    n_text = len(b.suffixes.text)
    if cell < n_text:
        return 0, n_text, 0
    entry = b.owner[cell - n_text]
    first = wide(b.entries[entry, FIRST])
    return first, first + b.length[entry], wide(b.entries[entry, ORIGIN])


@inlined
def undo(b: Board, log_size: int) -> None:
    for k in range(b.counters[LOG_SIZE] - 2, log_size - 2, -2):
        b.cells[b.log[k]] = b.log[k + 1]
    b.counters[WORK] += b.counters[LOG_SIZE] - log_size
    b.counters[LOG_SIZE] = log_size


@inlined
def put(b: Board, cell: int, value: int) -> None:
    size = b.counters[LOG_SIZE]
    b.log[size], b.log[size + 1], b.cells[cell] = cell, b.cells[cell], value
    b.counters[LOG_SIZE] = size + 2


@inlined
def next_place(b: Board, cell: int) -> int:
    """The next cell that mirrors the same position, or -1."""
    b.counters[WORK] += 2
    if cell < len(b.suffixes.text) and not b.cells[cell] & MIRRORED:
        return -1
    return wide(b.link[cell]) if b.link[cell] else -1


@inlined
def has_room(b: Board, cell: int, size: int) -> bool:
    """Whether a string that occurs here lies inside the cell's entry, and that entry is not on its way out."""
    if cell < len(b.suffixes.text):
        return True
    entry = b.owner[cell - len(b.suffixes.text)]
    gone = b.counters[GONE_FROM] <= cell < b.counters[GONE_TO]
    return cell + size <= b.entries[entry, FIRST] + b.length[entry] and not gone


@inlined
def longest_within(b: Board, cell: int, size: int) -> int:
    """The longest entry of at most this size that starts at a cell."""
    entry = wide(b.cells[b.longest + cell])
    while b.length[entry] > size:
        entry = wide(parent_of(b, entry))
        b.counters[WORK] += 1
    return entry


@inlined
def note_hurt(b: Board, cell: int) -> None:
    b.hurt[b.counters[N_HURT] % MOST_HURT] = cell
    b.counters[N_HURT] += 1
