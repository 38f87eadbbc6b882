"""Dictionaries for the annealer to start from."""

from collections.abc import Callable, Iterator

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.lookup import string_keys
from dracula_milp.search.periodic import with_ladders
from dracula_milp.search.pruning import paying_rules
from dracula_milp.search.re_pair import re_pair
from dracula_milp.suffix.index import Strings


def greedy_starts(instance: Instance, halted: Callable[[], bool]) -> list[Strings]:
    """Re-Pair's rules that pay, and then variants of them. When halted, the rules so far. All keep to the budget."""
    options, room = instance.options, _room_for_rules(instance)
    grammar = re_pair(instance.index.text, [instance.index.limit], instance.weights(), halted)
    rules = paying_rules(grammar, options, room)
    if halted():
        return [rules]
    extras = [_reused_phrases(instance)] if options.max_n else []
    if options.costs.character < 1:
        extras.append(_whole_documents(instance))
    variants = [Strings.joined(rules, extra) for extra in extras if len(extra.origin)]
    variants.extend(with_ladders(instance, grammar, rules))
    for limit in _limits_between_separators(instance) if options.no_overlap else ():
        if halted():
            break
        by_words = re_pair(instance.index.text, [limit, instance.index.limit], instance.weights(), halted)
        variants.append(paying_rules(by_words, options, room))
    return [rules, *(variant for variant in variants if room is None or len(variant.origin) <= room)]


def _room_for_rules(instance: Instance) -> int | None:
    """What the budget leaves if every token is an entry."""
    if instance.options.max_entries is None:
        return None
    n_taken = np.count_nonzero(np.bincount(instance.index.text)) + np.count_nonzero(instance.forced.length > 1)
    return max(instance.options.max_entries - int(n_taken), 0)


def _limits_between_separators(instance: Instance) -> Iterator[Array]:
    """The longest candidates that reach across no cut: before each separator, and then after each.

    In a good tiling of prose nearly all words take their space on the same side. Re-Pair mixes the sides, and no
    single move changes a side. The commonest token is taken for the separator.
    """
    text, position = instance.index.text, np.arange(instance.n_tokens, dtype=np.int32)
    separators = np.flatnonzero(text == np.bincount(text).argmax())
    for cuts in (separators, separators + 1):
        cuts = np.append(cuts, len(text)).astype(np.int32)
        yield np.minimum(instance.index.limit, np.repeat(cuts, np.diff(cuts, prepend=0)) - position)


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
