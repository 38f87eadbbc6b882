"""The cheapest pointers for a dictionary under standard costs, with no candidate listed.

The tie rule is that of listed_cover.py, so the two give the same compression.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import total
from dracula_milp.core.options import Options
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.problem.compliance import standard_entry_costs
from dracula_milp.problem.forbidden_tokens import around_forbidden_tokens
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.lookup import Lookup, look_up, string_keys
from dracula_milp.problem.refusals import no_start_within
from dracula_milp.suffix.index import Strings


@dataclass(frozen=True, eq=False)
class Covering:
    """A compression of the canonical documents, numbered as a ``Compression`` is."""

    strings: Strings
    entry_pointers: Pointers
    document_pointers: Pointers
    cost: float

    def compression(self, instance: Instance) -> Compression:
        given, pointers = instance.documents.of_given, self.document_pointers
        if not np.array_equal(given, np.arange(len(instance.documents.weights))):
            # One more target, with no pointers, stands for every empty document.
            padded = replace(pointers, starts=np.append(pointers.starts, len(pointers)))
            pointers = padded.take(np.where(given < 0, len(instance.documents.weights), given))
        offset, source = pointers.offset.astype(np.int64), pointers.source.astype(np.int64)
        return Compression(
            instance.corpus,
            self.strings.spelled(instance.index.text),
            standard_entry_costs(instance.options, self.strings.length),
            self.entry_pointers,
            Pointers(pointers.starts, offset, source, np.ones(len(pointers))),
        )


class _Targets(NamedTuple):
    origin: Array
    length: Array
    entry: Array  # its number in the lookup, or 0 for a document


class _Found(NamedTuple):
    """The pointers of one target after another, and each target's from right to left."""

    offset: Array
    source: Array  # an entry of the lookup, or 0 for a single token
    n_pointers: Array  # per target
    used: Array  # per entry


class _Prices(NamedTuple):
    entry_pointer: float  # infinite in the shallow model
    character: float
    token: Array  # of a document's pointer to each single token: 1, or infinity where it is not at hand


def cover_strings(instance: Instance, strings: Strings) -> Covering | None:
    """Cover everything from these candidates, the required ones and single tokens, and keep the entries in use.

    Forbidden strings are left out. None if no compression then remains, or if it is over the budget.
    """
    strings = Strings.joined(strings.take(~instance.is_forbidden(strings)), instance.required)
    lookup, given = look_up(instance.index, strings), instance.single_tokens(strings)
    helped = _covering(instance, lookup, ~instance.single_tokens(instance.forbidden))
    if not instance.options.no_overlap or (helped and not (instance.single_tokens(helped.strings) & ~given).any()):
        return helped
    # A tiling may save a pointer with a single token whose entry costs more than that.
    return min(filter(None, (_covering(instance, lookup, given), helped)), key=lambda c: c.cost, default=None)


def _find_pointers(instance: Instance, lookup: Lookup, targets: _Targets, at_hand: Array) -> _Found | None:
    options, costs = instance.options, instance.options.costs
    room, longest = int(targets.length.sum(dtype=np.int64)), int(targets.length.max())
    counts, used = np.zeros_like(targets.entry), forced_among(instance, lookup)
    found = _Found(np.empty(room, np.int32), np.empty(room, np.int32), counts, used)
    prices = _Prices(np.inf if options.shallow else costs.lam, costs.character, np.where(at_hand, 1.0, np.inf))
    last = np.empty(longest + 1, np.int32)
    if options.no_overlap:
        tiled = tile_targets(lookup, targets, prices, found, instance.index.text, last, np.empty(longest + 1))
        return found if tiled else None
    fit, best = np.empty(longest, np.int32), np.empty(int(lookup.length.max()) + 1)
    cover_targets(lookup, targets, prices.entry_pointer, prices.character, found, fit, last, best)
    return found


def _covering(instance: Instance, lookup: Lookup, at_hand: Array) -> Covering | None:
    """``at_hand`` marks the single tokens that may be entries."""
    options, sequences = instance.options, instance.documents.sequences
    entries = np.argsort(lookup.length, kind="stable")[1:].astype(np.int32)
    strings = Strings(lookup.origin, lookup.length)
    places = Strings.joined(strings.take(entries), Strings(sequences.starts[:-1], sequences.lengths))
    own = np.concatenate([entries, np.zeros(len(sequences), np.int32)])
    # The kernels go backwards through all of it, so that users come before their sources.
    found = _find_pointers(instance, lookup, _Targets(*(a[::-1].copy() for a in (*places, own))), at_hand)
    if found is None:
        return None
    backwards = slice(int(found.n_pointers.sum(dtype=np.int64)) - 1, None, -1)
    counts, offset, source = found.n_pointers[::-1], found.offset[backwards].copy(), found.source[backwards]
    token, n_own = instance.index.text[np.repeat(places.origin, counts) + offset], int(counts[: len(entries)].sum())

    stands_alone, is_kept = instance.single_tokens(instance.required), found.used[entries]
    stands_alone[token[n_own:][source[n_own:] == 0]] = True
    tokens, kept = np.flatnonzero(stands_alone), entries[is_kept]
    n_entries = len(tokens) + len(kept)
    if not at_hand[tokens].all() or n_entries > (options.max_entries or n_entries):
        return None

    number = np.zeros(len(lookup.length), np.int32)
    number[kept] = np.arange(len(tokens), n_entries)
    token[:n_own] += n_entries
    token[n_own:] = (np.cumsum(stands_alone, dtype=np.int32) - 1)[token[n_own:]]
    source = np.where(source == 0, token, number[source])
    in_entries = _entry_pointers(options, tokens, counts[: len(entries)][is_kept], offset[:n_own], source[:n_own])
    ones = np.broadcast_to(1.0, len(source) - n_own)
    in_documents = Pointers(starts_of(counts[len(entries) :]), offset[n_own:], source[n_own:], ones)
    dictionary = Strings.joined(instance.alphabet.take(tokens), strings.take(kept))
    paid = np.concatenate([standard_entry_costs(options, dictionary.length), in_entries.cost])
    counted = zip(*(a.tolist() for a in np.unique(paid, return_counts=True)), strict=True)
    n_pasted = int(counts[len(entries) :] @ instance.documents.weights)
    return Covering(dictionary, in_entries, in_documents, total([*counted, (1.0, n_pasted)]))


