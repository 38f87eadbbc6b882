"""JSON and JSON Lines: a document per record. A record is an object, a string or a list of tokens."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from dracula_milp.core.description import Description, Keys
from dracula_milp.core.tokens import Document
from dracula_milp.readers.json_values import DECODER, SKIMMER, Placed, PlainLine, members_of, values_by_line, values_of
from dracula_milp.readers.source import SAMPLE_RECORDS, Source, folded


def json_documents(text: str, description: Description, source: Source) -> list[Document]:
    if description.in_string:
        text = json.loads(text.strip()).replace("\n", " ")  # all of it stood on one line
    documents, plain_lines = [], []
    n_missing, line, counted = 0, 1, 0
    for position, record in islice(records_of(text, description, source), description.header_rows, None):
        line, counted = line + text.count("\n", counted, position) - text.count("\n", position, counted), position
        if isinstance(record, PlainLine):
            plain_lines.append(line)
        for value in _texts(record, description.column):
            n_missing += value is None
            if (document := _document(value)) is None:
                cause = f"the text must be a string or a list of tokens, not {value!r:.40}"
                source.refuse(f"{cause}: pass --column with the text's key or number", line)
            documents.append(document)
            source.place(line)
    if plain_lines:
        source.note(
            f"only some of its lines are JSON: {len(plain_lines):,} other line(s), first line {plain_lines[0]}, "
            "are kept whole as documents"
        )
    if n_missing:
        source.note(f"{n_missing:,} record(s) have no text, and are kept as empty documents")
    source.lose("only the text of each record was kept")
    return documents


def records_of(text: str, description: Description, source: Source) -> Iterator[Placed]:
    """The layouts that are one value take ``text`` to be valid JSON."""
    layout = description.layout
    if layout in ("values", "lines", "log"):
        values = values_of(text, source) if layout == "values" else values_by_line(text, layout == "log", source)
        for position, value in values:
            for record in value if is_list_of_objects(value) and isinstance(value[0], dict) else [value]:
                yield position, record
        return
    start = parent = len(text) - len(text.lstrip())
    for name in description.under:
        parent, start = start, max(at for key, at, _ in members_of(text, start, SKIMMER) if key == name)
    if layout == "one":
        yield start, DECODER.raw_decode(text, start)[0]
    elif layout == "column":
        others = (at for _, at, _ in members_of(text, parent, SKIMMER))
        longest = max(([row for row, _, _ in members_of(text, at, SKIMMER)] for at in others), key=len)
        starts = dict.fromkeys(longest) | {row: at for row, at, _ in members_of(text, start, SKIMMER)}
        yield from ((start, None) if at is None else (at, DECODER.raw_decode(text, at)[0]) for at in starts.values())
    else:
        yield from ((at, value) for _, at, value in members_of(text, start))


def is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value[:SAMPLE_RECORDS])


def _texts(record: Any, keys: Keys) -> list[Any]:
    """A record that the keys do not apply to, such as a string among objects, is its own text."""
    if keys and isinstance(keys[0], int):
        return _follow(next(iter(record[keys[0] :]), None), keys[1:]) if isinstance(record, list) else [record]
    return _follow(record, keys) if isinstance(record, dict) or is_list_of_objects(record) else [record]


def _follow(value: Any, keys: Keys) -> list[Any]:
    """What the keys lead to: None if they break off, and a value per item where they pass through a list."""
    for depth, key in enumerate(keys):
        if is_list_of_objects(value):
            return [found for item in value for found in _follow(item, keys[depth:])]
        if not isinstance(value, dict):
            return [None]
        value = value[key] if key in value else _in_any_case(value, str(key))
    return [value]


def _in_any_case(record: dict[str, Any], key: str) -> Any:
    wanted = folded(key)
    return next((value for name, value in record.items() if folded(name) == wanted), None)


def _document(value: Any) -> Document | None:
    if isinstance(value, str):
        return value.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(value, list):
        return value if set(map(type, value)) <= {str, int} else None
    if value is None or value != value:  # Python writes a missing value of pandas as NaN
        return ""
    return None if isinstance(value, dict) else json.dumps(value)
