"""What passes through the pipes between a program and its worker."""

import struct
from enum import IntEnum
from typing import IO

GREETING = b"dracula-milp worker\n"  # anything before it was printed while Python started
_HEADER = struct.Struct("!BQ")


class Kind(IntEnum):
    JOB = 0
    STARTED = 1
    MESSAGE = 2
    # Each of the rest is the last reply to a job.
    DONE = 3
    FAILED = 4  # with the error
    UNREADABLE = 5  # the job could not be unpickled
    GONE = 6  # never sent: it stands for the end of the pipe


def write_frame(pipe: IO[bytes], kind: Kind, body: bytes = b"") -> None:
    for piece in (_HEADER.pack(kind, len(body)), body):
        rest = memoryview(piece)
        while rest:
            rest = rest[pipe.write(rest) :]


def read_frame(pipe: IO[bytes]) -> tuple[Kind, bytes]:
    try:
        kind, size = _HEADER.unpack(_read(pipe, _HEADER.size))
        return Kind(kind), _read(pipe, size)
    except EOFError:
        return Kind.GONE, b""


def _read(pipe: IO[bytes], size: int) -> bytes:
    """The pipes are unbuffered, since a buffer has a lock that a fork can leave held."""
    pieces = []
    while size:
        if not (piece := pipe.read(min(size, 1 << 16))):
            raise EOFError
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)
