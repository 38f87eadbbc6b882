"""Find the records in a file that is one JSON object: under a key, by column, or by index, as pandas writes them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from dracula_milp.core.description import Description
from dracula_milp.readers.fasta import is_surely_residues
from dracula_milp.readers.guessing.columns import (
    PROSE_WORDS,
    TEXT_NAMES,
    choose_column,
    column_named,
    holds_text,
    mean_words,
)
from dracula_milp.readers.guessing.header import mean_size
from dracula_milp.readers.guessing.json_keys import MOST_LEVELS, are_numbers, as_cell, choose_path
from dracula_milp.readers.json_records import is_list_of_objects
from dracula_milp.readers.source import SAMPLE_RECORDS, Source, folded

INDEX_KEY = re.compile(r"\D{0,10}\d[\d:.TZ-]*")  # 7, doc7, or a date
MEAN_WORD = 8  # characters, at most


class Found(NamedTuple):
    file: Description  # with its layout
    records: Iterable[Any]
    column: str | None  # what is left of --column for the records
    names: list[str] | None = None  # if the file has rows, which these keys have made into objects


def records_in(value: dict[str, Any], at: Description, column: str | None, source: Source) -> Found:
    """``at.under`` leads to ``value``."""
    if split := _split_table(value, at, None if "name" in value and column == value["name"] else column):
        return split
    if len(at.under) == MOST_LEVELS:
        return _one_record(value, at, column)
    if _is_grid(value) and (at.under or "." not in (column or "") or not _key_of(value, column)):
        if _keys_are_columns(value, column):
            return _one_column(_aligned(value), replace(at, layout="column"), column, source)
        return Found(replace(at, layout="object"), value.values(), column)
    if asked := _key_of(value, column):
        return _under(value, at, *asked, source)
    if not any(item and isinstance(item, dict | list) for item in value.values()):
        return _by_index(value, at, column, source)
    return _among_members(value, at, column, source)


def _one_record(value: dict[str, Any], at: Description, column: str | None) -> Found:
    return Found(replace(at, layout="one"), [value], column)


def _among_members(value: dict[str, Any], at: Description, column: str | None, source: Source) -> Found:
    """The object is one record, a table by columns, or a wrapper around the records."""
    holders = {key: item for key, item in value.items() if _may_hold_records(item)}
    sizes = {key: _text_size(item, key) for key, item in value.items()}
    own = sum(size for key, size in sizes.items() if key not in holders)
    with_text = [key for key in holders if sizes[key]]
    if own > sum(sizes[key] for key in with_text) or isinstance(value.get("text"), str):
        if with_text and column is None:
            source.note(f"it is read as one record; pass --column for the texts under {with_text[0]!r:.40}")
        return _one_record(value, at, column)
    lists = {key: item for key, item in holders.items() if isinstance(item, list)}
    keys = with_text or list(lists) or list(holders if "msg" in value else ())  # msg is then a reply's status
    if all(key in lists and not is_list_of_objects(lists[key]) for key in keys):
        if all(_is_tokens(value, key, at.format, source) for key in keys):
            return _one_record(value, at, column)
        if len(lists) > 1:
            return _one_column(lists, replace(at, layout="array"), column, source)
    if len(keys) > 1:
        listing = ", ".join(f"{key!r:.40}" for key in keys[:10])
        source.refuse(
            f"it has records under {listing}: pass --column with one of them, as KEY or KEY.{column or 'text'}"
        )
    source.note(f"the records are taken from the key {keys[0]!r:.40}")
    return _under(value, at, keys[0], column, source)


def _under(value: dict[str, Any], at: Description, key: str, column: str | None, source: Source) -> Found:
    item, inside = value[key], replace(at, layout="array", under=(*at.under, key))
    if isinstance(item, dict):
        return records_in(item, inside, column, source)
    if not isinstance(item, list) or _is_tokens(value, key, at.format, source):
        return _one_record({key: item}, at, f"{key}.{column}" if column else key)
    note_strings(item, source)
    return Found(inside, item, column)


def note_strings(items: list[Any], source: Source) -> None:
    if any(isinstance(item, str) for item in items[:SAMPLE_RECORDS]):
        is_moot = has_texts(items)  # --format jsonl would read them in the same way
        remedy = "" if is_moot else "; pass --format jsonl if they are the tokens of one"
        source.note(f"each string of the array is taken as a document{remedy}")


def has_texts(items: Iterable[Any]) -> bool:
    """Whether a list holds more than plain tokens."""
    return any(isinstance(item, dict | list) or " " in str(item).strip() for item in items)


def _may_hold_records(item: Any) -> bool:
    """An object of plain values is a record's details, unless it maps ids to texts."""
    if not isinstance(item, dict):
        return isinstance(item, list) and bool(item)
    cells = list(islice(item.values(), SAMPLE_RECORDS))
    is_of_texts = len(cells) > 1 and all(isinstance(cell, str) and " " in cell for cell in cells)
    return is_of_texts or _are_index_keys(item) or any(isinstance(cell, dict | list) for cell in cells)


