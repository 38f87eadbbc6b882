"""R's write.table gives the column of row names no cell in the header."""

from dracula_milp.readers.columns import PROSE_WORDS, TEXT_NAMES, column_named, folded, mean_words
from dracula_milp.readers.header import ID_NAMES, NUMBER, Row, cells_of, has_short_cells, is_header, mean_size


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
    text_at = next((i for i, key in enumerate(keys) if key in TEXT_NAMES), column_named(header, column))
    if text_at is None or (is_typical and is_numbered and is_quoted):
        return is_typical
    here, beside = cells_of(below, text_at), cells_of(below, text_at + 1)
    if min(mean_words(here), mean_words(beside)) >= PROSE_WORDS:
        return is_typical
    return (mean_words(beside) >= PROSE_WORDS, mean_size(beside)) > (mean_words(here) >= PROSE_WORDS, mean_size(here))
