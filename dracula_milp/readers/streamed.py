"""Documents one at a time, for input that is larger than memory."""

import io
import lzma
import sys
import zlib
from collections.abc import Iterable, Iterator

from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.tokens import Document
from dracula_milp.readers.corpus import checked_request, list_files
from dracula_milp.readers.formats import read_documents
from dracula_milp.readers.paths import STANDARD_STREAM, PathLike
from dracula_milp.readers.source import ReadOptions, Source
from dracula_milp.readers.streams import Allowance, label_of, packing_of


def stream_documents(paths: Iterable[PathLike], request: ReadOptions, max_file_bytes: int) -> Iterator[Document]:
    """Lines of plain text are read singly if that format is asked for. Any other file is read whole, in its turn."""
    request = checked_request(request)
    for path, _ in list_files(paths):
        if (request.format, request.docs) == ("text", "line"):
            yield from _lines(path, request)
            continue
        source = Source(label_of(path))
        documents = read_documents(path, request, Allowance("max_input_bytes", max_file_bytes), source)
        for note in source.notes:
            warn(note)
        yield from documents


def _lines(path: str, request: ReadOptions) -> Iterator[Document]:
    """An encoding cannot be guessed from a part of a file, so it is UTF-8 unless named."""
    as_bytes = request.tokens == "byte"
    encoding = "latin-1" if as_bytes else request.encoding or "utf-8"
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) if path == STANDARD_STREAM else open(path, "rb") as file:
            packing = packing_of(file.peek(16))
            text = io.TextIOWrapper(packing.wrap(file, "rb") if packing else file, encoding)
            for number, line in enumerate(text):
                line = line.removesuffix("\n").removeprefix("" if number else "\ufeff")
                document = line.encode(encoding) if as_bytes else line
                if document and not document.isspace():
                    yield document
    except UnicodeError:
        raise InputError(f"{label_of(path)} is not in {encoding}: pass its --encoding") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot read {label_of(path)}: {getattr(error, 'strerror', None) or error}") from None
