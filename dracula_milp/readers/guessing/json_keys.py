"""Choose the key of JSON records that holds the text, at any depth."""

from collections.abc import Iterator
from typing import Any

from dracula_milp.readers.guessing.columns import (
    PROSE_WORDS,
    ask_for_column,
    choose_column,
    column_named,
    holds_text,
    mean_words,
)
from dracula_milp.readers.source import Source, folded

Path = tuple[str, ...]
MOST_LEVELS = 8


def choose_path(objects: list[dict[str, Any]], column: str | None, source: Source) -> Path:
    """Outer keys come first, in the numbering and in the choice."""
    values = _values_by_path(objects)
    cells = {path: list(map(as_cell, found)) for path, found in values.items()}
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
    numeric = {i for i, path in enumerate(paths) if are_numbers(values[path])}
    chosen = paths[choose_column(names, [cells[path] for path in paths], column, source, numeric)]
    if not any(cells[chosen]) and any(path[: len(chosen)] == chosen != path for path in inner):
        ask_for_column(names, f"{'.'.join(chosen)!r:.40} holds objects", source)
    return chosen


def as_cell(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(item for item in value[:20] if isinstance(item, str))
    return value if isinstance(value, str) else ""


def are_numbers(values: list[Any]) -> bool:
    """A few may be marks such as "N/A"."""
    others = [value for value in values if not isinstance(value, int | float | None)]
    are_marks = all(isinstance(value, str) and " " not in value for value in others)
    return are_marks and 2 * len(others) < len(values) - values.count(None)


def _values_by_path(objects: list[dict[str, Any]]) -> dict[Path, list[Any]]:
    values: dict[Path, list[Any]] = {}
    spelling: dict[Path, Path] = {}  # records that spell a key in different cases still share it
    for number, record in enumerate(objects):
        for path, value in _members(record, ()):
            if path not in values:
                known = spelling.setdefault(tuple(map(folded, path)), path)
                path = known if number else path
            values.setdefault(path, []).append(value)
    return values


def _members(record: dict[str, Any], above: Path) -> Iterator[tuple[Path, Any]]:
    for key, value in record.items():
        inner = [item for item in (value[:20] if isinstance(value, list) else [value]) if isinstance(item, dict)]
        if not above or not inner:
            yield (*above, key), value
        for item in inner if len(above) < MOST_LEVELS else ():
            yield from _members(item, (*above, key))


def _is_text(path: Path, cells: list[str]) -> bool:
    return (holds_text(path[-1], cells) and any(cells)) or mean_words(cells) >= PROSE_WORDS


def _only_text(paths: list[Path], cells: dict[Path, list[str]]) -> Path | None:
    called_text = [path for path in paths if folded(path[-1]) == "text"]
    found = called_text or [path for path in paths if _is_text(path, cells[path])] or paths
    return found[0] if len(found) == 1 else None