def _is_tokens(value: dict[str, Any], key: str, format: str, source: Source) -> bool:
    """Whether the list under a key is one document, rather than a document for each item."""
    items = value[key][:SAMPLE_RECORDS]
    words = list(map(str, items))
    if any(isinstance(item, dict | list) for item in items) or mean_words(words) >= 1.5:
        return False
    if format == "jsonl" or folded(key) == "tokens" or not any(isinstance(item, str) for item in items):
        return True
    is_column = any(isinstance(v, list) and len(v) == len(value[key]) for name, v in value.items() if name != key)
    if is_column or mean_size(words) > MEAN_WORD or all(map(is_surely_residues, words)):
        return False
    source.note(f"the words under {key!r:.40} are taken as one document; for one each, save them as an array alone")
    return True


def _key_of(value: dict[str, Any], column: str | None) -> tuple[str, str | None] | None:
    """The key that --column starts with, and the rest of it."""
    if column is None:
        return None
    keys = list(value)
    for end in (len(column), *(dot.start() for dot in re.finditer(r"\.", column))):
        at = keys.index(column[:end]) if column[:end] in value else column_named(keys, column[:end])
        if at is not None:
            return keys[at], column[end + 1 :] or None
    return None


def _split_table(value: dict[str, Any], at: Description, column: str | None) -> Found | None:
    """The records of pandas's orient="split", or its "table"."""
    names, rows = value.get("columns"), value.get("data")
    if not isinstance(rows, list):
        return None
    inside = replace(at, layout="array", under=(*at.under, "data"))
    if isinstance(names, list) and all(isinstance(row, list) and len(row) == len(names) for row in rows):
        keys = [".".join(map(str, name)) if isinstance(name, list) else str(name) for name in names]
        keys = [key if keys.index(key) == i else f"{key} {i + 1}" for i, key in enumerate(keys)]
        return Found(inside, (dict(zip(keys, row, strict=True)) for row in rows), column, keys)
    return Found(inside, rows, column) if set(value) in ({"schema", "data"}, {"name", "index", "data"}) else None


def _is_grid(value: dict[str, Any]) -> bool:
    """An object of objects that share keys, with text in them and no records further down."""
    inner = list(islice(value.values(), SAMPLE_RECORDS))
    if not inner or not all(isinstance(item, dict) for item in value.values()):
        return False
    cells = [cell for item in inner for cell in islice(item.values(), SAMPLE_RECORDS)]
    if len(inner) == 1 and (any(map(is_list_of_objects, cells)) or not _are_index_keys(inner[0])):
        return _are_index_keys(value)
    is_shared = all(not inner[0].keys().isdisjoint(item) for item in inner if item)
    return (is_shared or _are_index_keys(value)) and any(isinstance(cell, str | list | dict) for cell in cells)


