"""Find a table's header among its first rows, below any title."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from dracula_milp.readers.delimited import Row, extent
from dracula_milp.readers.guessing.columns import PROSE_WORDS, TEXT_NAMES, mean_words, position_of
from dracula_milp.readers.source import MOST_TITLE_ROWS, folded

LONGEST_NAME = 4  # words
NUMBER = re.compile(r"\s*[-+]?\d[\d.,:/-]*\s*")
REMARK = re.compile(r"#|[^:]{1,30}:\s*$")  # such as "Exported:"
HASH = re.compile(r"[0-9a-fA-F-]{7,}")
DIGITS = re.compile(r"\d+")
ID_NAMES = frozenset({"id", "idx", "index", "key", "no", "nr", "n", "number", "row", "uid"})
FIELD_NAMES = (
    TEXT_NAMES
    | ID_NAMES - {"no", "n"}
    | {"label", "labels", "class", "category", "type", "target", "tag", "tags", "topic", "sentiment", "split"}
    | {"author", "user", "speaker", "name", "title", "source", "date", "time", "score", "rating", "language"}
)


class Header(NamedTuple):
    row: int | None  # None: the table has no header
    certain: bool


def n_filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def cells_of(rows: Sequence[Row], column: int) -> list[str]:
    return [row[column] for row in rows if column < len(row)]


def find_header(rows: list[Row], column: str | None, after_gaps: Collection[int] = ()) -> Header:
    """``rows`` are the table's first rows that are not empty. ``after_gaps`` are those below an empty one."""
    named = named_header(rows, column, after_gaps)
    if named is not None:
        row = rows[named]
        signs = _signs(row, rows[named + 1 :], skip=_text_cells(row)[:1])
        is_asked_for = column is not None and folded(column) in map(folded, row)
        return Header(named, is_asked_for or sum(signs) > 0 or ("text" in row and sum(signs) == 0))
    if heads_an_index(rows):
        return Header(0, True)
    extents = Counter(map(extent, rows))
    usual = max(extents, key=lambda size: (extents[size], size))
    top = rows[:MOST_TITLE_ROWS]
    first = next((i for i, row in enumerate(top) if extent(row) >= usual and n_filled(row) >= min(usual, 2)), 0)
    # A header is narrower than its rows where the last columns have no names.
    for place in (first, *(i for i in range(first) if n_filled(rows[i]) > 1)):
        row, below = rows[place], rows[place + 1 :]
        if (verdict := is_header(row, below)) is not False:
            certain = bool(verdict) and max(_signs(row, below), default=0) > 0
            return Header(place, certain) if verdict or usual > 1 else Header(None, True)
    return Header(None, True)


def named_header(rows: list[Row], column: str | None, after_gaps: Collection[int] = ()) -> int | None:
    """The row that holds the name that the user gave, or a usual name for text."""
    top = rows[:MOST_TITLE_ROWS]
    found = []
    if column is not None and position_of(column) is None:
        found = [i for i, row in enumerate(top) if folded(column) in map(folded, row)]
    found = found or [i for i in range(len(top)) if _names_text(rows, i, i in after_gaps and i + 1 not in after_gaps)]
    # A title can be the very word that names the column below it.
    return next((i for i in found if n_filled(rows[i]) > 1), found[0] if found else None)


def heads_an_index(rows: list[Row]) -> bool:
    """pandas and R's write.csv leave the first cell empty, above the rows' numbers."""
    first, numbers = rows[0], cells_of(rows[1:], 0)
    is_index = bool(numbers) and all(map(str.isdigit, numbers)) and len(set(numbers)) == len(numbers)
    is_named = first[0] == "" and n_filled(first) == len(first) - 1 and all(len(c.split()) < 3 for c in first)
    return is_index and is_named and len(first) == len(rows[1]) and n_filled(first) >= n_filled(rows[1]) - 1


def n_header_rows(rows: list[Row]) -> int:
    """pandas writes a row for each level of its columns, and leaves their first cells empty."""
    n_levels = next((i for i, row in enumerate(rows) if row[0] or not has_short_cells(row)), 0)
    return n_levels if n_levels > 1 and heads_an_index(rows[n_levels - 1 :]) else 1


def is_header(row: Row, below: list[Row]) -> bool | None:
    """Whether the row is unlike those below it; None if nothing tells."""
    verdict, has_prose = None, False
    for index, cell in enumerate(row[:100]):
        cells = _filled_cells(below, index)
        if not cell.strip() or not cells:
            continue
        if _is_like(cell, cells):
            return False
        n_words, usual_words = len(cell.split(None, 20)), mean_words(cells)
        if all(map(NUMBER.fullmatch, cells)) or (n_words == 1 and usual_words >= PROSE_WORDS + 1):
            verdict = True
        has_prose |= n_words > PROSE_WORDS and 2 * n_words >= usual_words >= PROSE_WORDS
    if has_prose and not verdict and max(_signs(row, below, skip=_text_cells(row)), default=0) <= 0:
        return False
    return verdict or (None if has_short_cells(row) else False)


