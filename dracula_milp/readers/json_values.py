"""Decode JSON one value at a time, keeping the place of each."""

import json
import re
from collections.abc import Iterator
from typing import Any

from dracula_milp.readers.source import SAMPLE, Source, line_at

NEXT_VALUE = re.compile(r"\S")
GAP = re.compile(r"\s*[,:]?\s*")
DECODER = json.JSONDecoder()
SKIMMER = json.JSONDecoder(object_pairs_hook=lambda _: None)  # finds a value's end, and keeps no object

Placed = tuple[int, Any]  # where a value starts, and the value


class PlainLine(str):
    """A line of a log that is not a JSON record."""


def _decode(text: str, start: int, source: Source) -> tuple[Any, int]:
    """The value at ``start``, and its end."""
    try:
        return DECODER.raw_decode(text, start)
    except json.JSONDecodeError as error:
        source.refuse(f"not valid JSON ({error.msg}): mend it, or pass --format text", error.lineno)
    except (ValueError, RecursionError):
        source.refuse("the JSON is nested too deeply, or has too long a number", line_at(text, start))


def values_of(text: str, source: Source) -> Iterator[Placed]:
    end = 0
    while match := NEXT_VALUE.search(text, end):
        value, end = _decode(text, match.start(), source)
        yield match.start(), value


def members_of(text: str, start: int, decoder: json.JSONDecoder = DECODER) -> Iterator[tuple[Any, int, Any]]:
    """The key, start and value of each member of a valid object. In an array the keys are None."""
    at, key = start + 1, None
    while text[at := _after_gap(text, at)] not in "]}":
        if text[start] == "{":
            key, at = decoder.raw_decode(text, at)
            at = _after_gap(text, at)
        value, end = decoder.raw_decode(text, at)
        yield key, at, value
        at = end


def values_by_line(text: str, keeps_damage: bool, source: Source) -> Iterator[Placed]:
    """As ``values_of``, but a line that is not JSON comes as a PlainLine. A damaged object may be refused."""
    end = 0
    while match := NEXT_VALUE.search(text, end):
        start = match.start()
        end = text.find("\n", start) + 1 or len(text)
        line = text[start:end]
        values = line_values(line)
        if values is None and line.startswith("{") and not keeps_damage:
            value, end = _decode(text, start, source)
            values = [value]
        elif values is None and (whole := _indented_value(text, start)):
            values, end = [whole[0]], start + whole[1]
        for value in values or [PlainLine(line.removesuffix("\n"))]:
            yield start, value


def line_values(line: str) -> list[Any] | None:
    """None unless the line is all JSON. An error counts the lines above it, so it must not see the whole text."""
    values, end = [], 0
    try:
        while match := NEXT_VALUE.search(line, end):
            value, end = DECODER.raw_decode(line, match.start())
            values.append(value)
    except (ValueError, RecursionError):
        return None
    return values if len(values) == 1 or all(isinstance(value, dict | list) for value in values) else None


def _indented_value(text: str, start: int) -> tuple[Any, int] | None:
    try:
        return DECODER.raw_decode(text[start : start + SAMPLE]) if text[start] == "{" else None
    except (ValueError, RecursionError):
        return None


def _after_gap(text: str, at: int) -> int:
    return gap.end() if (gap := GAP.match(text, at)) else at
