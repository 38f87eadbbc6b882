"""Partition crossover: the best of two compressions, part by part.

Two good compressions agree on most pointers and entries. What differs falls into parts that share no token and no
entry, so each part can be taken from whichever compression does it more cheaply.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import string_keys
from dracula_milp.problem.unlisted_cover import Covering, cover_strings
from dracula_milp.suffix.index import Strings

NOISE = 1e-9


class _Pieces(NamedTuple):
    """Pointers on one line: the text, and after it a stretch for each entry of either compression."""

    start: Array
    end: Array
    source: Array  # an entry, or -1 for a character
    target: Array  # an entry, or -1 for a document
    cost: Array


def crossover(instance: Instance, one: Strings, other: Strings) -> Strings | None:
    """A dictionary that costs less than both under standard costs, though it may have more entries than either.

    None if one of them is as good in every part, or is no compression.
    """
    first, second = cover_strings(instance, one), cover_strings(instance, other)
    if first is None or second is None:
        return None
    both = Strings.joined(first.strings, second.strings)
    _, example, number = np.unique(string_keys(instance.index, both), return_index=True, return_inverse=True)
    strings, numbers = both.take(example), np.split(number, [len(first.strings.origin)])
    n_entries = len(example)
    side = np.bincount(numbers[1], minlength=n_entries) - np.bincount(numbers[0], minlength=n_entries)  # 0 if shared

    sides = [_pieces(instance, each, own, strings.length) for each, own in zip((first, second), numbers, strict=True)]
    pieces = _Pieces(*map(np.concatenate, zip(*sides, strict=True)))
    piece_side = np.repeat([-1, 1], [len(each.start) for each in sides])
    order = np.lexsort((pieces.source, pieces.start))
    is_copy = (np.diff(pieces.start[order]) == 0) & (np.diff(pieces.source[order]) == 0)
    differing = order[~(np.append(is_copy, False) | np.append(False, is_copy))]
    pieces, piece_side = _Pieces(*(column[differing] for column in pieces)), piece_side[differing]

    part_of_entry, part_of_piece = _parts(pieces, side != 0)
    parts = np.concatenate([part_of_entry, part_of_piece])
    rise = np.bincount(parts, np.concatenate([instance.options.costs.tau * side, pieces.cost * piece_side]))
    if rise.min() > -NOISE or rise.max() < NOISE:
        return None
    return strings.take(side != np.where(rise[part_of_entry] < NOISE, -1, 1))


def _pieces(instance: Instance, covering: Covering, number: Array, length: Array) -> _Pieces:
    pasted, built, documents = covering.document_pointers, covering.entry_pointers, instance.documents
    document, entry = pasted.target, number[built.target]
    source = np.append(number, -1)[np.minimum(np.concatenate([pasted.source, built.source]), len(number))]
    base = np.concatenate([documents.sequences.starts[document], instance.n_tokens + starts_of(length)[entry]])
    start = base + np.concatenate([pasted.offset, built.offset])
    target = np.concatenate([np.full(len(pasted), -1), entry])
    cost = np.concatenate([documents.weights[document], built.cost])
    return _Pieces(start, start + np.append(length, 1)[source], source, target, cost)


def _parts(pieces: _Pieces, differs: Array) -> tuple[Array, Array]:
    """Pointers that overlap hang together, and with the entries, of one side only, that they use or build."""
    n_entries, reached = len(differs), np.maximum.accumulate(pieces.end)
    stretch = n_entries + np.cumsum(np.append(False, pieces.start[1:] >= reached[:-1]))[: len(reached)]
    entry, stretches = np.concatenate([pieces.source, pieces.target]), np.tile(stretch, 2)
    linked, size = np.append(differs, False)[entry], n_entries + len(stretch)
    links = coo_array((np.ones(linked.sum()), (entry[linked], stretches[linked])), shape=(size, size))
    part = connected_components(links, directed=False)[1]
    return part[:n_entries], part[stretch]
