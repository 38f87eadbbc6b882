"""Decode JSON one value, or one item of an array, at a time."""

import json
import re
from collections.abc import Iterator
from typing import Any

from dracula_milp.readers.source import Source, line_at

NEXT_VALUE = re.compile(r"\S")
NEXT_ITEM = re.compile(r"\s*,?\s*")
DECODER = json.JSONDecoder()
SKIMMER = json.JSONDecoder(object_pairs_hook=lambda _: None)  # finds a value's end, and keeps no object

Placed = tuple[int, Any]  # where a value starts, and the value


def is_one_value(text: str, source: Source) -> bool:
    first = NEXT_VALUE.search(text)
    return first is not None and not NEXT_VALUE.search(text, _decode(text, first.start(), source, SKIMMER)[1])


def values_of(text: str, source: Source) -> Iterator[Placed]:
    end = 0
    while match := NEXT_VALUE.search(text, end):
        value, end = _decode(text, match.start(), source)
        yield match.start(), value


def items_of(text: str, source: Source) -> Iterator[Placed]:
    """``text`` is one valid array."""
    end = text.index("[") + 1
    while (gap := NEXT_ITEM.match(text, end)) and text[gap.end()] != "]":
        value, end = _decode(text, gap.end(), source)
        yield gap.end(), value


def _decode(text: str, start: int, source: Source, decoder: json.JSONDecoder = DECODER) -> tuple[Any, int]:
    try:
        return decoder.raw_decode(text, start)
    except json.JSONDecodeError as error:
        source.refuse(f"not valid JSON ({error.msg}): mend it, or pass --format text", error.lineno)
    except (ValueError, RecursionError):
        source.refuse("the JSON is nested too deeply, or has too long a number", line_at(text, start))
