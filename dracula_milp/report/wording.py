"""Figures and tokens in words, alike in every report."""

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import printable, readable

LONG = 40  # tokens; a longer text that is cut keeps its end and tells its length, since many start alike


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


def document_name(corpus: Corpus, document: int) -> str:
    return shortened(printable(corpus.names[document]), 80) if corpus.names else f"document {document + 1}"


def abridged(corpus: Corpus, numbers: Array | list[int], width: int) -> str:
    """Tokens as one safe line of at most ``width`` letters."""

    def spelled(part: Array | list[int]) -> str:
        return readable([corpus.vocabulary[n] for n in part], corpus.preparation.tokens)

    text = spelled(numbers[: width + 1])
    if len(text) <= width or len(numbers) <= LONG:
        return shortened(text, width)
    size = f" ({counted(len(numbers), 'token')})"
    room = max(width - len(size) - 1, 3)
    tail = room // 3
    return f"{text[: room - tail]}…{spelled(numbers[-tail:])[-tail:]}{size}"


def _text(corpus: Corpus, numbers: Array | list[int], width: int) -> str:
    """A space at either end can be seen."""
    text = abridged(corpus, numbers, width)
    core = text.strip(" ")
    lead = len(text) - len(text.lstrip(" "))
    return "␣" * lead + core + "␣" * (len(text) - lead - len(core)) or '""'
