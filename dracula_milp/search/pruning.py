"""Which rules of a grammar pay as entries."""

import numpy as np

from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array
from dracula_milp.search.re_pair import Grammar
from dracula_milp.suffix.index import Strings

BISECTIONS = 12  # of the logarithm of the price that meets a budget


def paying_rules(grammar: Grammar, options: Options, most: int | None) -> Strings:
    """At most ``most`` rules: where more pay, each is charged as high a price as it takes."""
    occurrences = grammar.occurrences()
    kept = _kept(grammar, occurrences, options, options.costs.tau)
    if most is not None and kept.sum() > most:
        low, high = 0.01, float(grammar.uses @ grammar.strings.length) * max(options.costs.lam, 1.0)
        kept[:] = False
        for _ in range(BISECTIONS):
            price = (low * high) ** 0.5
            trial = _kept(grammar, occurrences, options, options.costs.tau + price)
            low, high, kept = (price, high, kept) if trial.sum() > most else (low, price, trial)
    return grammar.strings.take(kept)


def _kept(grammar: Grammar, occurrences: Array, options: Options, tau: float) -> Array:
    """From the longest rules down. One that is dropped hands its uses to its two symbols."""
    lam = np.inf if options.shallow else options.costs.lam
    pasted, built = _estimates(grammar, occurrences, options, tau, lam)
    in_documents, in_entries = grammar.uses.copy(), np.zeros(len(occurrences))
    kept = np.zeros(len(occurrences), bool)
    for rules in reversed(grammar.rounds):
        saving = in_documents[rules] * (pasted[rules] - 1) + in_entries[rules] * np.maximum(built[rules] - lam, 0)
        kept[rules] = (saving >= tau + built[rules]) & (saving > 0)
        grammar.pass_down(in_documents, rules, np.where(kept[rules], 0.0, in_documents[rules]))
        grammar.pass_down(in_entries, rules, np.where(kept[rules], 1.0, in_entries[rules]))
    return kept


def _estimates(grammar: Grammar, occurrences: Array, options: Options, tau: float, lam: float) -> tuple[Array, Array]:
    """What each symbol's string costs without its own entry: in a document, and in an entry.

    The cost of each shorter entry is shared out among its occurrences.
    """
    character = options.costs.character
    own_entry = 0.0 if options.free_tokens else options.costs.tau + character
    pasted, built = 1 + own_entry / np.maximum(occurrences, 1), np.full(len(occurrences), character)
    for rules in grammar.rounds:
        pasted[rules] = built[rules] = 0.0
        for part in (grammar.left[rules], grammar.right[rules]):
            share = (tau + built[part]) / occurrences[part]
            pasted[rules] += np.where(part < grammar.rounds[0].start, pasted[part], np.minimum(pasted[part], 1 + share))
            built[rules] += np.minimum(built[part], lam + share * occurrences[rules])
    return pasted, built
