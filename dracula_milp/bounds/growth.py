"""A bound from lengths alone: a target of j pointers is at most j times as long as its longest source."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from dracula_milp.core.costs import decimal
from dracula_milp.core.options import Options
from dracula_milp.core.rules import ValidUnder
from dracula_milp.problem.canonical import CanonicalDocuments

VALID = ValidUnder("cap", "shallow", "forced", "forbidden", "no_overlap", "free_tokens", "max_entries")


def growth_bound(documents: CanonicalDocuments, options: Options) -> Fraction:
    """No compression costs less under standard costs. docs/first-use.md has the proof."""
    costs, free_tokens = options.costs, options.free_tokens
    prices = decimal(costs.tau), decimal(costs.lam), decimal(costs.character)
    one = math.lcm(*(price.denominator for price in prices))
    tau, lam, character = (int(price * one) for price in prices)

    @cache
    def entry(length: int) -> int:
        """The least cost of an entry at least this long, with the chain of longest sources under it."""
        if length == 1 and free_tokens:
            return 0
        best = length * character
        for n_pointers, source in _splits(length):
            if (own := lam + (n_pointers - 1) * character) >= best:
                break
            best = min(best, own + entry(source))
        return tau + best

    lengths, weights = documents.sequences.lengths, documents.weights
    longest = int(np.lexsort((weights, lengths))[-1])
    length, price = int(lengths[longest]), int(weights[longest]) * one
    chain = entry(length)
    for n_pointers, source in _splits(length):
        if (further := (n_pointers - 1) * price) >= chain:
            break
        chain = min(chain, further + entry(source))
    alphabet = tau + character * int(np.count_nonzero(np.bincount(documents.sequences.values)))
    return int(weights.sum()) + Fraction(chain if free_tokens else max(chain, alphabet), one)


def _splits(length: int) -> Iterator[tuple[int, int]]:
    """For each length that the longest of two or more pointers may need, the fewest pointers that suffice."""
    source = length
    while source > 1:
        n_pointers = -(-length // (source - 1))
        source = -(-length // n_pointers)
        yield n_pointers, source
