"""Read files, folders and standard input into a corpus."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dracula_milp.core.checks import check_choice, check_whole
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.input_formats import SEQUENCE_FORMATS, TABLE_FORMATS
from dracula_milp.core.places import Places
from dracula_milp.core.sequences import Sequences, starts_of
from dracula_milp.core.tokens import Document
from dracula_milp.core.words import split_words
from dracula_milp.readers import limits
from dracula_milp.readers.advice import word_advice
from dracula_milp.readers.documents import read_documents
from dracula_milp.readers.files import InputFile, list_files, skipping_binary
from dracula_milp.readers.paths import PathLike
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import Source
from dracula_milp.readers.streams import Allowance, label_of

MOST_NOTES = 10


def read_corpus(
    paths: PathLike | Iterable[PathLike],
    *,
    tokens: str | None = None,
    docs: str = "line",
    format: str | None = None,
    column: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    quote: str | None = None,
    escape: str | None = None,
    skip_lines: int | None = None,
    header: bool | None = None,
    include: str | Iterable[str] | None = None,
    exclude: str | Iterable[str] | None = None,
    lowercase: bool = False,
    rare: str = "keep",
    min_count: int = 2,
    max_input_bytes: int = limits.MAX_INPUT_BYTES,
) -> Corpus:
    """Read text, tables, JSON or sequences (FASTA, FASTQ and others), plain or compressed, from one path or several.

    A path is a file, a folder, or "-" for standard input. The keywords are the flags of the same names.
    ``tokens`` defaults to "char" for sequences and for ``docs="word"``, and otherwise to "word". ``column`` is a
    name, a number from 1, or nested JSON keys joined by dots. ``include`` and ``exclude`` are patterns such as "*.log".

    Each keyword from ``format`` to ``header`` that is left out is guessed, with a DraculaWarning where there is doubt.
    The corpus's ``inputs`` say how each file was read.
    """
    asked = ReadOptions(tokens, docs, format, column, encoding, separator, quote, escape, skip_lines, header)  # type: ignore[arg-type]
    request = asked.checked()
    check_choice("rare", rare)
    check_whole("min_count", min_count, 1)
    limits.check_limits(max_input_bytes=max_input_bytes)
    allowance = Allowance("max_input_bytes", max_input_bytes)

    def read(file: InputFile) -> tuple[Source, Sequence[Document]]:
        source = Source(label_of(file.path), file.name)
        return source, read_documents(file.path, request, allowance, source)

    sources, parts = zip(*skipping_binary(list_files(paths, include, exclude), request, read), strict=True)
    corpus = Corpus.from_documents(
        (document for part in parts for document in part),
        tokens=request.tokens or _default_tokens(sources),
        names=_names(sources, request.docs),
    )
    if corpus.n_tokens == 0:
        where = sources[0].label if len(sources) == 1 else "the input"
        raise InputError(f"the corpus is empty: {where} holds no text")
    for note in _notes(sources, request, corpus):
        warn(note)
    inputs = tuple(source.description for source in sources)
    steps = replace(
        corpus.preparation,
        docs="record" if all(description.format != "text" for description in inputs) else request.docs,
        losses=tuple(dict.fromkeys(reason for source in sources for reason in source.losses)),
    )
    corpus = replace(corpus, preparation=steps, places=_places(sources, corpus.sequences), inputs=inputs)
    corpus = (split_words(corpus) if docs == "word" else corpus).prepared(lowercase, rare, min_count)
    if corpus.n_tokens == 0:
        cause = "--rare drop removed every token" if rare == "drop" else "the input holds no word"
        raise InputError(f"the corpus is empty: {cause}")
    return corpus


def _default_tokens(sources: Sequence[Source]) -> str:
    by_kind = {source.description.format in SEQUENCE_FORMATS: source for source in reversed(sources)}
    if len(by_kind) > 1:
        first, other = by_kind[True], by_kind[False]
        raise InputError(
            f"{first.label} is {first.description.format.upper()} but {other.label} is not: "
            "pass --tokens, or leave one out"
        )
    return "char" if True in by_kind else "word"


def _names(sources: Sequence[Source], docs: str) -> list[str] | None:
    if docs == "file":
        return [source.file for source in sources]
    if len(sources) == 1:
        return sources[0].names
    return [
        name
        for source in sources
        for name in source.names or (f"{source.file}:{n + 1}" for n in range(len(source.first_lines)))
    ]


def _places(sources: Sequence[Source], sequences: Sequences) -> Places:
    file_starts = starts_of(np.array([len(source.first_lines) for source in sources]))
    documents = np.concatenate([np.array(s.break_documents) + n for s, n in zip(sources, file_starts, strict=False)])
    breaks = sequences.starts[documents] + np.concatenate([source.break_offsets for source in sources])
    first_lines = np.concatenate([source.first_lines for source in sources])
    files = tuple(source.file for source in sources)
    return Places(files, file_starts, first_lines, breaks[breaks < sequences.starts[documents + 1]])


def _notes(sources: Sequence[Source], request: ReadOptions, corpus: Corpus) -> Iterator[str]:
    notes = [note for source in sources for note in source.notes]
    yield from notes[:MOST_NOTES]
    if len(notes) > MOST_NOTES:
        yield f"{len(notes) - MOST_NOTES:,} more warnings about the input files are not shown"
    formats = {source.description.format for source in sources}
    if request.encoding is not None and all(source.description.encoding is None for source in sources):
        yield "--encoding has no effect: --tokens byte takes the bytes of plain text as they are"
    if request.column is not None and formats <= set(SEQUENCE_FORMATS):
        yield "--column has no effect on FASTA and other sequence formats"
    if formats.isdisjoint(TABLE_FORMATS) and not any(source.description.header_rows for source in sources):
        yield from (f"{flag} has no effect, since the input is not CSV or TSV" for flag in request.table_flags)
    if advice := word_advice(corpus):
        yield advice
