"""The kinds of compressed file. Each may be several streams, joined end to end."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

CHUNK = 1 << 16
PADDING = b"\0\r\n"  # no stream starts with these


class DamageError(Exception):
    pass


class Packing(NamedTuple):
    name: str
    ending: str
    magic: bytes  # a pattern for the first bytes
    wrap: Callable[[Any, Any], Any]  # from a file and a mode to a file, for writing
    decompressor: Callable[[], Any]  # of one stream

    def reader(self, file: Any) -> io.BufferedReader:
        return io.BufferedReader(_Streams(file, self), CHUNK)


class _Inflater:
    """zlib's decompressor, with the interface that the others share."""

    def __init__(self) -> None:
        self.inner = zlib.decompressobj(16 + zlib.MAX_WBITS)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        content = self.inner.decompress(self.inner.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self.inner.eof, self.inner.unused_data
        self.needs_input = len(content) < max_length
        return content


class _Streams(io.RawIOBase):
    """Python's own bz2 and lzma files stop in silence at padding, and at a later stream that starts badly."""

    def __init__(self, file: Any, packing: Packing) -> None:
        self.file, self.packing, self.stream, self.n_streams = file, packing, packing.decompressor(), 1

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content, rest = b"", b""
        while not content:
            if self.stream.eof:
                rest = self.stream.unused_data.lstrip(PADDING)
                while not rest and (chunk := self.file.read(CHUNK)):
                    rest = chunk.lstrip(PADDING)
                if not rest:
                    return 0
                self.stream, self.n_streams = self.packing.decompressor(), self.n_streams + 1
            elif not self.stream.needs_input:
                rest = b""
            elif not (rest := self.file.read(CHUNK)):
                raise self._damage("it ends too soon")
            try:
                content = self.stream.decompress(rest, len(buffer))
            except (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
                raise self._damage(error) from None
        buffer[: len(content)] = content
        return len(content)

    def _damage(self, cause: object) -> DamageError:
        where = f" in stream {self.n_streams:,}" if self.n_streams > 1 else ""
        return DamageError(f"the {self.packing.name} data is damaged or cut short{where} ({cause})")


PACKINGS = (
    Packing("gzip", ".gz", rb"\x1f\x8b\x08", lambda file, mode: gzip.GzipFile("", mode, 3, file, mtime=0), _Inflater),
    Packing("bzip2", ".bz2", rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open, bz2.BZ2Decompressor),
    Packing("xz", ".xz", rb"\xfd7zXZ\x00", lzma.open, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)),
    Packing("Zstandard", ".zst", rb"\x28\xb5\x2f\xfd|[P-_]\*M\x18", zstd.open, zstd.ZstdDecompressor),
)


def packing_of(data: bytes) -> Packing | None:
    return next((packing for packing in PACKINGS if re.match(packing.magic, data)), None)


def packing_named(path: str) -> Packing | None:
    return next((packing for packing in PACKINGS if path.lower().endswith(packing.ending)), None)
