"""Find how a table separates and quotes its cells, and split it into rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from dracula_milp.readers.header import Row, n_filled, named_header
from dracula_milp.readers.source import Source

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = {"csv": ",;\t|", "tsv": "\t;,"}
SAMPLE_ROWS = 200
SAMPLE_SIZE = 1 << 22
DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)  # a first line that Excel obeys


class Dialect(NamedTuple):
    separator: str
    padded: bool = False  # a space follows each separator
    quoted: bool = True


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


def find_dialect(text: str, format: str, column: str | None) -> Dialect:
    declared = DECLARATION.match(text)
    separators = declared[1] if declared else SEPARATORS[format]
    samples = {separator: sample_rows(text, Dialect(separator)) for separator in separators}
    separator = max(separators, key=lambda s: _fitness(samples[s], column, s == separators[0]))
    rows = samples[separator]
    top = [row for row in rows[:10] if n_filled(row) > 1]
    padded = bool(top) and all(row[1].startswith(" ") or not row[1] for row in top) and separator != "\t"
    if padded and rows and len(rows[0]) == 1 and named_header(rows, column) == 0:
        padded = False  # one column of prose with bare commas
    return Dialect(separator, padded, separator != "\t" or _tabs_are_quoted(text))


def rows_of(text: str, dialect: Dialect, source: Source) -> Iterator[Row]:
    """Every row. A quote that is never closed is refused, as it would swallow the rows below it."""
    reader = _reader(text, dialect, strict=True)
    lines: list[str] = []
    while True:
        first = reader.line_num + 1
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if reader.line_num > first or "end of data" in str(error):
                source.refuse(
                    'a quoted field is not closed: write a quote inside one as "", or pass --format text', first
                )
            if not lines:
                source.note(f"line {first} has text after a closing quote; such quotes are dropped")
                lines = text.split("\n")
            yield next(_reader(lines[first - 1], dialect, strict=False))


def _reader(text: str, dialect: Dialect, strict: bool) -> "Reader":
    return csv.reader(
        StringIO(text),
        delimiter=dialect.separator,
        skipinitialspace=dialect.padded,
        quoting=csv.QUOTE_MINIMAL if dialect.quoted else csv.QUOTE_NONE,
        strict=strict,
    )


def _fitness(rows: list[Row], column: str | None, is_default: bool) -> tuple[int, float]:
    """A header that splits into names counts most, then rows of one width."""
    header = named_header(rows, column)
    if header is not None:
        return (2 if len(rows[header]) > 1 else 1), is_default
    widths = Counter(len(row) for row in rows if len(row) > 1)
    share = max(widths.values(), default=0) / max(len(rows), 1)
    return 0, max(share, 0.5 * is_default)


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
