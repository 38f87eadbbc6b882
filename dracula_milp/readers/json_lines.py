"""JSON Lines: a document per record. A record is an object, a string or a list of tokens."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from dracula_milp.core.tokens import Document
from dracula_milp.readers.columns import choose_column, folded
from dracula_milp.readers.source import Source, line_at

SAMPLE_RECORDS = 200
NEXT_VALUE = re.compile(r"\S")
DECODER = json.JSONDecoder()


def looks_like_json_lines(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip()), "")
    if not re.match(r'\s*(\[\s*)?\{\s*"', first):
        return False
    try:
        json.loads(first)
    except (ValueError, RecursionError):
        return len(lines) == 1 and len(first) > 10_000  # the sample ends inside a long first record
    return True


def json_documents(text: str, column: str | None, source: Source) -> list[Document]:
    records = _records(text, source)
    sample = list(islice(records, SAMPLE_RECORDS))
    key = _choose_key([record for _, record in sample if isinstance(record, dict)], column, source)
    documents, n_missing = [], 0
    for position, record in chain(sample, records):
        if isinstance(record, dict):
            if key is None:
                source.refuse("an object among records that are not objects", line_at(text, position))
            record = record[key] if key in record else _in_any_case(record, key)
        n_missing += record is None
        if (document := _document(record)) is None:
            source.refuse(f"the text must be a string or a list of tokens, not {record!r:.40}", line_at(text, position))
        documents.append(document)
    if n_missing:
        source.note(f"{n_missing:,} record(s) have no text, and are kept as empty documents")
    source.lose("only the text of each record was kept")
    return documents


def _records(text: str, source: Source) -> Iterator[tuple[int, Any]]:
    """Each value and where it starts. One array of objects, the usual other way to save records, is opened."""
    end, is_first = 0, True
    while match := NEXT_VALUE.search(text, end):
        try:
            value, end = DECODER.raw_decode(text, match.start())
        except json.JSONDecodeError as error:
            source.refuse(f"not valid JSON ({error.msg}): mend it, or pass --format text", error.lineno)
        except (ValueError, RecursionError):
            source.refuse("the JSON is nested too deeply, or has too long a number", line_at(text, match.start()))
        whole_file = is_first and isinstance(value, list) and not NEXT_VALUE.search(text, end)
        if whole_file and any(isinstance(item, dict | list) or " " in str(item).strip() for item in value):
            yield from ((match.start(), item) for item in value)
        else:
            yield match.start(), value
        is_first = False


def _choose_key(objects: list[dict[str, Any]], column: str | None, source: Source) -> str | None:
    if not objects:
        return None
    cells: dict[str, list[str]] = {}
    spelling: dict[str, str] = {}  # records that spell a key in different cases still share it
    for record in objects:
        for key, value in record.items():
            name = key if key in objects[0] else spelling.get(folded(key), key)
            spelling.setdefault(folded(key), name)
            cells.setdefault(name, []).append(_as_cell(value))
    if not cells:
        source.refuse("the records are empty objects")
    return list(cells)[choose_column(list(cells), list(cells.values()), column, source)]


def _as_cell(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(item for item in value[:20] if isinstance(item, str))
    return value if isinstance(value, str) else ""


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
