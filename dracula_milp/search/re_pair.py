"""Re-Pair (Larsson and Moffat) in rounds, each merging all the pairs near the top count.

A pair is numbered when it first appears, which is in the round after the later of its symbols was made. So a round
looks up only the pairs beside the last round's merges, and a pair that occurs once is never looked at again.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.problem.jit import Kernel, inlined, wide
from dracula_milp.suffix.index import Strings

NEAR_THE_TOP = 0.75
MOST_ROUNDS = 400
NO_PAIR, NEW_PAIR = 0, 1  # numbers that no pair has. The sign of a pair's number is flipped where it does not count.
LEFT, RIGHT, NUMBER = range(3)  # columns of the hash table of new pairs


class Grammar(NamedTuple):
    """The symbols are the tokens, and then the rules, each a pair of symbols from earlier rounds."""

    strings: Strings  # of each symbol
    left: Array
    right: Array
    rounds: list[slice]  # of the rules
    line: Array  # the text, in symbols
    uses: Array  # of each symbol in the line, by the weight of its document

    def occurrences(self) -> Array:
        """Of each symbol, in the line and inside the rules that make it up."""
        count = self.uses.copy()
        for rules in reversed(self.rounds):
            self.pass_down(count, rules, count[rules])
        return count

    def pass_down(self, count: Array, rules: slice, amount: Array) -> None:
        """Add an amount for each of these rules to the count of both its symbols."""
        np.add.at(count, self.left[rules], amount)
        np.add.at(count, self.right[rules], amount)


class _Work(NamedTuple):
    line: Array
    pair: Array  # the number of the pair that starts at each symbol of the line
    origin: Array  # per symbol
    length: Array
    left: Array
    right: Array
    counts: Array  # per pair
    rule: Array


def re_pair(text: Array, limits: Sequence[Array], weight: Array, halted: Callable[[], bool]) -> Grammar:
    """Pair within each of the limits in turn, which give the longest rule at each position.

    When halted, return the rules so far.
    """
    size, n_symbols = len(text), int(text.max()) + 1
    per_symbol = np.zeros((4, n_symbols + size), np.int32)
    per_symbol[1, :n_symbols], line, rounds = 1, text.copy(), list[slice]()
    for limit in limits:
        work = _Work(line, np.full(size, NEW_PAIR, np.int32), *per_symbol, *np.zeros((2, 3 * size + 2), np.int32))
        n_pairs, most_new = NEW_PAIR + 1, min(size, n_symbols**2)
        while len(rounds) < MOST_ROUNDS and not halted():
            work.counts[:n_pairs] = 0
            table = np.zeros((most_new * 3 // 2 + 8, 3), np.int32)
            top, n_pairs = _count_pairs(work, size, n_pairs, limit, weight, table)
            if top < 2:
                break
            kept, n_now = _merge_pairs(work, size, n_symbols, max(int(top * NEAR_THE_TOP), 2))
            rounds.append(slice(n_symbols, n_now))
            size, n_symbols, most_new = kept, n_now, 2 * min(size - kept, (n_now - n_symbols) * n_now)
    origin, length, left, right = per_symbol[:, :n_symbols].copy()
    line = line[:size].copy()
    uses = np.bincount(line, weight[starts_of(length[line])[:-1]], n_symbols)
    return Grammar(Strings(origin, length), left, right, rounds, line, uses)


@Kernel
def _count_pairs(w: _Work, size: int, n_pairs: int, limit: Array, weight: Array, table: Array) -> tuple[int, int]:
    line, pairs, _, length, _, _, counts, _ = w  # numba would count a reference at each use of a field
    at = top = 0
    counted = NO_PAIR
    pairs[size - 1] = NO_PAIR
    for i in range(size - 1):
        pair, left = abs(wide(pairs[i])), wide(line[i])
        if pair == NEW_PAIR:
            right, pair = wide(line[i + 1]), NO_PAIR
            if length[left] + length[right] <= limit[at]:
                slot = _mixed((left * 0x5BD1E995 + right) % 0x7FFFFFFF) * len(table) >> 31
                while table[slot, NUMBER] and (table[slot, LEFT] != left or table[slot, RIGHT] != right):
                    slot = slot + 1 if slot + 1 < len(table) else 0
                if table[slot, NUMBER] == 0:
                    table[slot, LEFT], table[slot, RIGHT], table[slot, NUMBER] = left, right, n_pairs
                    n_pairs += 1
                pair = wide(table[slot, NUMBER])
        counted = -pair if pair == counted else pair  # in a run, every other pair counts
        pairs[i] = counted
        if counted > 0:
            counts[counted] += weight[at]
            top = max(top, counts[counted])
        at += length[left]
    return top, n_pairs


@Kernel
def _merge_pairs(w: _Work, size: int, n_symbols: int, least: int) -> tuple[int, int]:
    """Of overlapping pairs the commoner wins, then the higher hash, so that copies of a passage are cut alike."""
    line, pairs, origin, length, lefts, rights, counts, rule = w
    i = kept = at = 0
    before = -1
    while i < size:
        symbol, pair = wide(line[i]), wide(pairs[i])
        count = counts[abs(pair)]
        claim = after = -1
        if count >= least and pair > 0:
            following = max(wide(pairs[i + 1]), NO_PAIR)
            claim, after = wide(count) << 31 | _mixed(pair), wide(counts[following]) << 31 | _mixed(following)
        if claim > before and claim > after:
            if rule[pair] == 0:
                rule[pair], origin[n_symbols] = n_symbols, at
                lefts[n_symbols], rights[n_symbols] = symbol, line[i + 1]
                length[n_symbols] = length[symbol] + length[line[i + 1]]
                n_symbols += 1
            symbol, claim, i = wide(rule[pair]), after, i + 1
            pairs[max(kept - 1, 0)] = pairs[kept] = NEW_PAIR
        else:
            pairs[kept] = pair if count > 1 else NO_PAIR
        line[kept], before = symbol, claim
        i, kept, at = i + 1, kept + 1, at + length[symbol]
    return kept, n_symbols


@inlined
def _mixed(number: int) -> int:
    """A different 31-bit number for each."""
    number = number * 0x2C1B3C6D & 0x7FFFFFFF
    return (number ^ number >> 15) * 0x297A2D39 & 0x7FFFFFFF


KERNELS = (_count_pairs, _merge_pairs)
