"""A compression's repeats and their occurrences, as rows of a table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from dracula_milp.core.checks import check_whole
from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import join
from dracula_milp.report.concordance import Concordance
from dracula_milp.report.places import documents_at
from dracula_milp.report.ranking import Ranking
from dracula_milp.report.repeats import TOP, Piece, main_repeats
from dracula_milp.report.subject import Subject, compression_of

Row = dict[str, Any]
REPEAT_COLUMNS = ("repeat", "text", "length", "count", "documents", "share")
CHUNK = 4096  # occurrences turned into rows at once


@dataclass(frozen=True)
class Selection:
    """Which repeats to list; see ``list_repeats``."""

    min_length: int = 2
    min_documents: int = 1
    top: int | None = None
    widen: bool = False
    main: bool = False

    def __post_init__(self) -> None:
        check_whole("min_length", self.min_length, 1)
        check_whole("min_documents", self.min_documents, 1)
        if self.top is not None:
            check_whole("top", self.top, 0)
        for name in ("widen", "main"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r:.40}")


class Listed(NamedTuple):
    """A repeat with its figures. Its occurrences are found only when they are asked for."""

    example: list[Piece]
    length: int
    times: int
    documents: int
    covered: int
    extents: Callable[[], tuple[Array, Array]]


def list_repeats(
    result: Subject,
    *,
    min_length: int = 2,
    min_documents: int = 1,
    top: int | None = None,
    widen: bool = False,
    main: bool = False,
) -> list[Row]:
    """The entries that occur twice or more, as rows for ``pandas.DataFrame``. Those that say most come first.

    A row has ``repeat`` (its rank, from 1), ``text``, ``length`` in tokens, ``count`` (all occurrences in the corpus,
    overlapping ones too), ``documents`` (how many hold one) and ``share`` (of the corpus's tokens, under them).

    ``top`` keeps that many rows (0: all). ``widen`` adds to each entry all that its occurrences share on either side,
    before the filters apply. ``main`` gives the summary's table instead: widened repeats that cover different text,
    where phrases that stand together share a row, with … for what varies between them.
    """
    compression = compression_of(result)
    listed = select(compression, Selection(min_length, min_documents, top, widen, main))
    return list(repeat_rows(compression.corpus, listed))


def list_occurrences(
    result: Subject,
    *,
    min_length: int = 2,
    min_documents: int = 1,
    top: int | None = None,
    widen: bool = False,
    main: bool = False,
) -> Iterator[Row]:
    """Every occurrence of the repeats that ``list_repeats`` gives, repeat by repeat. Rows are made as they are read.

    A row has ``repeat``, ``text``, ``document`` (its index), and ``start`` and ``end``, which slice that document's
    tokens. It also has ``name`` if the documents have names, and ``file`` and ``line`` if they were read from files.
    """
    compression = compression_of(result)
    listed = select(compression, Selection(min_length, min_documents, top, widen, main))
    return occurrence_rows(compression.corpus, listed)


def select(compression: Compression, selection: Selection) -> Iterator[Listed]:
    return _main(compression, selection) if selection.main else _entries(compression, selection)


def repeat_rows(corpus: Corpus, repeats: Iterable[Listed]) -> Iterator[Row]:
    for rank, repeat in enumerate(repeats, 1):
        figures = repeat.length, repeat.times, repeat.documents, repeat.covered / corpus.n_tokens
        yield dict(zip(REPEAT_COLUMNS, (rank, _text(corpus, repeat), *figures), strict=True))


def occurrence_columns(corpus: Corpus) -> list[str]:
    known = ["name"] * (corpus.names is not None) + ["file", "line"] * (corpus.places is not None)
    return ["repeat", "text", "document", "start", "end", *known]


def occurrence_rows(corpus: Corpus, repeats: Iterable[Listed]) -> Iterator[Row]:
    names = occurrence_columns(corpus)
    for rank, repeat in enumerate(repeats, 1):
        text, (starts, ends) = _text(corpus, repeat), repeat.extents()
        for at in range(0, len(starts), CHUNK):
            columns = _place_columns(corpus, starts[at : at + CHUNK], ends[at : at + CHUNK])
            yield from (dict(zip(names, (rank, text, *place), strict=True)) for place in zip(*columns, strict=True))


def _entries(compression: Compression, selection: Selection) -> Iterator[Listed]:
    concordance, least = Concordance(compression), 1 if selection.widen else selection.min_length
    phrases = concordance.find(np.flatnonzero(compression.entries.lengths >= least))
    if selection.widen:
        phrases = concordance.widened(phrases)
        phrases = phrases.take(phrases.length >= selection.min_length)
    documents, covered = concordance.tally(phrases)
    kept = documents >= selection.min_documents
    phrases, documents, covered = phrases.take(kept), documents[kept], covered[kept]

    def extents(phrase: int) -> tuple[Array, Array]:
        starts = concordance.places(phrases, phrase)
        return starts, starts + phrases.length[phrase]

    columns = np.column_stack([phrases.entry, phrases.origin, phrases.length, phrases.count, documents, covered])
    for phrase in islice(Ranking(concordance, phrases, covered).order(), selection.top or None):
        entry, origin, length, times, holders, tokens = columns[phrase].tolist()
        yield Listed([Piece(entry, origin, origin + length)], length, times, holders, tokens, partial(extents, phrase))


def _main(compression: Compression, selection: Selection) -> Iterator[Listed]:
    def listed(top: int | None) -> Iterator[Listed]:
        for repeat in main_repeats(compression, top):
            documents = len(np.unique(documents_at(compression.corpus, repeat.parts[0].places)))
            if repeat.length >= selection.min_length and documents >= selection.min_documents:
                yield Listed(repeat.example(), repeat.length, repeat.count, documents, repeat.fresh, repeat.extents)

    if selection.min_length <= 2 and selection.min_documents == 1:
        return listed(selection.top)
    return islice(listed(0), TOP if selection.top is None else selection.top or None)


def _place_columns(corpus: Corpus, starts: Array, ends: Array) -> list[list[Any]]:
    documents = documents_at(corpus, starts)
    base = corpus.sequences.starts[documents]
    columns = [documents.tolist(), (starts - base).tolist(), (ends - base).tolist()]
    if corpus.names is not None:
        columns.append([corpus.names[document] for document in columns[0]])
    if (places := corpus.places) is not None:
        columns.append([places.files[file] for file in places.files_of(documents).tolist()])
        columns.append([line or None for line in places.lines_of(corpus.sequences, documents, starts - base).tolist()])
    return columns


def _text(corpus: Corpus, repeat: Listed) -> str:
    """The text itself, with no escapes but for bytes that are not UTF-8."""

    def spelled(piece: Piece) -> str:
        text = join((corpus.vocabulary[n] for n in corpus.sequences.values[piece.start : piece.end].tolist()), kind)
        return text if isinstance(text, str) else text.decode("utf-8", "backslashreplace")

    kind = corpus.preparation.tokens
    return (" " if kind == "word" else "").join("…" if p.entry is None else spelled(p) for p in repeat.example)
