"""Where a document or a token is, in words: ``file:line``, or else a name and an offset."""

import re

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import printable

NUMBERED = re.compile(r"(.+):([1-9]\d*)", re.DOTALL)  # how documents of several files are named; N is not a line


def documents_at(corpus: Corpus, positions: Array) -> Array:
    return np.searchsorted(corpus.sequences.starts, positions, "right") - 1


def own_name(corpus: Corpus, document: int) -> str | None:
    """A name that says more than the file and the line do, such as a sequence's. It never reads as ``file:line``."""
    if not corpus.names:
        return None
    name, places = corpus.names[document], corpus.places
    numbered = NUMBERED.fullmatch(name)
    if places is None:
        is_numbered = corpus.names[0].endswith(":1")
    else:
        file = places.files[places.files_of(np.array(document))]
        is_numbered = numbered is not None and numbered[1] == file
        if places.first_lines[document] and (is_numbered or name == file):
            return None
    return printable(f"{numbered[1]}, document {numbered[2]}" if numbered and is_numbered else name)


def document_name(corpus: Corpus, document: int) -> str:
    return own_name(corpus, document) or _file_and_line(corpus, document, 0) or f"document {document + 1}"


def place_name(corpus: Corpus, position: int) -> str:
    document = int(documents_at(corpus, np.array(position)))
    offset = position - int(corpus.sequences.starts[document])
    line = None if own_name(corpus, document) else _file_and_line(corpus, document, offset)
    return line or f"{document_name(corpus, document)} at {offset:,}"


def _file_and_line(corpus: Corpus, document: int, offset: int) -> str | None:
    file, line = corpus.place_of(document, offset)
    return f"{printable(file)}:{line}" if file and line else None
