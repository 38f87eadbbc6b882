"""Measure JSON without decoding it. Decoded, a few kilobytes of gzip can fill gigabytes with empty lists."""

import json
from collections.abc import Iterator

import numpy as np

LONGEST_PIECE = 1 << 20
DEPTH_STEPS = np.array([(code in b"[{") - (code in b"]}") for code in range(256)], np.int8)


class Outliner:
    """Turns the pieces of a text, in order, into a byte per character with the strings blanked."""

    def __init__(self) -> None:
        self.in_string = self.is_escaped = False

    def __call__(self, piece: str) -> bytes:
        data = piece.encode("ascii", "replace")
        if not data or not (self.in_string or b'"' in data):
            return data
        data = (b"_" + data[1:] if self.is_escaped else data).replace(b"\\\\", b"__")
        codes = np.frombuffer(data.replace(b'\\"', b"__"), np.uint8)
        inside = np.logical_xor.accumulate(codes == ord('"')) ^ self.in_string
        self.in_string, self.is_escaped = bool(inside[-1]), data.endswith(b"\\")
        return (codes * ~inside).tobytes()


def measure(text: str, start: int) -> tuple[int, int]:
    """The end of the list or object at ``start``, and its commas plus one: the length, if the list is flat."""
    outline, depth, size = Outliner(), 0, 1
    for at, piece in _growing_pieces(text, start):
        data = outline(piece)
        if any(bracket in data for bracket in b"[]{}"):
            depths = depth + np.cumsum(DEPTH_STEPS[np.frombuffer(data, np.uint8)], dtype=np.int32)
            if not depths.all():
                end = int(np.argmax(depths == 0)) + 1
                return at + end, size + data.count(b",", 0, end)
            depth = int(depths[-1])
        size += data.count(b",")
    raise json.JSONDecodeError("Unterminated list or object", text, start)


def _growing_pieces(text: str, at: int) -> Iterator[tuple[int, str]]:
    length = 256
    while at < len(text):
        yield at, text[at : at + length]
        at, length = at + length, min(2 * length, LONGEST_PIECE)
