"""The duals of the documents' tokens: what the relaxation pays to have each token covered."""

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.program import Program


def cover_duals(program: Program, form: str, duals: Array) -> Array:
    """The duals of the cover rows, from those of a form's own. A flow row is a cover row less the one before it."""
    if form != "flow":
        return duals
    following = np.append(duals[1:], 0.0)
    following[program.module_starts[1:] - 1] = 0
    return duals - following


def token_duals(documents: CanonicalDocuments, row_duals: Array) -> tuple[Array, ...]:
    """An array for each of the user's documents. Equal documents share their rows, and so split their duals evenly."""
    starts = documents.sequences.starts
    shares = row_duals[: starts[-1]] / np.repeat(documents.weights, documents.sequences.lengths) + 0.0  # no -0.0
    shares.setflags(write=False)
    return tuple(shares[:0] if d < 0 else shares[starts[d] : starts[d + 1]] for d in documents.of_given.tolist())
