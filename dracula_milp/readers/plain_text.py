"""Plain text or raw bytes as a document per line, paragraph or file."""

import unicodedata
from itertools import groupby
from typing import AnyStr

from dracula_milp.readers.source import Source, lines_of

# All that str.split parts words at, but for the space and the line feed.
OTHER_SPACES = [c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \n"]


def text_documents(text: str, docs: str, source: Source) -> list[str]:
    """``text`` has LF line ends."""
    source.lose("accents were composed", not unicodedata.is_normalized("NFC", text))
    if docs == "file":
        source.place(1, list(lines_of(text))[: text.count("\n")])
    documents = [text] if docs == "file" else _split(text.split("\n"), docs, " ", source)
    if source.tokens == "word":
        lines = [text.removesuffix("\n")] if docs == "file" else documents
        source.lose("white space between words became one space", _has_odd_spacing(lines))
        source.lose("a last line end was added", docs == "file" and not text.endswith("\n"))
    return documents


def byte_documents(data: bytes, docs: str, source: Source) -> list[bytes]:
    if docs == "file":
        source.place(*((0,) if b"\0" in data else (1, data.splitlines(keepends=True))))  # binary data has no lines
        return [data]
    source.lose("line ends became LF", b"\r" in data)
    return _split(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n"), docs, b" ", source)


def _split(lines: list[AnyStr], docs: str, space: AnyStr, source: Source) -> list[AnyStr]:
    if lines[-1]:
        source.lose("a last line end was added", lines[-1].strip())
    else:
        lines.pop()
    numbers = [number for number, line in enumerate(lines, 1) if line and not line.isspace()]
    filled = [lines[number - 1] for number in numbers]
    source.lose("blank lines were dropped", len(filled) < len(lines))
    if docs == "line":
        source.first_lines.extend(numbers)
        return filled
    paragraphs, number = [], 1
    for is_text, group in groupby(lines, lambda line: bool(line.strip())):
        run = list(group)
        if is_text:
            paragraphs.append(space.join(run))
            source.place(number, [line + space for line in run[:-1]])
        number += len(run)
    source.lose("each paragraph became one line", len(paragraphs) < len(filled))
    return paragraphs


def _has_odd_spacing(documents: list[str]) -> bool:
    text = " ".join(documents)  # a space at either end of a document now shows as two
    return text.startswith(" ") or text.endswith(" ") or any(odd in text for odd in ("  ", "\n", *OTHER_SPACES))
