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
        size = int(self.reach.max()) + 2
        change = np.bincount(self.known + 1, minlength=size) - np.bincount(self.reach + 1, minlength=size)
        return np.cumsum(change)[:-1]


def find_repeats(documents: Sequences, weights: Array, max_n: int, min_count: int, index: str) -> Repeats:
    """Sort the suffixes of weighted documents with the structure that ``index`` names."""
    n_documents = len(documents)
    text = np.insert(documents.values + 1, documents.starts[1:], 0).astype(np.int32)
    order, common = import_module(f"dracula_milp.suffix.{index}").sort_suffixes(text)
    # One separator serves every document: its suffixes sort first, and prefixes are cut at it below.
    order, common = order[n_documents:], common[n_documents:]
    document = owners(documents.starts + np.arange(n_documents + 1))[order]
    position = (order - document).astype(np.int32)
    room = documents.starts.astype(np.int32)[1:][document] - position
    if max_n:
        np.minimum(room, max_n, out=room)
    common = np.minimum(common, room)
    weight = weights.astype(np.int32)[document]
    del text, order, document
    reach = np.maximum(_repeated_length(room, common, weight, min_count), 1)
    known = np.minimum(np.concatenate([np.zeros(1, np.int32), common[:-1]]), reach)
    return Repeats(position, weight, reach, known)


def _repeated_length(room: Array, common: Array, weight: Array, min_count: int) -> Array:
    """The longest prefix of each suffix that ``min_count`` neighbouring suffixes share."""
    if min_count == 1:
        return room
    if min_count == 2:  # the usual case, in less memory
        return np.where(weight > 1, room, np.maximum(common, np.roll(common, 1)))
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
