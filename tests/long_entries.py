"""Results with very long or very deep entries, built directly and with no solve."""

import numpy as np

from dracula_milp import Compression, Corpus, Result, Status
from dracula_milp.core.options import Options
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.sequences import Sequences, starts_of


def from_parts(entries, documents):
    """Each entry's text maps to its parts, and each document is a list of entries. A part that is none is a letter."""
    corpus = Corpus.from_documents(["".join(parts) for parts in documents], tokens="char")
    texts, letter = sorted(entries, key=lambda text: (len(text), text)), corpus.token_numbers()
    number = {text: index for index, text in enumerate(texts)}

    def pointers(wholes, source):
        offsets = [offset for parts in wholes for offset in starts_of(np.array([*map(len, parts)], int))[:-1]]
        sources = [source(part) for parts in wholes for part in parts]
        starts = starts_of(np.array([*map(len, wholes)]))
        return Pointers(starts, np.array(offsets), np.array(sources), np.ones(len(sources)))

    compression = Compression(
        corpus,
        Sequences.from_lists(map(letter.get, text) for text in texts),
        np.zeros(len(texts)),
        pointers([entries[text] for text in texts], lambda p: number[p] if p[1:] else len(texts) + letter[p]),
        pointers(documents, number.get),
    )
    options = Options(tokens="char", max_n=0, min_count=1, method="search")
    return Result(Status.FEASIBLE, compression, None, options, 0, 0.25)


def doubling(layers):
    """Entries of 2, 4, 8, ... equal letters, and one document of the longest twice."""
    return from_parts({"a" * 2**k: ["a" * 2 ** (k - 1)] * 2 for k in range(1, layers + 1)}, [["a" * 2**layers] * 2])


def fibonacci(layers):
    entries, before, word = {}, "b", "a"
    for _ in range(layers):
        entries[word + before] = [word, before]
        before, word = word, word + before
    return from_parts(entries, [[word, before]])


def ladder(layers, step):
    """Each entry is the one before and ``step`` more letters, and is a document."""
    rng, entries, word = np.random.default_rng(0), {}, "x"
    for _ in range(layers):
        letters = [*rng.choice([*"abcdefgh "], step).tolist()]
        entries[word + "".join(letters)] = [word, *letters]
        word += "".join(letters)
    return from_parts(entries, [[text] for text in entries])