def has_short_cells(row: Row) -> bool:
    return all(len(cell.split(None, LONGEST_NAME)) <= LONGEST_NAME for cell in row)


def mean_size(cells: list[str]) -> float:
    return sum(map(len, cells)) / max(len(cells), 1)


def _names_text(rows: list[Row], place: int, is_set_apart: bool) -> bool:
    """A usual name can also be a label, or a text of one word, so the rest of the table has to agree."""
    row, above, below = rows[place], rows[:place], rows[place + 1 :]
    known = _text_cells(row)
    if not known or (place > 0 and any(map(NUMBER.fullmatch, row))):
        return False
    signs = _signs(row, below, skip=known[:1])
    if "text" not in row and max(signs, default=0) <= 0 and _is_label_beside_text(row, below, known[0]):
        return False
    repeats = all(row[i] in cells_of(below, i) for i in known)
    if place == 0 and has_short_cells(row):
        if "text" in row and all(cell == "text" or cell.isdigit() for cell in row):
            return True  # pandas numbers the columns that have no name
        is_record = bool(signs) and max(signs) < 0
        return not is_record and (not repeats or "text" in map(folded, row) or sum(signs) > 0)
    longer_below = any(mean_size(cells_of(below, i)) > len(row[i]) + 2 for i in known)
    if repeats or not longer_below or sum(signs) < 0:
        return False
    as_wide = [other for other in above if extent(other) >= extent(row) and not REMARK.match(other[0])]
    if n_filled(row) == 1:
        is_set_apart |= place == 1 and _is_title(above[0][0], row[known[0]], cells_of(below, known[0]))
        return place < 3 and (is_set_apart or not as_wide) and max(map(extent, below)) <= extent(row) + 1
    if any(_is_record(other, [row, *below], known[0]) for other in as_wide):
        return False
    has_text_above = any(mean_words([other[known[0]]]) >= PROSE_WORDS for other in as_wide)
    return not as_wide or sum(signs) > 0 or (is_set_apart and ("text" in row or not has_text_above))


def _is_title(line: str, name: str, texts: list[str]) -> bool:
    """Whether a line above a lone name is a heading, and unlike the texts below it."""
    if not line[:1].isupper() or line.endswith((".", "!", "?")) or len(line.split()) < 2:
        return False
    return name == "text" or mean_words(texts) == 1 or 2 * len(line) < mean_size(texts)


def _text_cells(row: Row) -> list[int]:
    return [i for i, cell in enumerate(row) if len(cell) < 40 and folded(cell) in TEXT_NAMES]


def _signs(row: Row, below: list[Row], skip: Collection[int] = ()) -> list[int]:
    """For each cell, 1 if it is like a column's name, -1 if it is like the values below it, and otherwise 0."""
    below = [other for other in below if other != row]  # files joined with cat repeat their header
    signs = []
    for index, cell in enumerate(row[:100]):
        cells = _filled_cells(below, index)
        if index in skip or not (cells or cell.strip()):
            continue
        if _is_like(cell, cells):
            signs.append(-1)
        else:
            over_codes = bool(cells) and all(DIGITS.search(other) and len(other.split()) <= 2 for other in cells)
            signs.append(int(over_codes or not FIELD_NAMES.isdisjoint(re.split(r"[_.]", folded(cell[:40])))))
    return signs


def _is_like(cell: str, cells: list[str]) -> bool:
    """Whether the cell is one of these, or a number, a date or an id as they are."""
    if cell in cells:
        return True
    if HASH.fullmatch(cell) and {len(cell)} == set(map(len, cells)):
        return True
    if not cells or len(cell) > 60 or not DIGITS.search(cell) or not all(map(DIGITS.search, cells)):
        return False
    if NUMBER.fullmatch(cell):
        return all(map(NUMBER.fullmatch, cells))
    is_hash = sum(map(str.isdigit, cell)) > 4 and {len(cell)} == set(map(len, cells))
    return is_hash or DIGITS.sub("0", cell) in {DIGITS.sub("0", other[:200]) for other in cells}


def _is_record(row: Row, below: list[Row], text_at: int) -> bool:
    is_filled = bool(row[text_at].strip()) and any(cell.strip() for i, cell in enumerate(row) if i != text_at)
    return is_filled and max(_signs(row, below, skip=[text_at]), default=0) < 0


def _is_label_beside_text(row: Row, below: list[Row], at: int) -> bool:
    """Whether the cell heads single words, while a phrase beside it heads phrases."""
    return mean_words(cells_of(below, at)) == 1 and any(
        min(mean_words([cell]), mean_words(cells_of(below, i))) > PROSE_WORDS for i, cell in enumerate(row[:100])
    )


def _filled_cells(rows: list[Row], column: int) -> list[str]:
    return [cell for cell in cells_of(rows, column) if cell.strip()]
