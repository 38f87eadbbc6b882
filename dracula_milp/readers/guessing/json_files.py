"""Describe a JSON file: how its records are laid out, and where the text is in each."""

from dataclasses import replace
from itertools import islice
from typing import Any

from dracula_milp.core.description import Description
from dracula_milp.readers.guessing.columns import (
    PROSE_WORDS,
    TEXT_NAMES,
    ask_for_column,
    choose_column,
    column_named,
    mean_words,
    position_of,
)
from dracula_milp.readers.guessing.evidence import is_json_log
from dracula_milp.readers.guessing.header import named_header
from dracula_milp.readers.guessing.json_keys import choose_path
from dracula_milp.readers.guessing.json_layouts import Found, has_texts, note_strings, records_in
from dracula_milp.readers.json_records import records_of
from dracula_milp.readers.json_values import DECODER, NEXT_VALUE, SKIMMER, line_values, members_of
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import SAMPLE_RECORDS, Source, folded


def describe_json(text: str, file: Description, request: ReadOptions, source: Source) -> Description:
    file, records, column, names = _layout(text, file, request.column, source)
    sample = list(islice(records, SAMPLE_RECORDS))
    objects = [record for record in sample if isinstance(record, dict)]
    if not objects:
        return _as_rows(sample, file, column, request.header, source)
    path = choose_path(objects, column, source)
    if source.guessed_format and request.column is None and not any("--column" in note for note in source.notes):
        key = f"{'.'.join(path)!r:.80}"
        source.note(
            f"the text is taken from the key {key}; pass --column for another, or --format text for whole lines"
        )
    if names:
        return replace(file, column=(names.index(path[0]), *path[1:]), column_name=path[0])
    return replace(file, column=path)


def _layout(text: str, file: Description, column: str | None, source: Source) -> Found:
    start = len(text) - len(text.lstrip())
    if not _is_one_value(text, start):
        layout = "values" if not is_json_log(text, is_expected=True) else "log" if source.guessed_format else "lines"
        file = replace(file, layout=layout)
        records = (record for _, record in records_of(text, file, source))
        return Found(file, records if layout == "values" else (r for r in records if isinstance(r, dict)), column)
    if text[start] == "[":
        first = [item for _, _, item in islice(members_of(text, start), SAMPLE_RECORDS)]
        is_of_strings = file.format == "json" and {str} <= set(map(type, first)) <= {str, type(None)}
        if is_of_strings or has_texts(item for _, _, item in members_of(text, start)):
            note_strings(first, source)
            return Found(replace(file, layout="array"), first, column)
    value = DECODER.raw_decode(text, start)[0]
    inner = line_values(value) if isinstance(value, str) and file.format == "json" else None
    if inner and len(inner) == 1 and isinstance(inner[0], dict | list):
        source.note("it is JSON saved as one JSON string, so it is decoded twice")
        return _layout(value, replace(file, in_string=True), column, source)
    if isinstance(value, dict):
        return records_in(value, file, column, source)
    return Found(replace(file, layout="one"), [value], column)


def _is_one_value(text: str, start: int) -> bool:
    try:
        return not NEXT_VALUE.search(text, SKIMMER.raw_decode(text, start)[1])
    except (ValueError, RecursionError):
        return False


def _as_rows(
    records: list[Any], file: Description, column: str | None, header: bool | None, source: Source
) -> Description:
    """Lists may be the rows of a table rather than tokens. JSON Lines are rows only with --column or --header."""
    rows = [record for record in records if isinstance(record, list)]
    cells = [list(map(str, row)) for row in rows]
    is_asked_for = rows and column and position_of(column) is None and column_named(cells[0], column) is not None
    if rows and (header or (header is None and is_asked_for)):
        samples = [[row[i] for row in cells[1:] if i < len(row)] for i in range(len(cells[0]))]
        place = choose_column(cells[0], samples, column, source)
        return replace(file, header_rows=1, column=(place,), column_name=cells[0][place])
    if column is not None and not (rows and position_of(column) is not None):
        source.note("--column has no effect, since the records have no keys")
        column = None
    if column is not None and not 1 <= int(column) <= max(map(len, rows)):
        ask_for_column([""] * max(map(len, rows)), f"there is no column {column!r}", source)
    is_table = file.format == "json" and file.layout != "values" and len(rows) == len(records)
    found = position_of(column) if column else _place_of_text(rows, source) if is_table else None
    if found is None:
        return file
    first = records[0]
    is_named = isinstance(first, list) and found < len(first) and set(map(type, first)) == {str}
    if header is None and is_named and folded(first[found]) in TEXT_NAMES and named_header(cells, None) == 0:
        source.note(f"the row {first!r:.60} is taken as the header; pass --no-header if it is a record")
        return replace(file, header_rows=1, column=(found,), column_name=first[found])
    return replace(file, column=(found,))


def _place_of_text(rows: list[list[Any]], source: Source) -> int | None:
    if len(set(map(len, rows))) != 1:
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
