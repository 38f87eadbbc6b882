"""A compression as a point of a model's program."""

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.model.origin import Origin
from dracula_milp.problem.listed_cover import select_with_tokens
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import locate


def point_of(origin: Origin, compression: Compression) -> Array:
    """Its own entries and pointers, as values of t and w. Raises VerificationError if the model has no such point."""
    problem = origin.problem
    corpus, other = problem.corpus, compression.corpus
    if other.preparation.tokens != corpus.preparation.tokens:
        raise InputError(f"the start is in {other.preparation.tokens} tokens, not {corpus.preparation.tokens}")
    if other.sequences != corpus.sequences or list(other.vocabulary) != list(corpus.vocabulary):
        raise VerificationError("it was made from other documents")
    entries, pointers = locate(problem, compression)
    # Equal documents share one module here, and need not have been built alike there.
    is_kept = np.ones(len(pointers), bool)
    targets = compression.document_pointers.target
    is_kept[: len(targets)] = np.isin(targets, problem.documents.first_given)
    point = np.zeros(problem.program.n_variables)
    point[entries] = point[problem.program.n_entries + pointers[is_kept]] = 1
    own = point[origin.part.columns]
    if own.sum() < point.sum():
        raise VerificationError("it uses a forbidden entry or pointer")
    return own


def point_from_entries(origin: Origin, compression: Compression) -> Array | None:
    """The cheapest cover with those of its entries that the model has, if there is one."""
    problem = origin.problem
    selection = select_with_tokens(problem, _entries_among(problem, compression) & ~origin.part.fixing.out)
    return None if selection is None else selection.point[origin.part.columns].astype(np.float64)


def _entries_among(problem: Problem, compression: Compression) -> Array:
    number, entries = problem.corpus.token_numbers(), compression.entries
    renumber = np.array([number.get(token, -1) for token in compression.corpus.vocabulary], np.int32)
    strings = problem.instance.find(Sequences(renumber[entries.values], entries.starts))
    return problem.candidates.among(strings.take(strings.origin >= 0))