def _entry_pointers(options: Options, tokens: Array, counts: Array, offset: Array, source: Array) -> Pointers:
    """The character of each one-token entry, and then the given pointers of the longer entries."""
    n_entries = len(tokens) + len(counts)
    source = np.concatenate([n_entries + tokens, source]).astype(np.int64)
    cost = np.where(source >= n_entries, options.costs.character, options.costs.lam)
    if options.free_tokens:
        cost[: len(tokens)] = 0.0
    starts = starts_of(np.concatenate([np.ones_like(tokens), counts]))
    return Pointers(starts, np.concatenate([np.zeros_like(tokens), offset]).astype(np.int64), source, cost)


def forced_among(instance: Instance, lookup: Lookup) -> Array:
    return np.isin(lookup.low.astype(np.int64) << 32 | lookup.length, string_keys(instance.index, instance.forced))


def over_forbidden_tokens(instance: Instance) -> Strings:
    """Short allowed strings with which single tokens make a compression. Raises InputError if there is none."""
    strings = around_forbidden_tokens(instance)
    budget = instance.options.max_entries
    tokens_suffice = not len(strings.origin) and not len(instance.forced.origin)
    if budget is not None and not tokens_suffice and cover_strings(instance, strings) is None:
        raise no_start_within(budget)
    return strings


@Kernel
def cover_targets(
    lookup: Lookup, targets: _Targets, lam: float, character: float, found: _Found, fit: Array, last: Array, best: Array
) -> None:
    """``fit[i]`` is the longest entry at token i, and ``last[j]`` where the pointer over token j - 1 starts.

    A character in place of an entry that starts at the same token is marked by a negative ``last``.
    """
    n_found = 0
    for target in range(len(targets.origin)):
        origin, size, own = targets.origin[target], targets.length[target], targets.entry[target]
        if own and not found.used[own]:
            continue
        for i in range(size):
            inner = lookup.longest[origin + i]
            while own and lookup.length[inner] > size - max(i, 1):
                inner = lookup.parent[inner]
            fit[i] = inner
        earliest, best[0] = 0, 0.0
        for j in range(1, size + 1):
            while earliest < j and earliest + lookup.length[fit[earliest]] < j:
                earliest += 1
            last[j] = earliest if earliest < j else -j
            if own:
                best[j] = best[j - 1] + character
                if earliest < j and best[earliest] + lam <= best[j]:
                    best[j] = best[earliest] + lam
                else:
                    last[j] = -j
        end = size
        while end:
            source = fit[last[end]] if last[end] >= 0 else 0
            end = last[end] if last[end] >= 0 else end - 1
            found.offset[n_found], found.source[n_found], found.used[source] = end, source, True
            found.n_pointers[target] += 1
            n_found += 1


@Kernel
def tile_targets(
    lookup: Lookup, targets: _Targets, prices: _Prices, found: _Found, text: Array, last: Array, best: Array
) -> bool:
    """Shortest paths, in which ``last[j]`` is the source of the pointer that ends at j. False if there is none."""
    n_found = 0
    for target in range(len(targets.origin)):
        origin, size, own = targets.origin[target], targets.length[target], targets.entry[target]
        if own and not found.used[own]:
            continue
        best[0] = 0.0
        for j in range(size):
            best[j + 1] = np.inf
        for i in range(size):
            pasted = best[i] + (prices.entry_pointer if own else 1.0)
            inner = lookup.longest[origin + i] if pasted < np.inf else 0
            while inner:
                end = i + lookup.length[inner]
                if (not own or lookup.length[inner] <= size - max(i, 1)) and pasted < best[end]:
                    best[end], last[end] = pasted, inner
                inner = lookup.parent[inner]
            alone = best[i] + (prices.character if own else prices.token[text[origin + i]])
            if alone < best[i + 1]:
                best[i + 1], last[i + 1] = alone, 0
        if best[size] == np.inf:
            return False
        end = size
        while end:
            source = last[end]
            end -= max(lookup.length[source], 1)
            found.offset[n_found], found.source[n_found], found.used[source] = end, source, True
            found.n_pointers[target] += 1
            n_found += 1
    return True
