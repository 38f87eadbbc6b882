"""JSON and JSON Lines: a document per record. A record is an object, a string or a list of tokens."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from dracula_milp.core.tokens import Document
from dracula_milp.readers.columns import PROSE_WORDS, TEXT_NAMES, ask_for_column, folded, mean_words, position_of
from dracula_milp.readers.header import named_header
from dracula_milp.readers.json_keys import SAMPLE_RECORDS, choose_path, follow, is_list_of_objects
from dracula_milp.readers.json_layouts import has_texts, note_strings, records_in
from dracula_milp.readers.json_values import Placed, is_one_value, items_of, values_of
from dracula_milp.readers.source import Source, line_at


def json_documents(text: str, column: str | None, source: Source) -> list[Document]:
    is_whole = is_one_value(text, source)
    records, column = _whole_file(text, column, source) if is_whole else (_lines(text, source), column)
    sample = list(islice(records, SAMPLE_RECORDS))
    objects = [record for _, record in sample if isinstance(record, dict)]
    path = choose_path(objects, column, source) if objects else None
    place = None if objects else _place_in_rows([record for _, record in sample], column, is_whole, source)
    if place is not None and _is_header([record for _, record in sample], place):
        source.note(f"the row {sample.pop(0)[1]!r:.60} is taken as the header")
    documents, n_missing, line, counted = [], 0, 1, 0
    has_lines = not is_whole or bool(re.match(r"\s*\[", text)) or "\n" not in text.strip()
    for position, record in chain(sample, records):
        values, line, counted = [record], line + text.count("\n", counted, position), position
        if isinstance(record, dict):
            if path is None:
                source.refuse("an object among records that are not objects", line_at(text, position))
            values = follow(record, path)
        elif place is not None and isinstance(record, list):
            values = record[place : place + 1] or [None]
        for value in values:
            n_missing += value is None
            if (document := _document(value)) is None:
                cause = f"the text must be a string or a list of tokens, not {value!r:.40}"
                source.refuse(f"{cause}: pass --column with the text's key or number", line_at(text, position))
            documents.append(document)
            source.place(line if has_lines else 0)
    if n_missing:
        source.note(f"{n_missing:,} record(s) have no text, and are kept as empty documents")
    source.lose("only the text of each record was kept")
    return documents


def _lines(text: str, source: Source) -> Iterator[Placed]:
    for position, value in values_of(text, source):
        for record in value if is_list_of_objects(value) and isinstance(value[0], dict) else [value]:
            yield position, record


def _whole_file(text: str, column: str | None, source: Source) -> tuple[Iterator[Placed], str | None]:
    """The records of a file that is one value, and what is left of --column for them."""
    if re.match(r"\s*\[", text):
        first = [item for _, item in islice(items_of(text, source), SAMPLE_RECORDS)]
        is_of_strings = source.format == "json" and {str} <= set(map(type, first)) <= {str, type(None)}
        if is_of_strings or has_texts(item for _, item in items_of(text, source)):
            note_strings(first, source)
            return items_of(text, source), column
    position, value = next(values_of(text, source))
    if isinstance(value, str) and source.format == "json" and _is_json(value):
        source.note("it is JSON saved as one JSON string, so it is decoded twice")
        inner, column = _whole_file(value, column, source)
        return ((position, record) for _, record in inner), column
    records, column = records_in(value, column, source) if isinstance(value, dict) else ([value], column)
    return ((position, record) for record in records), column


def _is_json(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict | list)
    except (ValueError, RecursionError):
        return False


def _is_header(rows: list[Any], place: int) -> bool:
    """Whether the first row names the columns, as in a spreadsheet's export."""
    first = rows[0]
    if not isinstance(first, list) or place >= len(first) or not all(isinstance(cell, str) for cell in first):
        return False
    cells = [[str(cell) for cell in row] for row in rows if isinstance(row, list)]
    return folded(first[place]) in TEXT_NAMES and named_header(cells, None) == 0


def _place_in_rows(records: list[Any], column: str | None, is_whole: bool, source: Source) -> int | None:
    """Where the text is, if lists are rows of a table rather than tokens. JSON Lines are rows only with --column."""
    rows = [record for record in records if isinstance(record, list)]
    if column is not None and not (rows and position_of(column) is not None):
        source.note("--column has no effect, since the records have no keys")
    elif column is not None:
        width = max(map(len, rows))
        if not 1 <= int(column) <= width:
            ask_for_column([""] * width, f"there is no column {column!r}", source)
        return position_of(column)
    if not is_whole or source.format != "json" or len(rows) < len(records) or len(set(map(len, rows))) != 1:
        return None
    columns = [[cell for cell in cells if cell is not None] for cells in zip(*rows, strict=True)]
    strings = [i for i, cells in enumerate(columns) if set(map(type, cells)) == {str}]
    found = [i for i in strings if mean_words(columns[i]) >= PROSE_WORDS]
    if not found and len(rows) > 1 and sum(str in map(type, cells) for cells in columns) == 1 < len(columns):
        found = strings  # beside numbers only
    if len(found) != 1:
        return None
    source.note(
        f"the lists are taken as rows, such as [text, label], with the text in column {found[0] + 1}; "
        "pass --column for another, or --format jsonl if they are lists of tokens"
    )
    return found[0]


def _document(value: Any) -> Document | None:
    if isinstance(value, str):
        return value.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(value, list):
        return value if set(map(type, value)) <= {str, int} else None
    if value is None or value != value:  # Python writes a missing value of pandas as NaN
        return ""
    return None if isinstance(value, dict) else json.dumps(value)
