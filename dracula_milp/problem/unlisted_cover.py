"""The cheapest pointers for a dictionary under standard costs, with no candidate listed.

The tie rule is that of listed_cover.py, so the two give the same compression.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import total
from dracula_milp.core.errors import InputError
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.core.tokens import readable
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.lookup import Lookup, look_up, string_keys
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
            np.full(len(self.strings.origin), instance.options.costs.tau),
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


def cover_strings(instance: Instance, strings: Strings) -> Covering | None:
    """Cover everything from these candidates, the forced ones and single tokens, and keep the entries in use.

    Forbidden strings are left out. None if a forbidden token then lies under no entry.
    """
    index, documents, costs = instance.index, instance.documents, instance.options.costs
    lookup = look_up(index, Strings.joined(strings.take(~instance.is_forbidden(strings)), instance.forced))
    entries = np.argsort(lookup.length, kind="stable")[:0:-1].astype(np.int32)  # users come before their sources
    n_documents, in_text = len(documents.weights), Strings(documents.sequences.starts[:-1], documents.sequences.lengths)
    places = Strings.joined(in_text, Strings(lookup.origin, lookup.length).take(entries))
    targets = _Targets(*places, np.concatenate([np.zeros(n_documents, np.int32), entries]))
    room, longest = int(targets.length.sum(dtype=np.int64)), int(targets.length.max())
    counts, used = np.zeros_like(targets.entry), forced_among(instance, lookup)
    found = _Found(np.empty(room, np.int32), np.empty(room, np.int32), counts, used)
    scratch = np.empty(longest, np.int32), np.empty(longest + 1, np.int32), np.empty(int(lookup.length.max()) + 1)
    cover_targets(lookup, targets, np.inf if instance.options.shallow else costs.lam, costs.character, found, *scratch)
    del scratch

    backwards = slice(int(found.n_pointers.sum(dtype=np.int64)) - 1, None, -1)
    counts, offset, source = found.n_pointers[::-1], found.offset[backwards], found.source[backwards].astype(np.int64)
    position, n_own = np.repeat(targets.origin[::-1], counts) + offset, int(counts[: len(entries)].sum())
    bare = Strings(position[n_own:], np.ones_like(position[n_own:])).take(source[n_own:] == 0)
    bare = Strings.joined(bare, instance.forced.take(instance.forced.length == 1))
    tokens, first = np.unique(index.text[bare.origin], return_index=True)
    if instance.single_tokens(instance.forbidden)[tokens].any():
        return None

    kept = entries[::-1][found.used[entries[::-1]]]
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
    in_entries = Pointers(
        starts_of(own_counts), own_offset, own_source, np.where(is_character, costs.character, costs.lam)
    )
    in_documents = Pointers(
        starts_of(counts[len(entries) :]), offset[n_own:].astype(np.int64), source[n_own:], np.ones(len(source) - n_own)
    ).take(np.arange(n_documents)[::-1])
    n_characters, n_pasted = int(is_character.sum()), int(found.n_pointers[:n_documents] @ documents.weights)
    counted = zip(
        (costs.tau, 1.0, costs.character, costs.lam),
        (n_entries, n_pasted, n_characters, len(own_source) - n_characters),
        strict=True,
    )
    dictionary = Strings.joined(bare.take(first), Strings(lookup.origin, lookup.length).take(kept))
    return Covering(dictionary, in_entries, in_documents, total(counted))


def forced_among(instance: Instance, lookup: Lookup) -> Array:
    return np.isin(lookup.low.astype(np.int64) << 32 | lookup.length, string_keys(instance.index, instance.forced))


def over_forbidden_tokens(instance: Instance) -> Strings:
    """Short allowed strings that cover each forbidden token. Raises InputError if there is no compression."""
    index, found, size = instance.index, [], 2
    left = np.flatnonzero(instance.single_tokens(instance.forbidden)[index.text])
    while len(left):
        has_candidate, covered = np.zeros(len(left), bool), np.zeros(len(left), bool)
        for back in range(size):
            fits = np.flatnonzero(~covered & (left >= back) & (index.limit[np.maximum(left - back, 0)] >= size))
            strings = Strings(left[fits] - back, np.full(len(fits), size, np.int32))
            allowed = ~instance.is_forbidden(strings)
            has_candidate[fits], covered[fits] = True, allowed
            found.append(strings.take(allowed))
        if not has_candidate.all():
            _refuse(instance, int(left[has_candidate.argmin()]))
        left, size = left[~covered], size + 1
    return Strings.joined(*found)


def _refuse(instance: Instance, position: int) -> None:
    corpus, starts = instance.corpus, instance.documents.sequences.starts
    document = np.searchsorted(starts, position, "right") - 1
    name = readable([corpus.vocabulary[instance.index.text[position]]], corpus.preparation.tokens)
    raise InputError(
        f"no compression exists: nothing allowed covers '{name}', token {position - starts[document]} of document "
        f"{instance.documents.first_given[document]} (both counted from 0)"
    )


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
