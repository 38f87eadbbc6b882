"""The cheapest pointers for a dictionary under standard costs, with no candidate listed.

The tie rule is that of listed_cover.py, so the two give the same compression.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import total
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
        # One more target, with no pointers, stands for every empty document.
        padded = Pointers(np.append(pointers.starts, len(pointers)), pointers.offset, pointers.source, pointers.cost)
        return Compression(
            instance.corpus,
            self.strings.spelled(instance.index.text),
            standard_entry_costs(instance.options, self.strings.length),
            self.entry_pointers,
            padded.take(np.where(given < 0, len(instance.documents.weights), given)),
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
    index, documents, options, costs = instance.index, instance.documents, instance.options, instance.options.costs
    entries = np.argsort(lookup.length, kind="stable")[:0:-1].astype(np.int32)  # users come before their sources
    n_documents, in_text = len(documents.weights), Strings(documents.sequences.starts[:-1], documents.sequences.lengths)
    places = Strings.joined(in_text, Strings(lookup.origin, lookup.length).take(entries))
    targets = _Targets(*places, np.concatenate([np.zeros(n_documents, np.int32), entries]))
    if (found := _find_pointers(instance, lookup, targets, at_hand)) is None:
        return None

    backwards = slice(int(found.n_pointers.sum(dtype=np.int64)) - 1, None, -1)
    counts, offset, source = found.n_pointers[::-1], found.offset[backwards], found.source[backwards].astype(np.int64)
    position, n_own = np.repeat(targets.origin[::-1], counts) + offset, int(counts[: len(entries)].sum())
    bare = Strings(position[n_own:], np.ones_like(position[n_own:])).take(source[n_own:] == 0)
    bare = Strings.joined(bare, instance.required.take(instance.required.length == 1))
    tokens, first = np.unique(index.text[bare.origin], return_index=True)
    kept = entries[::-1][found.used[entries[::-1]]]
    if not at_hand[tokens].all() or len(tokens) + len(kept) > (options.max_entries or np.inf):
        return None

    n_entries, number = len(tokens) + len(kept), np.zeros(len(lookup.length), np.int64)
    number[kept] = np.arange(len(tokens), n_entries)
    single = index.text[position].astype(np.int64)
    single[:n_own] += n_entries
    single[n_own:] = np.searchsorted(tokens, single[n_own:])
    source = np.where(source == 0, single, number[source])

    own_counts = np.concatenate([np.ones_like(tokens), counts[: len(entries)][found.used[entries[::-1]]]])
    own_offset = np.concatenate([np.zeros_like(tokens), offset[:n_own]]).astype(np.int64)
    own_source = np.concatenate([n_entries + tokens.astype(np.int64), source[:n_own]])
    is_character = own_source >= n_entries
    own_cost, n_free = np.where(is_character, costs.character, costs.lam), len(tokens) * options.free_tokens
    own_cost[:n_free] = 0.0
    in_entries = Pointers(starts_of(own_counts), own_offset, own_source, own_cost)
    in_documents = Pointers(
        starts_of(counts[len(entries) :]), offset[n_own:].astype(np.int64), source[n_own:], np.ones(len(source) - n_own)
    ).take(np.arange(n_documents)[::-1])
    n_characters, n_pasted = int(is_character.sum()), int(found.n_pointers[:n_documents] @ documents.weights)
    counted = zip(
        (costs.tau, 1.0, costs.character, costs.lam),
        (n_entries - n_free, n_pasted, n_characters - n_free, len(own_source) - n_characters),
        strict=True,
    )
    dictionary = Strings.joined(bare.take(first), Strings(lookup.origin, lookup.length).take(kept))
    return Covering(dictionary, in_entries, in_documents, total(counted))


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
