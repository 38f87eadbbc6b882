"""The corpus and the compression in a saved file. The documents' text is not stored: it is rebuilt."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.rebuild import rebuild
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.core.tokens import RARE_BYTE, Preparation, Token, sort_key
from dracula_milp.readers.limits import PASTES_PER_TOKEN
from dracula_milp.store.array_json import MOST_VALUES
from dracula_milp.store.saved_inputs import input_members, read_inputs
from dracula_milp.store.saved_places import place_members, read_places
from dracula_milp.store.section import NULL, Section

LARGEST_INDEX = 2**31 - 1


def graph_members(compression: Compression, standard_costs: bool) -> dict[str, Any]:
    corpus = compression.corpus
    entries = _target_members(compression.entries.lengths, compression.entry_pointers, standard_costs)
    if not standard_costs:
        entries["costs"] = compression.entry_cost.astype(np.float64)
    return {
        "preparation": asdict(corpus.preparation),
        "digest": corpus.digest(),
        "vocabulary": corpus.vocabulary,
        "names": corpus.names,
        "places": corpus.places and place_members(corpus.places),
        "inputs": input_members(corpus.inputs) if corpus.inputs else None,
        "entries": entries,
        "documents": _target_members(corpus.sequences.lengths, compression.document_pointers, standard_costs),
    }


def _target_members(lengths: Array, pointers: Pointers, standard_costs: bool) -> dict[str, Array]:
    members = {
        "lengths": lengths,
        "pointer_counts": np.diff(pointers.starts),
        "offsets": pointers.offset,
        "sources": pointers.source,
    }
    return members if standard_costs else {**members, "pointer_costs": pointers.cost.astype(np.float64)}


def read_graph(file: Section, costs: Costs | None, max_decoded_tokens: int) -> Compression:
    """``costs`` is None where the file holds evaluated costs."""
    steps = _read_preparation(file.section("preparation"))
    entries, documents = file.section("entries"), file.section("documents")
    entry_lengths, document_lengths = (
        targets.integers("lengths", targets.length("pointer_counts")) for targets in (entries, documents)
    )
    n_pointers = sum(min(targets.length("offsets"), targets.length("sources")) for targets in (entries, documents))
    vocabulary = _read_vocabulary(file, steps.tokens, n_pointers)
    n_entries = len(entry_lengths)
    source_lengths = np.concatenate([entry_lengths, np.ones(len(vocabulary))])  # as floats: sums cannot wrap

    prices: tuple[Array | None, Array | None] = (None, None)
    if costs is not None:
        is_entry = np.arange(len(source_lengths)) < n_entries
        prices = np.where(is_entry, costs.lam, costs.character), np.ones(len(source_lengths))
    in_entries = _read_pointers(entries, n_entries, len(source_lengths), prices[0])
    in_documents = _read_pointers(documents, len(document_lengths), len(source_lengths), prices[1])
    entry_cost = entries.costs("costs", n_entries) if costs is None else np.full(n_entries, costs.tau)
    if costs is not None and file.section("options").members.get("free_tokens"):
        is_free = entry_lengths == 1
        entry_cost[is_free] = in_entries.cost[is_free[in_entries.target]] = 0.0

    decoded = entry_lengths.sum(dtype=np.float64) + document_lengths.sum(dtype=np.float64)
    pasted = source_lengths[in_entries.source].sum() + source_lengths[in_documents.source].sum()
    _check_size(decoded, pasted, max_decoded_tokens)
    built, sequences = rebuild(len(vocabulary), entry_lengths, in_entries, document_lengths, in_documents)
    places = read_places(file.section("places"), sequences) if file.has("places") else None
    inputs = read_inputs(file.section("inputs"), len(places.files)) if places and file.has("inputs") else ()
    corpus = Corpus(vocabulary, sequences, steps, _read_names(file, len(sequences)), places, inputs)
    if corpus.digest() != file.get("digest", str):
        raise VerificationError("the pointers do not rebuild the documents that were saved (the digest differs)")
    if corpus.n_tokens == 0:
        documents.refuse("lengths", "holds no token")
    return Compression(corpus, built, entry_cost, in_entries, in_documents)


def _read_pointers(targets: Section, n_targets: int, n_sources: int, price_of_source: Array | None) -> Pointers:
    starts = starts_of(targets.integers("pointer_counts", n_targets, LARGEST_INDEX))
    size = int(starts[-1])
    offset, source = targets.integers("offsets", size), targets.integers("sources", size, n_sources - 1)
    cost = targets.costs("pointer_costs", size) if price_of_source is None else price_of_source[source]
    return Pointers(starts, offset, source, cost)


def _check_size(decoded: float, pasted: float, limit: int) -> None:
    if pasted < decoded:
        raise VerificationError("the pointers are too few or too short to cover every token")
    for verb, size, most in (("describes", decoded, limit), ("pastes", pasted, limit * PASTES_PER_TOKEN)):
        if size > most:
            raise InputError(
                f"it {verb} {size:,.0f} tokens, past the limit of {most:,}: "
                "raise --max-decoded-tokens if you trust the file and the memory is there"
            )


def _read_preparation(steps: Section) -> Preparation:
    return Preparation(
        steps.choice("tokens", CHOICES["tokens"]),
        steps.choice("docs", (*CHOICES["docs"], "record")),
        steps.get("lowercase", bool),
        steps.choice("rare", CHOICES["rare"]),
        steps.get("rare_token", str, int, NULL),
        steps.items("losses", str),
    )


def _read_vocabulary(file: Section, kind: str, n_pointers: int) -> tuple[Token, ...]:
    """Each token of the corpus is the source of some pointer."""
    vocabulary = file.items("vocabulary", str, int, most=n_pointers + MOST_VALUES)
    if kind == "byte" and not set(vocabulary) <= set(range(RARE_BYTE + 1)):
        file.refuse("vocabulary", "holds a token that is not a byte")
    if any(a >= b for a, b in pairwise(map(sort_key, vocabulary))):
        file.refuse("vocabulary", "is out of order, or repeats a token")
    return vocabulary


def _read_names(file: Section, n_documents: int) -> tuple[str, ...] | None:
    names = None if file.is_null("names") else file.items("names", str, most=n_documents)
    if names is not None and len(names) != n_documents:
        file.refuse("names", f"has {len(names):,} names for {n_documents:,} documents")
    return names
