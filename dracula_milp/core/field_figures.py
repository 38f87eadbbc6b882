"""A compression's size in the terms of two other fields: smallest grammars, and tokenisers."""

import numpy as np

from dracula_milp.core.compression import Compression


def grammar_size(compression: Compression, no_overlap: bool) -> int | None:
    """The symbols of all rules, plus one per rule. None if pointers may overlap, or the documents are words.

    Each document is a rule, and so is each entry of two tokens or more. A one-token entry is a terminal.
    """
    if not no_overlap or compression.corpus.preparation.docs == "word":
        return None
    symbols = np.diff(compression.entry_pointers.starts)[compression.entries.lengths > 1]
    return len(compression.document_pointers) + compression.corpus.n_documents + int(symbols.sum()) + len(symbols)


def pieces_per_word(compression: Compression) -> float | None:
    """The mean number of pointers in a document. None unless the documents are words."""
    corpus = compression.corpus
    return len(compression.document_pointers) / corpus.n_documents if corpus.preparation.docs == "word" else None
