"""Dictionaries for the annealer to start from."""

from collections.abc import Callable

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.lookup import string_keys
from dracula_milp.search.pairing import paired_strings
from dracula_milp.suffix.index import Strings


def greedy_starts(instance: Instance, halted: Callable[[], bool]) -> list[Strings]:
    paired = paired_strings(instance.index, instance.weights(), halted)
    extras = [_reused_phrases(instance)] if instance.options.max_n else []
    if instance.options.costs.character < 1:
        extras.append(_whole_documents(instance))
    return [paired, *(Strings.joined(paired, extra) for extra in extras if len(extra.origin))]


def _reused_phrases(instance: Instance) -> Strings:
    """Of the text cut into longest candidates, those that come often. Pairing alone can stop at half the cap."""
    limit = instance.index.limit
    is_start = np.zeros(len(limit), bool)
    mark_longest_phrases(limit, is_start)
    origin = np.flatnonzero(is_start).astype(np.int32)
    phrases = Strings(origin, limit[origin])
    _, first, uses = np.unique(string_keys(instance.index, phrases), return_index=True, return_counts=True)
    return phrases.take(first[uses > 2])


def _whole_documents(instance: Instance) -> Strings:
    """Where an entry's pointers are cheaper than a document's, even a document that is used once may pay."""
    sequences = instance.documents.sequences
    documents = Strings(sequences.starts[:-1], sequences.lengths)
    return documents.take(documents.length <= instance.index.limit[documents.origin])


@Kernel
def mark_longest_phrases(limit: Array, is_start: Array) -> None:
    position = 0
    while position < len(limit):
        is_start[position] = True
        position += max(limit[position], 1)
