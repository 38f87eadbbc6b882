"""Figures and tokens in words, alike in every report."""

import re
import sys

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import readable

LONG = 40  # tokens; a longer text that is cut keeps its end and tells its length, since many start alike
_LAYOUT = re.compile(r"\\(\\|r\\n|n|t)")
_AS_WRITTEN = {"\\": "\\", "r\\n": "\n", "n": "\n", "t": "\t"}
_SIGNS = {"\\": "\\", "r\\n": "↵", "n": "↵", "t": "⇥"}
_ASCII = str.maketrans({"├": "|", "└": "`", "│": "|", "─": "-", "…": "~", "␣": "_"})


def number(value: float) -> str:
    return f"{value:,.12g}"


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def source_text(compression: Compression, source: int, width: int) -> str:
    """An entry, or for a higher number a character."""
    size = compression.dictionary_size
    return _text(compression.corpus, compression.entries[source] if source < size else [source - size], width)


def document_text(corpus: Corpus, document: int, width: int) -> str:
    return _text(corpus, corpus.sequences[document], width)


def spelled(corpus: Corpus, numbers: Array | list[int]) -> str:
    """Tokens as one safe line."""
    return readable([corpus.vocabulary[n] for n in numbers], corpus.preparation.tokens)


def laid_out(corpus: Corpus, start: int, end: int) -> str:
    """The corpus between two positions, safe to print, with the line breaks and tabs of the input."""
    tokens = corpus.sequences.values
    if corpus.preparation.tokens != "word":
        return _LAYOUT.sub(lambda escape: _AS_WRITTEN[escape[1]], spelled(corpus, tokens[start:end]))
    breaks = np.zeros(0, np.int64) if corpus.places is None else corpus.places.breaks
    inside = np.unique(breaks[np.searchsorted(breaks, start, "right") : np.searchsorted(breaks, end)])
    return "\n".join(spelled(corpus, line) for line in np.split(tokens[start:end], inside - start))


def with_symbols(corpus: Corpus, text: str) -> str:
    """Spelled characters or bytes, with a sign in place of the escape for a line break or a tab."""
    return text if corpus.preparation.tokens == "word" else _LAYOUT.sub(lambda escape: _SIGNS[escape[1]], text)


def abridged(corpus: Corpus, numbers: Array | list[int], width: int) -> str:
    """Tokens as one safe line of at most ``width`` letters."""
    text = spelled(corpus, numbers[: width + 1])
    if len(text) <= width or len(numbers) <= LONG:
        return shortened(text, width)
    size = f" ({counted(len(numbers), 'token')})"
    room = max(width - len(size) - 1, 3)
    tail = room // 3
    return f"{text[: room - tail]}…{spelled(corpus, numbers[-tail:])[-tail:]}{size}"


def spaces_shown(text: str) -> str:
    """A space at either end can be seen."""
    core = text.strip(" ")
    lead = len(text) - len(text.lstrip(" "))
    return "␣" * lead + core + "␣" * (len(text) - lead - len(core)) or '""'


def for_stdout(text: str) -> str:
    """With ASCII in place of the reports' own signs, if standard output is not Unicode."""
    return text if (sys.stdout.encoding or "utf").lower().startswith("utf") else text.translate(_ASCII)


def _text(corpus: Corpus, numbers: Array | list[int], width: int) -> str:
    return spaces_shown(abridged(corpus, numbers, width))
