"""Entries for periodic stretches of text, such as ``abcabcabc...``.

Re-Pair only doubles a period, and the annealer cannot move there, since each string overlaps itself at every period.
The best entries are a ladder: so many periods spelled out, and each further entry made of copies of the one before.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, owners
from dracula_milp.problem.instance import Instance
from dracula_milp.search.re_pair import Grammar
from dracula_milp.suffix.index import Strings

SHORTEST, FEWEST_PERIODS = 48, 3  # of a stretch
LEAST_SHARE = 0.05  # of the tokens: if fewer are periodic, one more start is not worth its cover
SCANNED_TOKENS, MOST_LADDERS = 40_000_000, 200  # each period takes a pass over the text
CHIEF_PERIODS = 3
MINOR = 8  # a stretch that is this many times shorter than the longest of its kind does not shape the ladder


def with_ladders(instance: Instance, grammar: Grammar, rules: Strings) -> Iterator[Strings]:
    """The rules, with ladders in place of those that span periods: for all periods, and for the chief ones alone.

    Where one period lies inside another, either may be the better one to build on.
    """
    kinds = [(period, kind) for period in _periods(grammar, instance.n_tokens) for kind in _stretches(instance, period)]
    kinds.sort(key=lambda found: -int(found[1].length.sum()))
    del kinds[MOST_LADDERS:]
    periods = list(dict.fromkeys(period for period, _ in kinds))
    alone = [[kind for kind in kinds if kind[0] == period] for period in periods[:CHIEF_PERIODS] if len(periods) > 1]
    for chosen in (kinds, *alone):
        if sum(int(kind.length.sum()) for _, kind in chosen) >= LEAST_SHARE * instance.n_tokens:
            yield _with_ladders_for(instance, chosen, rules)


def _with_ladders_for(instance: Instance, kinds: list[tuple[int, Strings]], rules: Strings) -> Strings:
    ladders, weight = [], instance.weights()
    for period, stretches in kinds:
        ladders.append(ladder := _ladder(instance, period, stretches, weight[stretches.origin]))
        # Shorter rules still serve shorter stretches, but in the deep model they would also crowd out the ladder.
        crowding = int(ladder.length.min()) if instance.options.shallow and len(ladder.origin) else period
        rules = rules.take(_overlap(rules, stretches) < max(crowding, 2))
    return Strings.joined(rules, *ladders)


def _periods(grammar: Grammar, n_tokens: int) -> list[int]:
    """The lengths of the symbols that Re-Pair met twice in a row, by the tokens that such squares span."""
    if not grammar.rounds:
        return []
    length, line = grammar.strings.length, grammar.line
    is_square = (grammar.left == grammar.right) & (length > 1)
    spanned = np.bincount(grammar.left[is_square], (grammar.occurrences() * length)[is_square], len(length))
    spanned += 2 * length * np.bincount(line[1:][line[1:] == line[:-1]], minlength=len(length))
    spanned[8 * length < SHORTEST] = 0
    root = np.arange(len(length))
    for rules in grammar.rounds:
        root[rules] = np.where(is_square[rules], root[grammar.left[rules]], root[rules])
    if spanned.sum() < LEAST_SHARE * n_tokens / 2:
        return []
    by_period = np.bincount(length[root], spanned)
    most = min(np.count_nonzero(by_period), max(SCANNED_TOKENS // n_tokens, 4), MOST_LADDERS)
    return np.argsort(-by_period, kind="stable")[:most].tolist()


def _stretches(instance: Instance, period: int) -> Iterator[Strings]:
    """The long stretches with this period, in kinds whose periods are rotations of each other."""
    text, document = instance.index.text, owners(instance.documents.sequences.starts)
    repeats = (text[period:] == text[:-period]) & (document[period:] == document[:-period])
    edges = np.flatnonzero(np.diff(repeats, prepend=False, append=False))
    found = Strings(edges[::2], edges[1::2] - edges[::2] + period)
    found = found.take(found.length >= max(SHORTEST, FEWEST_PERIODS * period))
    heads = text[found.origin[:, None] + np.arange(period + 1)].astype(np.float64)
    # A sum over neighbouring tokens is the same for every rotation, and seldom for anything else.
    kind = np.unique(np.round(1e6 * np.sin(heads[:, 1:] * 2**0.5 + heads[:, :-1])).sum(axis=1), return_inverse=True)[1]
    divisors = 1 + np.flatnonzero(period % np.arange(1, period) == 0)
    for number in np.argsort(-np.bincount(kind, found.length), kind="stable")[:MOST_LADDERS]:
        head = heads[np.argmax(kind == number), :period]
        if not any(np.array_equal(head[d:], head[:-d]) for d in divisors):  # else a shorter period has these
            yield found.take(kind == number)


def _overlap(strings: Strings, stretches: Strings) -> Array:
    """The tokens that each string shares with the last stretch that starts before its end."""
    ends = strings.origin + strings.length
    near = stretches.take(np.maximum(np.searchsorted(stretches.origin, ends) - 1, 0))
    return np.minimum(ends, near.origin + near.length) - np.maximum(strings.origin, near.origin)


def _ladder(instance: Instance, period: int, stretches: Strings, weight: Array) -> Strings:
    """The cheapest ladder. With overlaps, each of its entries ends as the longest stretch does, in part of a period."""
    options, costs, limit = instance.options, instance.options.costs, instance.index.limit
    origin, (most, rest) = stretches.origin[stretches.length.argmax()], divmod(int(stretches.length.max()), period)
    is_major = stretches.length * MINOR >= stretches.length.max()
    counts, which = np.unique(stretches.length[is_major] // period, return_inverse=True)
    copies_of_count, tail = np.bincount(which, weight[is_major]), 0 if options.no_overlap else rest
    small = np.arange(1, 2 * isqrt(most) + 1)
    sizes = np.unique(np.concatenate([small, most // small, -(-most // small)]))
    sizes = sizes[(sizes > 0) & (sizes <= counts[0]) & (sizes * period + tail <= limit[origin])]
    if not len(sizes):
        return Strings.joined()

    # The unfinished period is spelled once more, unless it is an entry too.
    as_entry = np.inf if options.shallow else costs.tau + 2 * costs.lam
    spelled = costs.tau + sizes * period * costs.character + min(rest * costs.character, as_entry)
    cost, below = _build(options, sizes, spelled)
    cost += _pointers(options, counts, sizes[:, None]) @ copies_of_count
    if rest and 2 * costs.tau + period * costs.character + (2 * counts + 1) @ copies_of_count < cost.min():
        return Strings(np.array([origin, origin + rest]), np.array([rest, period - rest]))
    lengths, step = [period] if options.no_overlap else [], int(cost.argmin())
    if as_entry < rest * costs.character:
        lengths.append(rest)
    while step >= 0:
        lengths.append(sizes[step] * period + tail)
        step = below[step]
    return Strings(np.full(len(lengths), origin), np.array(lengths))


def _build(options: Options, sizes: Array, spelled: Array) -> tuple[Array, Array]:
    """The least cost of an entry of each number of periods, and the size that it is then made of, or -1."""
    cost, below = spelled.copy(), np.full(len(sizes), -1)
    for k in range(0 if options.shallow else len(sizes) - 1):
        on_top = cost[k] + options.costs.tau + _pointers(options, sizes[k + 1 :], sizes[k]) * options.costs.lam
        better = k + 1 + np.flatnonzero(on_top < cost[k + 1 :])
        cost[better], below[better] = on_top[better - k - 1], k
    return cost, below


def _pointers(options: Options, total: Array, size: Array) -> Array:
    """To cover so many periods from an entry of ``size`` periods, and in a tiling from single periods too."""
    return total // size + total % size if options.no_overlap else -(-total // size)
