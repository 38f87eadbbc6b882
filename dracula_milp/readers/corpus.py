"""Read files, folders and standard input into a corpus."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dracula_milp.core.checks import check_choice, check_whole
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.input_formats import SEQUENCE_FORMATS
from dracula_milp.core.places import Places
from dracula_milp.core.sequences import Sequences, starts_of
from dracula_milp.core.tokens import Document
from dracula_milp.core.words import split_words
from dracula_milp.readers import limits
from dracula_milp.readers.advice import word_advice
from dracula_milp.readers.encodings import check_encoding
from dracula_milp.readers.formats import read_documents
from dracula_milp.readers.paths import STANDARD_STREAM, PathLike, files_under, path_text
from dracula_milp.readers.source import ReadOptions, Source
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
    lowercase: bool = False,
    rare: str = "keep",
    min_count: int = 2,
    max_input_bytes: int = limits.MAX_INPUT_BYTES,
) -> Corpus:
    """Read text, tables, JSON or sequences (FASTA, FASTQ and others), plain or compressed, from one path or several.

    A path is a file, a folder, or "-" for standard input. The keywords are the flags of the same names.
    ``tokens`` defaults to "char" for sequences and otherwise "word". ``column`` is a name, a number from 1,
    or nested JSON keys joined by dots.
    Whatever had to be guessed is raised as a DraculaWarning.
    """
    request = checked_request(ReadOptions(tokens, docs, format, None if column is None else str(column), encoding))
    by_word = docs == "word"
    if by_word:
        tokens, docs = request.tokens, request.docs
    check_choice("rare", rare)
    check_whole("min_count", min_count, 1)
    limits.check_limits(max_input_bytes=max_input_bytes)
    files, allowance = list_files(paths), Allowance("max_input_bytes", max_input_bytes)
    sources = [Source(label_of(path)) for path, _ in files]
    parts = [read_documents(path, request, allowance, s) for (path, _), s in zip(files, sources, strict=True)]

    corpus = Corpus.from_documents(
        (document for part in parts for document in part),
        tokens=tokens or _default_tokens(sources),
        names=_names([name for _, name in files], sources, parts, docs),
    )
    if corpus.n_tokens == 0:
        where = sources[0].label if len(sources) == 1 else "the input"
        raise InputError(f"the corpus is empty: {where} holds no text")
    for note in _notes(sources, request, corpus):
        warn(note)
    steps = replace(
        corpus.preparation,
        docs="record" if all(source.format != "text" for source in sources) else docs,
        losses=tuple(dict.fromkeys(reason for source in sources for reason in source.losses)),
    )
    corpus = replace(corpus, preparation=steps, places=_places([name for _, name in files], sources, corpus.sequences))
    corpus = (split_words(corpus) if by_word else corpus).prepared(lowercase, rare, min_count)
    if corpus.n_tokens == 0:
        raise InputError("the corpus is empty: --rare drop removed every token")
    return corpus


def checked_request(request: ReadOptions) -> ReadOptions:
    """Words are cut from lines or records once these are read."""
    if request.docs == "word":
        request = replace(request, tokens=request.tokens or "char", docs="line")
    check_choice("docs", request.docs)
    for name in ("tokens", "format"):
        if getattr(request, name) is not None:
            check_choice(name, getattr(request, name))
    if request.encoding is not None:
        check_encoding(request.encoding)
    if request.column is not None and (request.format in ("text", *SEQUENCE_FORMATS) or request.docs != "line"):
        raise InputError("--column is for CSV, TSV and JSON, which have a document per record")
    return request


def list_files(paths: PathLike | Iterable[PathLike]) -> list[tuple[str, str]]:
    """Each file and its name: short, unless that would make two alike. All must exist before any is read."""
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes) and not hasattr(paths, "read")
    given = [path_text(path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    if not given:
        raise InputError("no input was given")
    if given.count(STANDARD_STREAM) > 1:
        raise InputError("standard input (-) can be read only once")
    files = [file for path in given for file in _files_at(path)]
    if len({name for _, name in files}) < len(files):
        return [(path, path) for path, _ in files]
    return files


def _files_at(path: str) -> list[tuple[str, str]]:
    if path == STANDARD_STREAM:
        return [(path, "stdin")]
    try:
        os.stat(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not os.path.isdir(path):
        return [(path, os.path.basename(path))]
    files = [(file, os.path.relpath(file, path).replace(os.sep, "/")) for file in files_under(path)]
    if not files:
        raise InputError(f"the corpus is empty: the folder {path} holds no file, or only hidden ones")
    return files


def _default_tokens(sources: list[Source]) -> str:
    sequences = [source for source in sources if source.format in SEQUENCE_FORMATS]
    if 0 < len(sequences) < len(sources):
        first, other = sequences[0], next(source for source in sources if source.format not in SEQUENCE_FORMATS)
        raise InputError(
            f"{first.label} is {first.format.upper()} but {other.label} is not: pass --tokens, or leave one out"
        )
    return "char" if sequences else "word"


def _names(files: list[str], sources: list[Source], parts: list[Sequence[Document]], docs: str) -> list[str] | None:
    if docs == "file":
        return files
    if len(sources) == 1:
        return sources[0].names
    return [
        name
        for file, source, part in zip(files, sources, parts, strict=True)
        for name in source.names or (f"{file}:{number}" for number in range(1, len(part) + 1))
    ]


def _places(files: list[str], sources: list[Source], sequences: Sequences) -> Places:
    file_starts = starts_of(np.array([len(source.first_lines) for source in sources]))
    documents = np.concatenate([np.array(s.break_documents) + n for s, n in zip(sources, file_starts, strict=False)])
    breaks = sequences.starts[documents] + np.concatenate([source.break_offsets for source in sources])
    first_lines = np.concatenate([source.first_lines for source in sources])
    return Places(tuple(files), file_starts, first_lines, breaks[breaks < sequences.starts[documents + 1]])


def _notes(sources: list[Source], request: ReadOptions, corpus: Corpus) -> Iterator[str]:
    notes = [note for source in sources for note in source.notes]
    yield from notes[:MOST_NOTES]
    if len(notes) > MOST_NOTES:
        yield f"{len(notes) - MOST_NOTES:,} more warnings about the input files are not shown"
    formats = {source.format for source in sources}
    if request.encoding is not None and request.tokens == "byte" and formats == {"text"}:
        yield "--encoding has no effect: --tokens byte takes the bytes of plain text as they are"
    if request.column is not None and formats <= set(SEQUENCE_FORMATS):
        yield "--column has no effect on FASTA and other sequence formats"
    if advice := word_advice(corpus):
        yield advice
