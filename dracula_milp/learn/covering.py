"""A cheapest cover of new text by entries, under the tie rule of ``problem.listed_cover``."""

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.learn.trie import Trie
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.listed_cover import cover
from dracula_milp.problem.program import Program


def cover_text(text: Sequences, trie: Trie, lengths: Array, prices: Array) -> tuple[Array, Array]:
    """Each pointer's position and entry. A token that no entry reaches gets a pointer of its own, with entry -1."""
    longest = trie.longest(text)
    position = np.flatnonzero(longest >= 0)
    ends = np.zeros(len(longest), np.int64)
    ends[position] = position + lengths[longest[position]]
    reach = np.maximum.accumulate(ends, out=ends)
    distinct_prices = np.unique(prices[np.isfinite(prices)])
    if len(distinct_prices) <= 1 and np.all(distinct_prices >= 0):
        taken = np.zeros(len(reach), np.bool_)
        _take_fewest(reach, taken)
        return np.flatnonzero(taken), longest[taken]
    position, entry = trie.with_prefixes(position, longest[position])
    bare = np.flatnonzero(reach <= np.arange(len(reach)))
    return _cheapest(
        text,
        np.concatenate([position, bare]),
        np.concatenate([entry, np.full(len(bare), -1)]),
        np.concatenate([lengths[entry], np.ones_like(bare)]),
        np.concatenate([prices[entry], np.zeros(len(bare))]),
    )


@Kernel
def _take_fewest(reach: Array, taken: Array) -> None:
    """At one price, only a position's longest entry matters: take the earliest over the last token, and so on."""
    end = len(reach)
    while end > 0:
        start = end - 1
        while start > 0 and reach[start - 1] >= end:
            start -= 1
        taken[start] = True
        end = start


def _cheapest(text: Sequences, position: Array, entry: Array, length: Array, cost: Array) -> tuple[Array, Array]:
    order = np.lexsort((length, position))
    program = Program(
        entry_cost=np.zeros(0),
        forced=np.zeros(0, np.bool_),
        module_starts=text.starts,
        module_entry=np.full(len(text), -1, np.int32),
        row=position[order].astype(np.int32),
        length=length[order].astype(np.int32),
        source=np.full(len(order), -1, np.int32),
        cost=cost[order],
    )
    used = order[cover(program, np.zeros(0, np.bool_))[0]]
    return position[used], entry[used]
