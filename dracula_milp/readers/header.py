"""Find a table's header among its first rows, below any title."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dracula_milp.readers.columns import PROSE_WORDS, TEXT_NAMES, folded, mean_words, position_of

Row = list[str]
MOST_TITLE_ROWS = 30
LONGEST_NAME = 4  # words
NUMBER = re.compile(r"\s*[-+]?\d[\d.,:/-]*\s*")


class Header(NamedTuple):
    row: int | None  # None: the table has no header
    certain: bool


def extent(row: Row) -> int:
    """The number of cells, less the empty ones at the end."""
    size = len(row)
    while size and not row[size - 1].strip():
        size -= 1
    return size


def n_filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def cells_of(rows: Sequence[Row], column: int) -> list[str]:
    return [row[column] for row in rows if column < len(row)]


def find_header(rows: list[Row], column: str | None) -> Header:
    """``rows`` are the table's first rows that are not empty."""
    named = named_header(rows, column)
    if named is not None:
        return Header(named, True)
    extents = Counter(map(extent, rows))
    usual = max(extents, key=lambda size: (extents[size], size))
    top = rows[:MOST_TITLE_ROWS]
    first = next((i for i, row in enumerate(top) if extent(row) >= usual and n_filled(row) >= min(usual, 2)), 0)
    # A header is narrower than its rows where the last columns have no names.
    for place in (first, *(i for i in range(first) if n_filled(rows[i]) > 1)):
        if (verdict := _is_header(rows[place], rows[place + 1 :])) is not False:
            return Header(place, bool(verdict)) if verdict or usual > 1 else Header(None, True)
    return Header(None, True)


def named_header(rows: list[Row], column: str | None) -> int | None:
    """The row that holds the name that the user gave, or a usual name for text."""
    top = rows[:MOST_TITLE_ROWS]
    found = []
    if column is not None and position_of(column) is None:
        found = [i for i, row in enumerate(top) if folded(column) in map(folded, row)]
    found = found or [i for i in range(len(top)) if _names_text(rows, i)]
    # A title can be the very word that names the column below it.
    return next((i for i in found if n_filled(rows[i]) > 1), found[0] if found else None)


def _names_text(rows: list[Row], place: int) -> bool:
    """A value such as "review" in a column of labels is no header."""
    row = rows[place]
    known = [i for i, cell in enumerate(row) if len(cell) < 40 and folded(cell) in TEXT_NAMES]
    if not known or (place > 0 and any(map(NUMBER.fullmatch, row))):
        return False
    below = rows[place + 1 :]
    repeats = all(row[i] in cells_of(below, i) for i in known)
    if place == 0 and _has_short_cells(row):
        return not repeats or "text" in map(folded, row)
    longer_below = any(_mean_size(cells_of(below, i)) > len(row[i]) + 2 for i in known)
    return not repeats and longer_below and (n_filled(row) > 1 or place < 3)


def _is_header(row: Row, below: list[Row]) -> bool | None:
    """Whether the row is unlike those below it; None if nothing tells."""
    verdict = None
    for index, cell in enumerate(row[:100]):
        cells = [other for other in cells_of(below, index) if other.strip()]
        if not cell.strip() or not cells:
            continue
        numeric = all(map(NUMBER.fullmatch, cells))
        if cell in cells or (numeric and NUMBER.fullmatch(cell)):
            return False
        if numeric or (len(cell.split()) == 1 and mean_words(cells) >= PROSE_WORDS + 1):
            verdict = True
    return verdict or (None if _has_short_cells(row) else False)


def _has_short_cells(row: Row) -> bool:
    return all(len(cell.split(None, LONGEST_NAME)) <= LONGEST_NAME for cell in row)


def _mean_size(cells: list[str]) -> float:
    return sum(map(len, cells)) / max(len(cells), 1)
