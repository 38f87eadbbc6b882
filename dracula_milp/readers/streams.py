"""Read the bytes of a file or of standard input, decompressing them, up to a limit."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

from dracula_milp.core.checks import flag
from dracula_milp.core.errors import DraculaError, InputError
from dracula_milp.readers.paths import STANDARD_STREAM

CHUNK = 1 << 20


class Packing(NamedTuple):
    name: str
    ending: str
    magic: bytes  # a pattern for the first bytes
    wrap: Callable[[Any, str], Any]  # from a file and a mode to a file


PACKINGS = (
    Packing("gzip", ".gz", rb"\x1f\x8b\x08", lambda file, mode: gzip.GzipFile("", mode, 3, file, mtime=0)),
    Packing("bzip2", ".bz2", rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    Packing("xz", ".xz", rb"\xfd7zXZ\x00", lzma.open),
)


@dataclass
class Allowance:
    """The bytes that may be read, over any number of files."""

    option: str
    limit: int
    used: int = 0

    def read(self, file: BinaryIO, label: str) -> bytes:
        start, data = self.used, io.BytesIO()
        while chunk := file.read(CHUNK):
            self.check(self.used + len(chunk), f"{label} holds more than {self.limit - start:,} bytes")
            self.used += data.write(chunk)
        return data.getvalue()

    def check(self, total: int, size: str) -> None:
        if total > self.limit:
            raise InputError(
                f"{size}, which takes the input past the limit of {self.limit:,} bytes: "
                f"raise {flag(self.option)} if the memory is there"
            )


def label_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def packing_of(data: bytes) -> Packing | None:
    return next((packing for packing in PACKINGS if re.match(packing.magic, data)), None)


def packing_named(path: str) -> Packing | None:
    return next((packing for packing in PACKINGS if path.lower().endswith(packing.ending)), None)


def read_bytes(path: str, allowance: Allowance) -> bytes:
    try:
        if path == STANDARD_STREAM:
            if sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
            return allowance.read(sys.stdin.buffer, label_of(path))
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            allowance.check(allowance.used + size, f"{path} holds {size:,} bytes")
            return allowance.read(file, path)
    except OSError as error:
        raise InputError(f"cannot read {label_of(path)}: {error.strerror or error}") from None


def unpacked(data: bytes, label: str, allowance: Allowance, damaged: type[DraculaError] = InputError) -> bytes:
    """The content of compressed data, which then counts in its place. Other data comes back as it is."""
    packing = packing_of(data)
    if packing is None:
        return data
    allowance.used -= len(data)
    try:
        with packing.wrap(io.BytesIO(data), "rb") as file:
            return allowance.read(file, f"{label}, once decompressed,")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise damaged(f"{label}: the {packing.name} data is damaged or cut short ({error})") from None
