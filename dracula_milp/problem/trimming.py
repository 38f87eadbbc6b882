"""Cut a dictionary down to the budget, as a start that was found without one needs."""

from dataclasses import replace

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import string_keys
from dracula_milp.problem.unlisted_cover import Covering, cover_strings, over_forbidden_tokens
from dracula_milp.suffix.index import Strings

ROUNDS = 6  # each but the last drops half of the excess, and the next sees what the other entries have taken over


def trimmed(instance: Instance, strings: Strings) -> Strings:
    """Those of these candidates that save the most at the standard costs, as many as the budget has room for."""
    budget = instance.options.max_entries
    if (
        budget is None
        or len(strings.origin) + len(instance.required.origin) + len(instance.corpus.vocabulary) <= budget
    ):
        return strings
    unbounded = replace(instance, options=replace(instance.options, max_entries=None))
    needed = Strings.joined(instance.required, over_forbidden_tokens(unbounded))
    for rounds_left in reversed(range(ROUNDS)):
        covering = cover_strings(unbounded, strings) or cover_strings(unbounded, Strings.joined(strings, needed))
        assert covering is not None
        strings = covering.strings
        if len(strings.origin) <= budget:
            break
        is_needed = np.isin(string_keys(instance.index, strings), string_keys(instance.index, needed))
        optional = np.flatnonzero(~is_needed & (strings.length > 1))
        excess = len(strings.origin) - budget
        if not rounds_left:  # any token may come to stand alone
            excess += len(instance.corpus.vocabulary) - int(np.count_nonzero(strings.length == 1))
        weakest = optional[np.argsort(_savings(instance, covering)[optional], kind="stable")]
        dropped = weakest[: (excess + 1) // 2 if rounds_left else excess]
        strings = strings.take(np.setdiff1d(np.arange(len(strings.origin)), dropped))
    return strings


def _savings(instance: Instance, covering: Covering) -> Array:
    """Roughly what each entry saves: a pointer for each use, less its own cost."""
    n_entries, own, pasted = len(covering.strings.origin), covering.entry_pointers, covering.document_pointers
    in_documents = np.bincount(pasted.source, instance.documents.weights[pasted.target], n_entries)
    in_entries = np.bincount(own.source, own.cost, n_entries)[:n_entries]
    return in_documents + in_entries - np.bincount(own.target, own.cost, n_entries)
