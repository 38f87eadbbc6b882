"""A greedy start: Re-Pair (Larsson and Moffat) in rounds, each merging all the pairs near the top count."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, wide
from dracula_milp.suffix.index import Strings, SuffixIndex

NEAR_THE_TOP = 0.75
MOST_ROUNDS = 400
LEFT, RIGHT, COUNT, SYMBOL = 0, 1, 2, 3  # columns of the hash table of pairs


class Grammar(NamedTuple):
    line: Array  # the text so far, in symbols
    slot: Array  # of the pair that starts at each symbol of the line, or -1 if it is no candidate
    origin: Array  # of each symbol; the tokens come first
    length: Array
    uses: Array  # in the rules


def paired_strings(index: SuffixIndex, weight: Array, halted: Callable[[], bool] = lambda: False) -> Strings:
    """The rules that are used more than once. Their lengths add up to at most twice the text's."""
    size, n_tokens = len(index.text), int(index.text.max()) + 1
    n_symbols, most = n_tokens, n_tokens + size
    grammar = Grammar(index.text.copy(), np.empty(size, np.int32), *(np.zeros(most, np.int32) for _ in range(3)))
    grammar.length[:n_tokens] = 1
    for _ in range(MOST_ROUNDS):
        if halted():
            break
        table = np.zeros((min(size, n_symbols**2) * 5 // 4 + 8, 4), np.int32)
        top = _count_pairs(grammar, size, index.limit, weight, table)
        if top < 2:
            break
        size, n_symbols = _merge_pairs(grammar, size, n_symbols, weight, table, max(int(top * NEAR_THE_TOP), 2))
    uses = grammar.uses[:n_symbols] + np.bincount(grammar.line[:size], minlength=n_symbols)
    uses[:n_tokens] = 0
    return Strings(grammar.origin[:n_symbols], grammar.length[:n_symbols]).take(uses > 1)


@Kernel
def _count_pairs(g: Grammar, size: int, limit: Array, weight: Array, table: Array) -> int:
    at = top = 0
    for i in range(size - 1):
        left, right, slot = wide(g.line[i]), wide(g.line[i + 1]), -1
        if g.length[left] + g.length[right] <= limit[at]:
            mixed = (left * 0x5BD1E995 + right) % 0x7FFFFFFF * 0x2C1B3C6D & 0x7FFFFFFF
            slot = mixed * len(table) >> 31
            while table[slot, COUNT] and (table[slot, LEFT] != left or table[slot, RIGHT] != right):
                slot = slot + 1 if slot + 1 < len(table) else 0
            table[slot, LEFT], table[slot, RIGHT] = left, right
            if i > 0 and g.slot[i - 1] == slot:  # in a run, every other pair counts
                slot = -1
            else:
                table[slot, COUNT] += weight[at]
                top = max(top, table[slot, COUNT])
        g.slot[i] = slot
        at += g.length[left]
    g.slot[size - 1] = -1
    return top


@Kernel
def _merge_pairs(g: Grammar, size: int, n_symbols: int, weight: Array, table: Array, least: int) -> tuple[int, int]:
    """Of overlapping pairs the commoner wins, then the higher slot, so that copies of a passage are cut alike."""
    i = kept = at = 0
    before = -1
    while i < size:
        symbol, slot = g.line[i], g.slot[i]
        claim = after = -1
        if slot >= 0 and table[slot, COUNT] >= least:
            claim = wide(table[slot, COUNT]) << 31 | slot
            if g.slot[i + 1] >= 0:
                after = wide(table[g.slot[i + 1], COUNT]) << 31 | g.slot[i + 1]
        if claim > before and claim > after:
            if table[slot, SYMBOL] == 0:
                table[slot, SYMBOL], g.origin[n_symbols] = n_symbols, at
                g.length[n_symbols] = g.length[symbol] + g.length[g.line[i + 1]]
                g.uses[symbol] += 1
                g.uses[g.line[i + 1]] += 1
                n_symbols += 1
            symbol, claim = table[slot, SYMBOL], after
            if weight[at] > 1:  # a merged document uses it more than once
                g.uses[symbol] += 1
            i += 1
        g.line[kept], before = symbol, claim
        i, kept, at = i + 1, kept + 1, at + g.length[symbol]
    return kept, n_symbols


KERNELS = (_count_pairs, _merge_pairs)
