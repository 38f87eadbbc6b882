"""Guess how a table separates, quotes and escapes its cells."""

import csv
import re
from collections import Counter
from dataclasses import replace

from dracula_milp.core.description import Description
from dracula_milp.readers.delimited import Row, extent, row_reader
from dracula_milp.readers.guessing.header import n_filled, named_header
from dracula_milp.readers.guessing.row_names import has_row_names
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import SAMPLE_RECORDS

SEPARATORS = {"csv": ",;\t|", "tsv": "\t;,"}
SAMPLE_SIZE = 1 << 22
# R's write.table parts cells with a space, and quotes all but numbers and constants.
R_CELL = r"""(?:"(?:\\"|""|[^"])*+"|[-+]?\d[\d.:e+-]*+|NA|NaN|-?Inf|TRUE|FALSE)"""
R_TABLE = re.compile(rf'\s*+(?="){R_CELL}(?: {R_CELL})*+ *(?:\n++{R_CELL}(?: {R_CELL})++ *(?=\n|\Z)){{1,20}}+')


def numbered_rows(text: str, table: Description) -> list[tuple[int, Row, bool]]:
    """The first rows that are not empty, read leniently: the lines above each, and whether an empty row is above."""
    reader = row_reader(text[:SAMPLE_SIZE], table, strict=False)
    rows, n_lines, is_below_gap = [], 0, False
    for row in reader:
        if extent(row):
            rows.append((n_lines, row, is_below_gap))
        if len(rows) == SAMPLE_RECORDS:
            break
        n_lines, is_below_gap = reader.line_num, not extent(row)
    return rows


def sample_rows(text: str, table: Description) -> list[Row]:
    return [row for _, row, _ in numbered_rows(text, table)]


def find_dialect(text: str, table: Description, request: ReadOptions, declared: str | None = None) -> Description:
    """``table`` with its separator, quote and escape."""
    table = replace(table, quote=request.quote or "double", escape=request.escape or "none")
    table = replace(table, separator=request.separator or _separator(text, table, request.column, declared))
    if request.escape is None and (escaping := _with_backslashes(text, table)):
        return escaping
    if request.quote is None and _has_single_quotes(text[:SAMPLE_SIZE], table):
        return replace(table, quote="single")
    if request.quote is None and table.separator == "\t" and not _tabs_are_quoted(text, table):
        return replace(table, quote="none")
    return table


def _separator(text: str, table: Description, column: str | None, declared: str | None) -> str:
    separators = declared or (" " if _is_spaced(text, column) else SEPARATORS[table.format])
    samples = {separator: sample_rows(text, replace(table, separator=separator)) for separator in separators}
    separator = max(separators, key=lambda s: _fitness(samples[s], column, s == separators[0]))
    rows = samples[separator]
    top = [row for row in rows[:10] if n_filled(row) > 1]
    is_padded = top and all(row[1].startswith(" ") or not row[1] for row in top) and separator not in "\t "
    if is_padded and not (len(rows[0]) == 1 and named_header(rows, column) == 0):  # prose with bare commas
        return separator + " "
    return separator


def _fitness(rows: list[Row], column: str | None, is_default: bool) -> tuple[int, float]:
    """A header that splits into names counts most, then rows of one width."""
    header = named_header(rows, column)
    if header is not None:
        return (2 if len(rows[header]) > 1 or has_row_names(rows[header:], column, False) else 1), is_default
    widths = Counter(len(row) for row in rows if len(row) > 1)
    share = max(widths.values(), default=0) / max(len(rows), 1)
    return 0, max(share, 0.5 * is_default)


def _is_spaced(text: str, column: str | None) -> bool:
    """Whether spaces part the cells: as R writes them, or in rows of one width under a header, with phrases quoted."""
    if match := R_TABLE.match(text):
        return match[0].count("\n") >= 20 or not text[match.end() :].strip()
    rows = sample_rows(text, Description(separator=" "))
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 2 or any(set(cell) & set(",;\t|") for cell in rows[0]):
        return False
    return named_header(rows, column) == 0 and any(" " in cell for row in rows for cell in row)


def _has_single_quotes(text: str, plain: Description) -> bool:
    """They have to enclose each name of the header, or make ragged rows even."""
    rows = sample_rows(text, replace(plain, separator=plain.separator[0]))
    if not any(cell.startswith("'") for row in rows for cell in row):
        return False
    single = sample_rows(text, replace(plain, quote="single"))
    if not single or set(map(len, single)) != {len(rows[0])}:
        return False
    encloses_names = all(re.fullmatch(r"'[\w.]*'", cell) for cell in rows[0]) and named_header(single, None) == 0
    is_ragged = len(set(map(len, rows))) > 1 and len(rows[0]) > 1
    whole_lines = text[: text.rfind("\n") + 1]
    return encloses_names or (is_ragged and _regularity(whole_lines, replace(plain, quote="single")) > 0)


def _with_backslashes(text: str, plain: Description) -> Description | None:
    """The dialect that escapes quotes or separators, if it explains the text better than the plain one does."""
    if '\\"' not in text and "\\" + plain.separator[0] not in text:
        return None
    # R escapes only quotes, while Python and databases also escape the backslash.
    escapes_all = set(re.findall(r"\\(.)", text, re.DOTALL)) <= {'"', "\\", "\n", plain.separator[0]}
    options = [replace(plain, escape=what) for what in (("all", "quotes") if escapes_all else ("quotes",))]
    fits = {dialect: _regularity(text, dialect) for dialect in (plain, *options)}
    best = max(options, key=fits.__getitem__)
    if fits[best] != fits[plain] or not fits[plain]:
        return best if fits[best] > fits[plain] else None
    # Writers of plain CSV quote every cell that holds a quote, and double that quote.
    return best if plain.separator != "\t" and '\\""' not in text and _has_quote_in_a_cell(text, plain) else None


def _regularity(text: str, dialect: Description) -> int:
    """The number of rows of the commonest width, or 0 if the quotes do not pair up."""
    try:
        return max(Counter(map(len, filter(None, row_reader(text, dialect, strict=True)))).values(), default=0)
    except csv.Error:
        return 0


def _has_quote_in_a_cell(text: str, dialect: Description) -> bool:
    return any('\\"' in cell for row in row_reader(text, dialect, strict=False) for cell in row)


def _tabs_are_quoted(text: str, table: Description) -> bool:
    """Spreadsheets quote tab-separated cells as in CSV, while most other tools leave quotes as text."""
    if '\t"' not in text and '\n"' not in text and not text.startswith('"'):
        return False
    try:
        n_rows = sum(map(bool, row_reader(text, table, strict=True)))
    except csv.Error:
        return False
    tabs = Counter(line.count("\t") for line in text.split("\n") if line)
    every_line_is_a_row = len(tabs) == 1 and 0 not in tabs
    # Two stray quotes on different lines also parse, as one cell; a doubled quote shows real quoting.
    return '""' in text or not (every_line_is_a_row and n_rows < tabs.total())
