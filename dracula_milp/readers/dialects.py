"""Find how a table separates and quotes its cells, and split it into rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

from dracula_milp.readers.header import Row, n_filled, named_header
from dracula_milp.readers.row_names import has_row_names
from dracula_milp.readers.source import Source, lines_of

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = {"csv": ",;\t|", "tsv": "\t;,"}
SAMPLE_ROWS = 200
SAMPLE_SIZE = 1 << 22
DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)  # a first line that Excel obeys
# R's write.table parts cells with a space, and quotes all but numbers and constants.
R_CELL = r"""(?:"(?:\\"|""|[^"])*+"|[-+]?\d[\d.:e+-]*+|NA|NaN|-?Inf|TRUE|FALSE)"""
R_TABLE = re.compile(rf'\s*+(?="){R_CELL}(?: {R_CELL})*+ *(?:\n++{R_CELL}(?: {R_CELL})++ *(?=\n|\Z)){{1,20}}+')
BARE_BACKSLASH = re.compile(r'\\(?!")')


class Dialect(NamedTuple):
    separator: str
    padded: bool = False  # a space follows each separator
    quoted: bool = True
    escaped: str = ""  # what a backslash escapes: "quotes", or "all", itself included
    quote: str = '"'


@contextmanager
def unlimited_fields() -> Iterator[None]:
    previous = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(previous)


def sample_rows(text: str, dialect: Dialect) -> list[Row]:
    """The first rows that are not empty, read leniently."""
    rows = filter(n_filled, _reader(text[:SAMPLE_SIZE], dialect, strict=False))
    return list(islice(rows, SAMPLE_ROWS))


def rows_after_gaps(text: str, dialect: Dialect) -> set[int]:
    """Which of the sample's rows have an empty row above them."""
    filled = [bool(n_filled(row)) for row in islice(_reader(text[:SAMPLE_SIZE], dialect, strict=False), SAMPLE_ROWS)]
    above = [before for before, row in pairwise([True, *filled]) if row]
    return {place for place, before in enumerate(above) if not before}


def find_dialect(text: str, format: str, column: str | None) -> Dialect:
    declared = DECLARATION.match(text)
    separators = declared[1] if declared else " " if _is_spaced(text, column) else SEPARATORS[format]
    samples = {separator: sample_rows(text, Dialect(separator)) for separator in separators}
    separator = max(separators, key=lambda s: _fitness(samples[s], column, s == separators[0]))
    rows = samples[separator]
    top = [row for row in rows[:10] if n_filled(row) > 1]
    padded = bool(top) and all(row[1].startswith(" ") or not row[1] for row in top) and separator not in "\t "
    if padded and rows and len(rows[0]) == 1 and named_header(rows, column) == 0:
        padded = False  # one column of prose with bare commas
    if escaping := _with_backslashes(text, Dialect(separator, padded)):
        return escaping
    if _has_single_quotes(text[:SAMPLE_SIZE], rows, Dialect(separator, padded)):
        return Dialect(separator, padded, quote="'")
    return Dialect(separator, padded, separator != "\t" or _tabs_are_quoted(text))


def rows_of(text: str, dialect: Dialect, source: Source) -> Iterator[tuple[int, Row]]:
    """Every row, with its first line. A quote that is never closed would swallow the rows below, so is refused."""
    reader = _reader(text, dialect, strict=True)
    lines: list[str] = []
    while True:
        first = reader.line_num + 1
        try:
            yield first, next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if reader.line_num > first or "end of data" in str(error):
                how = ", not with a backslash" if '\\"' in text else ""
                source.refuse(
                    f'a quoted field is not closed: write a quote inside one as ""{how}, or pass --format text', first
                )
            if not lines:
                source.note(f"line {first} has text after a closing quote; such quotes are dropped")
                lines = text.split("\n")
            yield first, next(_reader(lines[first - 1], dialect, strict=False))


def _reader(text: str, dialect: Dialect, strict: bool) -> "Reader":
    lines = lines_of(text)
    if dialect.escaped == "quotes":
        lines = (BARE_BACKSLASH.sub(r"\\\\", line) for line in lines)
    return csv.reader(
        lines,
        escapechar="\\" if dialect.escaped else None,
        delimiter=dialect.separator,
        quotechar=dialect.quote,
        skipinitialspace=dialect.padded,
        quoting=csv.QUOTE_MINIMAL if dialect.quoted else csv.QUOTE_NONE,
        strict=strict,
    )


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
    rows = sample_rows(text, Dialect(" "))
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 2 or any(set(cell) & set(",;\t|") for cell in rows[0]):
        return False
    return named_header(rows, column) == 0 and any(" " in cell for row in rows for cell in row)


def _has_single_quotes(text: str, rows: list[Row], plain: Dialect) -> bool:
    """They have to enclose each name of the header, or make ragged rows even."""
    if not any(cell.startswith("'") for row in rows for cell in row):
        return False
    single = sample_rows(text, plain._replace(quote="'"))
    if not single or set(map(len, single)) != {len(rows[0])}:
        return False
    encloses_names = all(re.fullmatch(r"'[\w.]*'", cell) for cell in rows[0]) and named_header(single, None) == 0
    is_ragged = len(set(map(len, rows))) > 1 and len(rows[0]) > 1
    whole_lines = text[: text.rfind("\n") + 1]
    return encloses_names or (is_ragged and _regularity(whole_lines, plain._replace(quote="'")) > 0)


def _with_backslashes(text: str, plain: Dialect) -> Dialect | None:
    """The dialect that escapes quotes or separators, if it explains the text better than the plain one does."""
    if '\\"' not in text and "\\" + plain.separator not in text:
        return None
    # R escapes only quotes, while Python and databases also escape the backslash.
    escapes_all = set(re.findall(r"\\(.)", text, re.DOTALL)) <= {'"', "\\", "\n", plain.separator}
    options = [plain._replace(escaped=what) for what in (("all", "quotes") if escapes_all else ("quotes",))]
    fits = {dialect: _regularity(text, dialect) for dialect in (plain, *options)}
    best = max(options, key=fits.__getitem__)
    if fits[best] != fits[plain] or not fits[plain]:
        return best if fits[best] > fits[plain] else None
    # Writers of plain CSV quote every cell that holds a quote, and double that quote.
    return best if plain.separator != "\t" and '\\""' not in text and _has_quote_in_a_cell(text, plain) else None


def _regularity(text: str, dialect: Dialect) -> int:
    """The number of rows of the commonest width, or 0 if the quotes do not pair up."""
    try:
        return max(Counter(map(len, filter(None, _reader(text, dialect, strict=True)))).values(), default=0)
    except csv.Error:
        return 0


def _has_quote_in_a_cell(text: str, dialect: Dialect) -> bool:
    return any('\\"' in cell for row in _reader(text, dialect, strict=False) for cell in row)


def _tabs_are_quoted(text: str) -> bool:
    """Spreadsheets quote tab-separated cells as in CSV, while most other tools leave quotes as text."""
    if '\t"' not in text and '\n"' not in text and not text.startswith('"'):
        return False
    try:
        n_rows = sum(map(bool, _reader(text, Dialect("\t"), strict=True)))
    except csv.Error:
        return False
    tabs = Counter(line.count("\t") for line in text.split("\n") if line)
    every_line_is_a_row = len(tabs) == 1 and 0 not in tabs
    # Two stray quotes on different lines also parse, as one cell; a doubled quote shows real quoting.
    return '""' in text or not (every_line_is_a_row and n_rows < tabs.total())
