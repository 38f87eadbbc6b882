"""R's write.table gives the column of row names no cell in the header."""

from dracula_milp.readers.delimited import Row, extent
from dracula_milp.readers.guessing.columns import PROSE_WORDS, TEXT_NAMES, column_named, mean_words
from dracula_milp.readers.guessing.header import ID_NAMES, NUMBER, cells_of, has_short_cells, is_header, mean_size
from dracula_milp.readers.source import MOST_TITLE_ROWS, folded


def header_over_row_names(text: str, rows: list[Row], column: str | None) -> int | None:
    """Its place: first, or below a title if it has a name for the text."""
    for place, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if place == 0 or column_named(row, column) is not None or not TEXT_NAMES.isdisjoint(map(folded, row)):
            n_closing = min(len(other) - extent(other) for other in rows[place:])  # separators that end every row
            table = [other[: len(other) - n_closing] for other in rows[place:]]
            is_quoted = text.startswith('"') if place == 0 else f'\n"{row[0]}"' in text
            if has_row_names(table, column, is_quoted):
                return place
    return None


def has_row_names(rows: list[Row], column: str | None, is_quoted: bool) -> bool:
    """Whether the first row is a header that lacks its first cell, rather than its last."""
    header = rows[0]
    below = [row for row in rows[1:] if len(row) == len(header) + 1]
    if len(below) <= 0.9 * (len(rows) - 1) or not has_short_cells(header):
        return False
    first, last = cells_of(below, 0), cells_of(below, len(header))
    if len(set(first)) < len(first) or any(not name.strip() or NUMBER.fullmatch(name) for name in header):
        return False
    if not any(last) or all(cell.startswith(" ") for cell in last):  # a closing separator, or a sentence's comma
        return False
    is_numbered = all(map(str.isdigit, first))
    if not is_numbered and (is_header(below[0], below[1:]) or (mean_words(first) >= PROSE_WORDS and not is_quoted)):
        return False
    keys = list(map(folded, header))
    is_typical = keys[0] not in ID_NAMES and (is_numbered or is_quoted)
    text_at = next((i for i, key in enumerate(keys) if key in TEXT_NAMES - {"msg"}), column_named(header, column))
    if text_at is None or (is_typical and is_numbered and is_quoted):
        return is_typical
    here, beside = cells_of(below, text_at), cells_of(below, text_at + 1)
    if min(mean_words(here), mean_words(beside)) >= PROSE_WORDS:
        return is_typical
    return (mean_words(beside) >= PROSE_WORDS, mean_size(beside)) > (mean_words(here) >= PROSE_WORDS, mean_size(here))
