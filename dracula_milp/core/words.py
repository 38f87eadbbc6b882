"""``docs="word"``: each run of tokens between white space is a document of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.places import Places
from dracula_milp.core.sequences import Array, Sequences, starts_of
from dracula_milp.core.tokens import Document, Token

SPACE_BYTES = frozenset(b" \t\n\r\v\f")
SPLIT_LOSS = "each word became a line, without the white space around it"


class Words(NamedTuple):
    sequences: Sequences  # one for each word
    texts: Array  # the text that each word is from
    offsets: Array  # where it starts there, in tokens, white space included


def split_words(texts: Corpus | Iterable[Document], tokens: str = "char") -> Corpus:
    """A corpus with a document for each word. A given corpus keeps its own kind of token.

    The words have no names, but keep their files and lines. ``decode`` prints one on each line.
    """
    corpus = texts if isinstance(texts, Corpus) else Corpus.from_documents(texts, tokens=tokens)
    steps = corpus.preparation
    if steps.docs == "word":
        return corpus
    words = cut_words(corpus.vocabulary, corpus.sequences, steps.tokens)
    was_word_list = words.sequences == corpus.sequences and steps.docs != "file"
    steps = replace(steps, docs="word", losses=steps.losses if was_word_list else (*steps.losses, SPLIT_LOSS))
    places = corpus.places and Places(
        corpus.places.files,
        np.searchsorted(words.texts, corpus.places.file_starts),
        corpus.places.lines_of(corpus.sequences, words.texts, words.offsets).astype(np.int32),
        np.zeros(0, np.int64),
    )
    split = replace(corpus, sequences=words.sequences, preparation=steps, names=None, places=places)
    return split.renamed([None if _is_space(token, steps.tokens) else token for token in corpus.vocabulary])


def cut_words(vocabulary: Sequence[Token], sequences: Sequences, kind: str) -> Words:
    """The words keep the token numbers of ``sequences``."""
    in_word = np.array([not _is_space(token, kind) for token in vocabulary], bool)[sequences.values]
    may_start = np.ones(len(in_word) + 1, bool)
    if kind != "word":
        may_start[1:] = ~in_word
        may_start[sequences.starts] = True
    firsts = np.flatnonzero(in_word & may_start[:-1])
    texts = np.searchsorted(sequences.starts, firsts, "right") - 1
    starts = starts_of(in_word)[np.append(firsts, len(in_word))]
    return Words(Sequences(sequences.values[in_word], starts), texts, firsts - sequences.starts[texts])


def _is_space(token: Token, kind: str) -> bool:
    return token.isspace() if isinstance(token, str) else kind == "byte" and token in SPACE_BYTES
