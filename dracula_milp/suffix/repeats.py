"""How far the text repeats at each position: enough to count candidates before making them."""

from dataclasses import dataclass
from importlib import import_module

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, owners


@dataclass(frozen=True, eq=False)
class Repeats:
    """One element per suffix of a document, in sorted order."""

    position: Array
    weight: Array  # of the suffix's document
    reach: Array  # the length of the longest candidate that starts here
    known: Array  # the prefixes up to this length also start the suffix before

    def length_counts(self) -> Array:
        """How many candidates have each length."""
        change = np.zeros(int(self.reach.max()) + 2, np.int64)
        np.add.at(change[1:], self.known, 1)  # bincount would copy each array to 64 bits
        np.subtract.at(change[1:], self.reach, 1)
        return np.cumsum(change)[:-1]


def find_repeats(documents: Sequences, weights: Array, max_n: int, min_count: int, index: str) -> Repeats:
    """Sort the suffixes of weighted documents with the structure that ``index`` names."""
    n_documents = len(documents)
    tokens = documents.values.astype(np.min_scalar_type(int(documents.values.max()) + 1))
    text = np.insert(tokens + 1, documents.starts[1:], 0)
    order, common = import_module(f"dracula_milp.suffix.{index}").sort_suffixes(text)
    # One separator serves every document: its suffixes sort first, and prefixes are cut at it below.
    position, common = order[n_documents:].astype(np.int32, copy=False), common[n_documents:]
    del tokens, text, order
    if n_documents == 1:  # as for a genome: spare the scattered reads
        room, weight = np.int32(len(position)) - position, np.full(len(position), weights[0], np.int32)
    else:
        document = owners(documents.starts + np.arange(n_documents + 1))[position]
        position -= document
        room, weight = documents.starts.astype(np.int32)[1:][document], weights.astype(np.int32)[document]
        room -= position
        del document
    if max_n:
        np.minimum(room, max_n, out=room)
    np.minimum(common, room, out=common)
    reach = _repeated_length(room, common, weight, min_count)
    np.maximum(reach, 1, out=reach)
    known = np.zeros_like(reach)
    np.minimum(common[:-1], reach[1:], out=known[1:])
    return Repeats(position, weight, reach, known)


def _repeated_length(room: Array, common: Array, weight: Array, min_count: int) -> Array:
    """The longest prefix of each suffix that ``min_count`` neighbouring suffixes share."""
    if min_count == 1:
        return room
    if min_count == 2:  # the usual case, in less memory
        length = common.copy()
        np.maximum(common[1:], common[:-1], out=length[1:])
        np.copyto(length, room, where=weight > 1)
        return length
    copies = np.minimum(weight, min_count)
    last_copy = np.cumsum(copies) - 1
    with_next = np.repeat(room, copies)
    with_next[last_copy] = common
    shared = _windows(np.minimum, with_next, min_count - 1)
    return _windows(np.maximum, shared[::-1], min_count)[::-1][last_copy]


def _windows(combine: np.ufunc, values: Array, width: int) -> Array:
    """Combine each value with the ``width - 1`` after it, by doubling. Windows stop at the end."""
    values, done = values.copy(), 1
    while done < min(width, len(values)):
        step = min(done, width - done)
        values[:-step] = combine(values[:-step], values[step:])
        done += step
    return values
