"""Documents one at a time, for input that is larger than memory."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.tokens import Document
from dracula_milp.readers.decoding import MARK, MIXED, is_wide, mended, without_nul_runs
from dracula_milp.readers.documents import read_documents
from dracula_milp.readers.files import InputFile, skipping_binary
from dracula_milp.readers.guessing.encodings import wide_encoding
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import SAMPLE, Source
from dracula_milp.readers.streams import Allowance, label_of, opened, unpacking


def stream_documents(files: Iterable[InputFile], request: ReadOptions, max_file_bytes: int) -> Iterator[Document]:
    """Lines of plain text are read singly if that format is asked for. Any other file is read whole, in its turn."""
    request = request.checked()

    def documents_of(file: InputFile) -> Iterable[Document]:
        source = Source(label_of(file.path))
        if (request.format, request.docs) == ("text", "line"):
            lines = _lines(file.path, request, source)
            documents: Iterable[Document] = chain(list(islice(lines, 1)), lines)  # a binary file is refused at once
        else:
            documents = read_documents(file.path, request, Allowance("max_input_bytes", max_file_bytes), source)
        for note in source.notes:
            warn(note)
        return documents

    return chain.from_iterable(skipping_binary(files, request, documents_of))


def _lines(path: str, request: ReadOptions, source: Source) -> Iterator[Document]:
    """A code page cannot be guessed from a part of a file, so it has to be named."""
    with opened(path) as raw:
        head, raw = _peeked(raw)
        with unpacking(raw, head, source.label) as content:
            head, content = _peeked(content)
            encoding = wide_encoding(head, request, source) or request.encoding or "utf-8"
            as_bytes = request.tokens == "byte" and not is_wide(encoding)
            codec = ("latin-1",) if as_bytes else ("utf-8", "surrogateescape") if encoding == MIXED else (encoding,)
            try:
                for line in io.TextIOWrapper(content, *codec):
                    line = line.removesuffix("\n")
                    if not as_bytes:
                        line = without_nul_runs(mended(line) if encoding == MIXED else line).lstrip(MARK)
                    document = line.encode("latin-1") if as_bytes else line
                    if document and not document.isspace():
                        yield document
            except UnicodeError:
                raise InputError(f"{source.label} is not in {encoding}: pass its --encoding") from None


def _peeked(file: Any) -> tuple[bytes, Any]:
    """The start of a file, and the file from its start. A pipe's own ``peek`` may give a single byte."""
    buffered = io.BufferedReader(_Filling(file), SAMPLE)
    return buffered.peek(), buffered


class _Filling(io.RawIOBase):
    def __init__(self, file: io.BufferedReader) -> None:
        self.file = file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self.file.readinto(buffer)
