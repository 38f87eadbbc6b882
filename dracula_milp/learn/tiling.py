"""A cheapest cut of new text into entries that do not overlap."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.learn.trie import Trie
from dracula_milp.problem.jit import Kernel


class Pieces(NamedTuple):
    length: Array
    price: Array
    prefix: Array  # the next shorter entry that fits wherever this one does, or -1


class Best(NamedTuple):
    """Item j is about the best tiling of a sequence's first j tokens."""

    n_bare: Array
    cost: Array
    last: Array  # its last entry, or -1


def tile_text(text: Sequences, trie: Trie, lengths: Array, prices: Array) -> tuple[Array, Array]:
    """Each piece's position and entry. As few tokens as possible are left bare, each with entry -1.

    Among equal tilings the last piece is as long as it can be, and so on leftwards.
    """
    longest, room = trie.longest(text), int(text.lengths.max(initial=0)) + 1
    taken, entry = np.zeros(len(longest), np.bool_), np.empty_like(longest)
    best = Best(np.zeros(room, np.int64), np.zeros(room), np.zeros(room, np.int32))
    _tile(longest, text.starts, Pieces(lengths, prices, trie.prefix), best, taken, entry)
    return np.flatnonzero(taken), entry[taken]


@Kernel
def _tile(longest: Array, starts: Array, pieces: Pieces, best: Best, taken: Array, entry: Array) -> None:
    for sequence in range(len(starts) - 1):
        base, size = starts[sequence], starts[sequence + 1] - starts[sequence]
        for j in range(1, size + 1):
            best.n_bare[j] = size + 1
        for i in range(size):
            piece = longest[base + i]
            while True:  # the entries that fit here, and last of all the bare token
                j, n_bare, cost = i + 1, best.n_bare[i] + 1, best.cost[i]
                if piece >= 0:
                    j, n_bare, cost = i + pieces.length[piece], best.n_bare[i], cost + pieces.price[piece]
                if n_bare < best.n_bare[j] or (n_bare == best.n_bare[j] and cost < best.cost[j]):
                    best.n_bare[j], best.cost[j], best.last[j] = n_bare, cost, piece
                if piece < 0:
                    break
                piece = pieces.prefix[piece]
        while size > 0:
            piece = best.last[size]
            size -= pieces.length[piece] if piece >= 0 else 1
            taken[base + size], entry[base + size] = True, piece
