"""CSV and TSV: a document per record, from one column."""

from collections.abc import Iterator
from itertools import islice

from dracula_milp.readers.columns import choose_column
from dracula_milp.readers.dialects import (
    DECLARATION,
    Dialect,
    find_dialect,
    rows_after_gaps,
    rows_of,
    sample_rows,
    unlimited_fields,
)
from dracula_milp.readers.header import (
    Header,
    Row,
    cells_of,
    extent,
    find_header,
    n_filled,
    n_header_rows,
)
from dracula_milp.readers.row_names import header_over_row_names
from dracula_milp.readers.source import Source

MOST_COLUMNS = 20_000


@unlimited_fields()
def table_documents(text: str, column: str | None, source: Source) -> list[str]:
    dialect = find_dialect(text, source.format, column)
    if DECLARATION.match(text):
        text = text[text.index("\n") :]  # the line end stays, so that lines keep their numbers
    sample = sample_rows(text, dialect)
    if not sample:
        return []
    header = _header(text, sample, dialect, column, source)
    n_above = 0 if header.row is None else header.row + n_header_rows(sample[header.row :])
    names = [] if header.row is None else sample[header.row][: extent(sample[header.row])]
    width = min(max(map(extent, [names, *sample[n_above:]])), MOST_COLUMNS)
    columns = [cells_of(sample[n_above:], index) for index in range(width)]
    chosen = choose_column(names + [""] * (width - len(names)), columns, column, source)
    if not header.certain:
        source.note(f"the row {dialect.separator.join(names)!r:.60} is taken as the header")
    elif header.row is None:
        source.note("no header was found, so the first row is taken as a record")
    source.skip_title([dialect.separator.join(row) for row in sample[: header.row or 0]], "header")
    if header.row is not None and n_above > header.row + 1:
        source.note(f"the header is taken to have {n_above - header.row} rows, one for each level of the columns")

    rows = rows_of(text, dialect, source)
    for _ in islice((row for _, row in rows if n_filled(row)), n_above):
        pass
    source.lose("only the text column was kept")
    documents = _cells(_without_repeats(rows, names, source), chosen, len(names), dialect, source)
    _note_quoting(text, documents, dialect, source)
    return documents


def _note_quoting(text: str, documents: list[str], dialect: Dialect, source: Source) -> None:
    if dialect.quote != '"':
        source.note(f"cells are taken to be quoted with {dialect.quote}")
    elif dialect.escaped:
        source.note("a backslash before a quote or a separator is taken as an escape, and dropped")
    elif '\\"' in text and any('\\"' in document for document in documents):
        source.note("a backslash before a quote is kept as text; if it is an escape, save the table without escapes")


def _without_repeats(rows: Iterator[tuple[int, Row]], names: Row, source: Source) -> Iterator[tuple[int, Row]]:
    """Tables that were joined, or appended to, repeat their header. One cell is too little to tell."""
    n_repeats = 0
    for line, row in rows:
        if row == names and len(names) > 1:
            n_repeats += 1
        else:
            yield line, row
    if n_repeats:
        source.note(f"{n_repeats:,} row(s) that repeat the header are skipped")


def _header(text: str, sample: list[Row], dialect: Dialect, column: str | None, source: Source) -> Header:
    """A header that is one cell short gains that cell, in ``sample``."""
    place = header_over_row_names(text, sample, column)
    if place is not None:
        source.note("the header is one cell short, so the first column is taken as row names, as R writes them")
        sample[place].insert(0, "")
        return Header(place, True)
    return find_header(sample, column, rows_after_gaps(text, dialect))


def _cells(rows: Iterator[tuple[int, Row]], chosen: int, n_named: int, dialect: Dialect, source: Source) -> list[str]:
    """A record whose text is empty keeps its place. A row with nothing in it is no record."""
    documents: list[str] = []
    overlong, short = [], []
    for line, row in rows:
        cell = row[chosen] if chosen < len(row) else ""
        # In a table of one column, "" is how an empty record is written.
        if not cell.strip() and not n_filled(row) and not (row == [""] and n_named <= 1):
            continue
        if chosen < n_named < len(row) and extent(row) > n_named:
            if chosen == n_named - 1 and row[n_named].startswith(" "):  # a sentence whose commas were not quoted
                cell = dialect.separator.join(row[chosen : extent(row)])
            overlong.append(len(documents) + 1)
        elif chosen >= len(row):
            short.append(len(documents) + 1)
        documents.append(cell)
        above = [part + "\n" for part in cell.split("\n")[:-1]] if "\n" in cell else ()
        source.place(line + "".join(row[:chosen]).count("\n"), above)
    if short:
        source.note(f"{len(short):,} record(s), first number {short[0]:,}, end before the text's column, so are empty")
    if overlong:
        source.note(
            f"{len(overlong):,} record(s), first number {overlong[0]:,}, have more cells than the header: "
            f"check that text with {dialect.separator!r} in it is quoted"
        )
    return documents
