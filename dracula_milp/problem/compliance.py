"""Check a compression against every rule of its instance. Its pointers must be known to rebuild the corpus."""

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import string_keys


def check_compression(instance: Instance, compression: Compression, standard_costs: bool) -> None:
    """Raises VerificationError at the first rule that is broken. General costs are checked against their table."""
    check_rules(instance, compression)
    if standard_costs:
        _check_standard_costs(instance.options, compression)


def check_rules(instance: Instance, compression: Compression) -> None:
    rules = instance.rules
    _check_dictionary(instance, compression)
    if rules.shallow and np.any(compression.entry_pointers.source < compression.dictionary_size):
        raise VerificationError("an entry uses another, which the shallow model does not allow")
    if rules.no_overlap:
        _check_no_overlap(compression)
    if rules.free_tokens:
        _check_free_tokens(compression)
    if rules.max_entries is not None and compression.dictionary_size > rules.max_entries:
        raise VerificationError(
            f"the dictionary has {compression.dictionary_size:,} entries, and max_entries allows {rules.max_entries:,}"
        )


def standard_entry_costs(options: Options, lengths: Array) -> Array:
    return np.where((lengths == 1) & options.free_tokens, 0.0, options.costs.tau)


def require_costs(are_right: object) -> None:
    if not are_right:
        raise VerificationError("an entry or a pointer does not have the cost that the options give it")


def _check_dictionary(instance: Instance, compression: Compression) -> None:
    entries = instance.find(compression.entries)
    if np.any(entries.origin < 0):
        raise VerificationError(f"entry {entries.origin.argmin()} is longer than max_n or rarer than min_count allows")
    keys = string_keys(instance.index, entries)
    if len(np.unique(keys)) < len(keys):
        raise VerificationError("the dictionary holds an entry twice")
    if not np.isin(string_keys(instance.index, instance.forced), keys).all():
        raise VerificationError("a forced entry is missing from the dictionary")
    if np.isin(instance.forbidden_keys, keys).any():
        raise VerificationError("the compression uses a forbidden entry or pointer")


def _check_no_overlap(compression: Compression) -> None:
    """Every token is covered, so pointers overlap exactly where they paste more tokens than their target has."""
    for kind, pointers, lengths in (
        ("entry", compression.entry_pointers, compression.entries.lengths),
        ("document", compression.document_pointers, compression.corpus.sequences.lengths),
    ):
        overlaps = np.bincount(pointers.target, compression.source_lengths[pointers.source], len(lengths)) > lengths
        if overlaps.any():
            raise VerificationError(f"pointers overlap in {kind} {overlaps.argmax()}, which no_overlap does not allow")


def _check_free_tokens(compression: Compression) -> None:
    is_single, own = compression.entries.lengths == 1, compression.entry_pointers
    if is_single.sum() < len(compression.corpus.vocabulary):
        raise VerificationError("a single token is missing from the dictionary, which free_tokens does not allow")
    require_costs(not compression.entry_cost[is_single].any() and not own.cost[is_single[own.target]].any())


def _check_standard_costs(options: Options, compression: Compression) -> None:
    costs, lengths, own = options.costs, compression.entries.lengths, compression.entry_pointers
    own_cost = np.where(own.source < compression.dictionary_size, costs.lam, costs.character)
    own_cost[(lengths[own.target] == 1) & options.free_tokens] = 0.0
    require_costs(
        np.array_equal(compression.entry_cost, standard_entry_costs(options, lengths))
        and np.all(compression.document_pointers.cost == 1)
        and np.array_equal(own.cost, own_cost)
    )
