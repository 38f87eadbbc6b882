"""Read the bytes of a file or of standard input, decompressing them, up to a limit."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

from dracula_milp.core.checks import flag
from dracula_milp.core.errors import DraculaError, InputError
from dracula_milp.readers.packings import DamageError, packing_of
from dracula_milp.readers.packings import packing_named as packing_named
from dracula_milp.readers.paths import STANDARD_STREAM

CHUNK = 1 << 20


@dataclass
class Allowance:
    """The bytes that may be read, over any number of files."""

    option: str
    limit: int
    used: int = 0

    def chunks(self, file: BinaryIO, label: str) -> Iterator[bytes]:
        start = self.used
        while chunk := file.read(CHUNK):
            self.check(self.used + len(chunk), f"{label} holds more than {self.limit - start:,} bytes")
            self.used += len(chunk)
            yield chunk

    def check(self, total: int, size: str) -> None:
        if total > self.limit:
            raise InputError(
                f"{size}, which takes the input past the limit of {self.limit:,} bytes: "
                f"raise {flag(self.option)} if the memory is there"
            )


def label_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


@contextmanager
def opened(path: str) -> Iterator[Any]:
    try:
        if path != STANDARD_STREAM:
            with open(path, "rb") as file:
                yield file
        elif sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        else:
            yield sys.stdin.buffer
    except OSError as error:
        raise InputError(f"cannot read {label_of(path)}: {error.strerror or error}") from None


@contextmanager
def unpacking(file: Any, head: bytes, label: str, damaged: type[DraculaError] = InputError) -> Iterator[Any]:
    """The content of a file that starts with ``head``: decompressed, or else the file itself."""
    packing = packing_of(head)
    try:
        yield packing.reader(file) if packing else file
    except DamageError as error:
        raise damaged(f"{label}: {error}") from None


def read_bytes(path: str, allowance: Allowance) -> bytes:
    with opened(path) as file:
        if path != STANDARD_STREAM:
            size = os.fstat(file.fileno()).st_size
            allowance.check(allowance.used + size, f"{path} holds {size:,} bytes")
        return _joined(allowance.chunks(file, label_of(path)))


def unpacked(data: bytes, label: str, allowance: Allowance, damaged: type[DraculaError] = InputError) -> bytes:
    """The content of compressed data, which then counts in its place. Other data comes back as it is."""
    return _joined(unpacked_chunks(data, label, allowance, damaged)) if packing_of(data) else data


def unpacked_chunks(data: bytes, label: str, allowance: Allowance, damaged: type[DraculaError]) -> Iterator[bytes]:
    allowance.used -= len(data)
    with unpacking(io.BytesIO(data), data, label, damaged) as file:
        yield from allowance.chunks(file, f"{label}, once decompressed,")


def _joined(chunks: Iterator[bytes]) -> bytes:
    data = io.BytesIO()  # bytes.join would hold everything twice
    data.writelines(chunks)
    return data.getvalue()
