"""CSV and TSV: a document per record, from one column."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from dracula_milp.core.description import Description
from dracula_milp.readers.source import Source, lines_of

if TYPE_CHECKING:
    from _csv import Reader

Row = list[str]
BARE_BACKSLASH = re.compile(r'\\(?!")')


@contextmanager
def unlimited_fields() -> Iterator[None]:
    previous = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(previous)


def extent(row: Row) -> int:
    """The number of cells, less the empty ones at the end."""
    size = len(row)
    while size and not row[size - 1].strip():
        size -= 1
    return size


def row_reader(text: str, table: Description, strict: bool) -> "Reader":
    """The rows below the skipped lines."""
    lines: Iterator[str] = islice(lines_of(text), table.skip_lines, None)
    if table.escape == "quotes":
        lines = (BARE_BACKSLASH.sub(r"\\\\", line) for line in lines)
    return csv.reader(
        lines,
        escapechar=None if table.escape == "none" else "\\",
        delimiter=table.separator[0],
        quotechar="'" if table.quote == "single" else '"',
        skipinitialspace=len(table.separator) > 1,
        quoting=csv.QUOTE_NONE if table.quote == "none" else csv.QUOTE_MINIMAL,
        strict=strict,
    )


@unlimited_fields()
def table_documents(text: str, table: Description, source: Source) -> list[str]:
    """A record whose text is empty keeps its place. A row with nothing in it is no record."""
    rows, chosen, separator = _rows(text, table, source), int(table.column[0]), table.separator[0]
    header = list(islice((row[: extent(row)] for _, row in rows if extent(row)), table.header_rows))
    names = header[0] if header else []
    n_named = len(names) + table.row_names
    documents: list[str] = []
    overlong, short, repeats = [], [], []
    for line, row in rows:
        cell, size = row[chosen] if chosen < len(row) else "", extent(row)
        if not size and not (row == [""] and n_named <= 1):  # "" is how one column writes an empty record
            continue
        if size > 1 and row[:size] == names:  # tables that were joined; one cell is too little to tell
            repeats.append(line)
            continue
        if chosen < n_named < size:
            if chosen == n_named - 1 and row[n_named].startswith(" "):  # a sentence whose commas were not quoted
                cell = separator.join(row[chosen:size])
            overlong.append(len(documents) + 1)
        elif chosen >= len(row):
            short.append(len(documents) + 1)
        documents.append(cell)
        above = [part + "\n" for part in cell.split("\n")[:-1]] if "\n" in cell else ()
        source.place(line + "".join(row[:chosen]).count("\n"), above)
    if repeats:
        source.note(f"{len(repeats):,} row(s) that repeat the header are skipped, first on line {repeats[0]:,}")
    if short:
        source.note(f"{len(short):,} record(s), first number {short[0]:,}, end before the text's column, so are empty")
    if overlong:
        source.note(
            f"{len(overlong):,} record(s), first number {overlong[0]:,}, have more cells than the header: "
            f"check that text with {separator!r} in it is quoted"
        )
    source.lose("only the text column was kept")
    return documents


def _rows(text: str, table: Description, source: Source) -> Iterator[tuple[int, Row]]:
    """Every row, with its first line. A quote that is never closed would swallow the rows below, so is refused."""
    reader = row_reader(text, table, strict=True)
    lines: list[str] = []
    while True:
        first = table.skip_lines + reader.line_num + 1
        try:
            yield first, next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if table.skip_lines + reader.line_num > first or "end of data" in str(error):
                how = ", not with a backslash" if '\\"' in text else ""
                remedy = f'write a quote inside one as ""{how}, or pass --quote none or --format text'
                source.refuse(f"a quoted field is not closed: {remedy}", first)
            if not lines:
                source.note(f"line {first} has text after a closing quote; such quotes are dropped")
                lines = text.split("\n")
            yield first, next(row_reader(lines[first - 1], replace(table, skip_lines=0), strict=False))
