"""Strict JSON whose long lists of numbers go to and from NumPy arrays a piece at a time.

As Python objects, the lists of a large result would take five times the memory.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.store.json_outline import measure

PIECE = 1 << 17  # numbers written, or characters parsed, at once
OBJECT_LEVELS = 3  # arrays are looked for in objects down to this level
MOST_KEYS = 10_000  # in those objects
DECODED_AT_ONCE = 100_000  # values; past these, a list waits until its reader knows how long it may be
MOST_VALUES = 2_000_000  # in a list whose length does not follow from the corpus
SHORT = 64  # values

SPACE = re.compile(r"[ \t\r\n]*")
NUMBER_LIST = re.compile(r"\[[-+0-9.eE,nul \t\r\n]{256,}+\]")


def pieces(value: Any, indent: str = "") -> Iterator[str]:
    """The JSON text of a value, with a line for each key. Infinity in an array becomes null."""
    if isinstance(value, dict) and value:
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}\n{indent} {json.dumps(key)}: "
            yield from pieces(item, indent + " ")
        yield f"\n{indent}}}"
    elif isinstance(value, np.ndarray):
        yield "["
        for first in range(0, len(value), PIECE):
            yield ("," if first else "") + _written(value[first : first + PIECE])
        yield "]"
    else:
        yield json.dumps(value, allow_nan=False, separators=(",", ":"))


def _written(values: Array) -> str:
    if values.dtype.kind not in "iu" or values.min() < 0:
        return json.dumps(values.tolist(), separators=(",", ":"))[1:-1].replace("Infinity", "null")
    # Nearly all of a large file: a row of digits and a comma per number, with zero bytes as padding.
    width = len(str(values.max()))
    table = np.full((len(values), width + 1), ord(","), np.uint8)
    rest: Array = values.astype(np.uint32 if width < 10 else np.uint64)
    for place in reversed(range(width)):
        higher = rest // 10
        digit = (rest - 10 * higher).astype(np.uint8) + ord("0")
        table[:, place] = digit if place == width - 1 else digit * (rest > 0)
        rest = higher
    return table.tobytes().translate(None, b"\0")[:-1].decode("ascii")


@dataclass(frozen=True, repr=False)
class Unread:
    """A long list or object that has been measured, but not decoded."""

    text: str
    start: int
    end: int
    size: int  # its commas, plus one

    def numbers(self) -> Array | None:
        """None if it is anything but a long list of numbers."""
        is_plain = NUMBER_LIST.fullmatch(self.text, self.start, self.end)
        return _numbers(self.text, self.start + 1, self.end - 1, self.size) if is_plain else None

    def decoded(self) -> Any:
        array = self.numbers()
        return DECODER.raw_decode(self.text, self.start)[0] if array is None else array


def parse(text: str) -> Any:
    """As ``json.loads``, but long lists of numbers become arrays, and very long lists stay ``Unread``.

    Raises ValueError or RecursionError.
    """
    value, end = _Parser(text).value(_skip(text, 0), 0)
    if _skip(text, end) < len(text):
        raise json.JSONDecodeError("Extra data", text, end)
    return value


def number_array(numbers: list[Any]) -> Array | None:
    """Integers as int64, otherwise float64 with infinity for null; None if they are not such numbers."""
    kinds = set(map(type, numbers))
    try:
        if kinds <= {int}:
            return np.array(numbers, np.int64)
        if kinds <= {int, float, type(None)}:
            values = np.array(numbers, np.float64)
            return np.where(np.isnan(values), np.inf, values)
    except OverflowError:
        pass
    return None


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not JSON")


DECODER = json.JSONDecoder(parse_constant=_refuse_constant)


def _skip(text: str, at: int) -> int:
    return match.end() if (match := SPACE.match(text, at)) else at


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.n_keys, self.n_decoded = text, 0, 0

    def value(self, at: int, level: int) -> tuple[Any, int]:
        text = self.text
        if not text.startswith(("[", "{"), at):
            return DECODER.raw_decode(text, at)
        if level < OBJECT_LEVELS and text[at] == "{" and text.startswith('"', _skip(text, at + 1)):
            return self._object(at, level)
        unread = Unread(text, at, *measure(text, at))
        if unread.size > max(SHORT, DECODED_AT_ONCE - self.n_decoded):
            return unread, unread.end
        self.n_decoded += unread.size
        return unread.decoded(), unread.end

    def _object(self, at: int, level: int) -> tuple[dict[str, Any], int]:
        text = self.text
        members: dict[str, Any] = {}
        while True:
            key, at = DECODER.raw_decode(text, _expect(text, at + 1, '"'))
            self.n_keys += 1
            if key in members or self.n_keys > MOST_KEYS:
                fault = "is repeated" if key in members else "is one too many"
                raise json.JSONDecodeError(f"The key {key!r:.40} {fault}", text, at)
            members[key], at = self.value(_skip(text, _expect(text, at, ":") + 1), level + 1)
            at = _expect(text, at, ",", "}")
            if text[at] == "}":
                return members, at + 1


def _expect(text: str, at: int, *marks: str) -> int:
    at = _skip(text, at)
    if not text.startswith(marks, at):
        raise json.JSONDecodeError(f"Expecting {' or '.join(map(repr, marks))}", text, at)
    return at


def _numbers(text: str, at: int, end: int, size: int) -> Array | None:
    """None leaves anything unusual to the standard parser, which also words the errors."""
    values: Array = np.empty(size, np.int64)
    done = 0
    while at <= end:
        comma = text.find(",", at + PIECE, end)
        stop = end if comma < 0 else comma
        try:
            part = _piece(text[at:stop])
        except ValueError:
            return None
        if part is None or not len(part):
            return None
        if part.dtype.kind == "f" and values.dtype.kind != "f":
            values, whole = np.empty(size), values[:done]
            values[:done] = whole
        values[done : done + len(part)] = part
        at, done = stop + 1, done + len(part)
    return values


def _piece(text: str) -> Array | None:
    """NumPy's parser is the quicker but the laxer, so it is believed only where writing gives the same text back."""
    if text[:1].isdigit() and ",," not in text and not text.encode().translate(None, b"0123456789,"):
        values = np.fromstring(text, np.int64, sep=",")
        if _written(values) == text:
            return values
    return number_array(DECODER.decode(f"[{text}]"))