def _keys_are_columns(value: dict[str, dict[str, Any]], column: str | None) -> bool:
    """orient="columns" and orient="index" mirror each other. The first sign that only one of them has decides."""
    outer, inner = list(islice(value, SAMPLE_RECORDS)), list(islice(next(iter(value.values())), SAMPLE_RECORDS))
    grid = [[value[key].get(other) for other in inner] for key in outer]

    def signs(names: list[str], rows: list[str], columns: Iterable[Iterable[Any]]) -> tuple[float, ...]:
        is_asked_for = column is not None and not column.isdigit() and bool(_key_of(dict.fromkeys(names), column))
        has_usual_name = any(folded(name) in TEXT_NAMES for name in names)
        evenness = _evenness(columns) if min(len(names), len(rows)) > 1 else 0
        return is_asked_for, has_usual_name, evenness == 1, _are_index_keys(rows), evenness, len(rows) > len(names)

    sizes = [len(item) for item in value.values()]
    is_dense = 2 * sum(sizes) > len(sizes) * max(sizes)
    return is_dense and signs(outer, inner, grid) >= signs(inner, outer, zip(*grid, strict=True))


def _aligned(columns: dict[str, dict[str, Any]]) -> dict[str, list[Any]]:
    """A row that a column lacks keeps its place there."""
    index = max(columns.values(), key=len)
    return {
        name: [*map(cells.get, index), *(cell for row, cell in cells.items() if row not in index)]
        for name, cells in columns.items()
    }


def _evenness(columns: Iterable[Iterable[Any]]) -> float:
    """The share of cells that are of their column's commonest kind."""
    kinds = [Counter((type(c), " " in as_cell(c)) for c in cells if c is not None) for cells in columns]
    return sum(max(kind.values(), default=0) for kind in kinds) / max(sum(kind.total() for kind in kinds), 1)


def _are_index_keys(keys: Collection[str]) -> bool:
    return bool(keys) and all(map(INDEX_KEY.fullmatch, islice(keys, SAMPLE_RECORDS)))


def _one_column(columns: dict[str, list[Any]], at: Description, column: str | None, source: Source) -> Found:
    """The column is read to its own end, however long the others are."""
    names, firsts = list(columns), [cells[:SAMPLE_RECORDS] for cells in columns.values()]
    if asked := _key_of(columns, column):
        name, rest = asked
    elif any(map(is_list_of_objects, firsts)):
        name, *keys = choose_path([dict(zip(names, row, strict=True)) for row in zip_longest(*firsts)], column, source)
        rest = ".".join(keys) or None
    else:
        samples = [list(map(as_cell, cells)) for cells in firsts]
        numeric = {i for i, cells in enumerate(firsts) if are_numbers(cells)}
        name, rest = names[choose_column(names, samples, column, source, numeric)], None
        if not has_texts(columns[name]):
            source.note("it is read as a table by columns, with a document for each cell")
    records = (item for cell in columns[name] for item in (cell if rest and is_list_of_objects(cell) else [cell]))
    return Found(replace(at, under=(*at.under, name)), records, rest)


def _by_index(value: dict[str, Any], at: Description, column: str | None, source: Source) -> Found:
    """An object of plain values is one record, unless it maps ids to texts."""
    if (
        column is not None
        or len(value) < 2
        or not all(item is None or isinstance(item, str) for item in value.values())
    ):
        return _one_record(value, at, column)
    n_prose = sum(mean_words([item or ""]) >= PROSE_WORDS for item in value.values())
    has_text_key = n_prose == 1 or not TEXT_NAMES.isdisjoint(map(folded, value))
    if not _are_index_keys(value) and (has_text_key or at.format == "jsonl"):
        return _one_record(value, at, column)
    source.note("each value of the object is taken as a document; pass --column for one of them")
    return Found(replace(at, layout="object"), value.values(), None)


def _text_size(value: Any, key: str, depth: int = 0) -> int:
    """How many characters are in phrases or under a usual name, judging by the first items."""
    if isinstance(value, str):
        return len(value) if holds_text(key, [value]) or mean_words([value]) >= PROSE_WORDS else 0
    if depth == MOST_LEVELS or not isinstance(value, dict | list):
        return 0
    members = value.items() if isinstance(value, dict) else ((key, item) for item in value)
    return sum(_text_size(item, name, depth + 1) for name, item in islice(members, SAMPLE_RECORDS))
