"""A corpus as the bytes that ``decode`` prints."""

from collections.abc import Iterator, Sequence

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.tokens import join

BATCH = 1 << 20  # tokens spelled at once


def decoded_bytes(corpus: Corpus, documents: Sequence[int]) -> Iterator[bytes]:
    """A document per line in UTF-8, but whole files of characters or bytes with their own line ends."""
    steps, last = corpus.preparation, len(documents) - 1
    own_line_ends = steps.docs == "file" and steps.tokens != "word"
    gap = b" " if steps.tokens == "word" else b""
    spelled = np.array([_as_bytes(join([token], steps.tokens)) for token in corpus.vocabulary], dtype=object)
    for place, document in enumerate(documents):
        tokens, text = corpus.sequences[document], b""
        for first in range(0, len(tokens), BATCH):
            text = gap.join(spelled[tokens[first : first + BATCH]].tolist())
            yield gap + text if first else text
        if not own_line_ends or (steps.tokens == "char" and place < last and not text.endswith(b"\n")):
            yield b"\n"


def _as_bytes(text: str | bytes) -> bytes:
    return text if isinstance(text, bytes) else text.encode("utf-8", "backslashreplace")
