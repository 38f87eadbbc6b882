"""Choose the key of JSON records that holds the text, at any depth, and follow it."""

from collections.abc import Iterator
from typing import Any

from dracula_milp.readers.columns import (
    PROSE_WORDS,
    TEXT_NAMES,
    ask_for_column,
    choose_column,
    column_named,
    folded,
    mean_words,
)
from dracula_milp.readers.source import Source

Path = tuple[str, ...]
SAMPLE_RECORDS = 200
MOST_LEVELS = 8


def choose_path(objects: list[dict[str, Any]], column: str | None, source: Source) -> Path:
    """Outer keys come first, in the numbering and in the choice."""
    cells = _cells_by_path(objects)
    if not cells:
        source.refuse("the records are empty objects")
    paths = sorted(cells, key=lambda path: len(path) > 1)
    inner = [path for path in paths if len(path) > 1 and any(cells[path])]
    if column is None:
        outer: list[Path] = [path for path in paths if len(path) == 1]
        if not inner or any(_is_text(path, cells[path]) for path in outer):
            paths = outer
        elif path := _only_text([path for path in outer + inner if any(cells[path])], cells):
            source.note(f"the text is taken from {'.'.join(path)!r:.80}; pass --column for another key")
            return path
    names = [".".join(path) for path in paths]
    if column is not None:
        at = column_named(names, column)
        if at is None:  # the last key is enough
            near = [path for path in inner if folded(path[-1]) == folded(column)]
        else:  # and so is the object around the text
            near = [] if any(cells[paths[at]]) else [path for path in inner if path[: len(paths[at])] == paths[at]]
        if len(near) == 1 and not column.isdigit():
            source.note(f"the text is taken from {'.'.join(near[0])!r:.80}")
            return near[0]
    chosen = paths[choose_column(names, [cells[path] for path in paths], column, source)]
    if not any(cells[chosen]) and any(path[: len(chosen)] == chosen != path for path in inner):
        ask_for_column(names, f"{'.'.join(chosen)!r:.40} holds objects", source)
    return chosen


def follow(value: Any, path: Path) -> list[Any]:
    """What the path leads to: None if it breaks off, and a value per item where it passes through a list."""
    for depth, key in enumerate(path):
        if is_list_of_objects(value):
            return [found for item in value for found in follow(item, path[depth:])]
        if not isinstance(value, dict):
            return [None]
        value = value[key] if key in value else _in_any_case(value, key)
    return [value]


def is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value[:SAMPLE_RECORDS])


def as_cell(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(item for item in value[:20] if isinstance(item, str))
    return value if isinstance(value, str) else ""


def _cells_by_path(objects: list[dict[str, Any]]) -> dict[Path, list[str]]:
    cells: dict[Path, list[str]] = {}
    spelling: dict[Path, Path] = {}  # records that spell a key in different cases still share it
    for number, record in enumerate(objects):
        for path, value in _members(record, ()):
            if path not in cells:
                known = spelling.setdefault(tuple(map(folded, path)), path)
                path = known if number else path
            cells.setdefault(path, []).append(as_cell(value))
    return cells


def _members(record: dict[str, Any], above: Path) -> Iterator[tuple[Path, Any]]:
    for key, value in record.items():
        inner = [item for item in (value[:20] if isinstance(value, list) else [value]) if isinstance(item, dict)]
        if not above or not inner:
            yield (*above, key), value
        for item in inner if len(above) < MOST_LEVELS else ():
            yield from _members(item, (*above, key))


def _is_text(path: Path, cells: list[str]) -> bool:
    return (folded(path[-1]) in TEXT_NAMES and any(cells)) or mean_words(cells) >= PROSE_WORDS


def _only_text(paths: list[Path], cells: dict[Path, list[str]]) -> Path | None:
    called_text = [path for path in paths if folded(path[-1]) == "text"]
    found = called_text or [path for path in paths if _is_text(path, cells[path])] or paths
    return found[0] if len(found) == 1 else None


def _in_any_case(record: dict[str, Any], key: str) -> Any:
    wanted = folded(key)
    return next((value for name, value in record.items() if folded(name) == wanted), None)
