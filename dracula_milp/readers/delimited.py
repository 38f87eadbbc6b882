"""CSV and TSV: a document per record, from one column."""

from collections.abc import Iterator
from itertools import islice

from dracula_milp.readers.columns import PROSE_WORDS, TEXT_NAMES, choose_column, folded, mean_words
from dracula_milp.readers.dialects import DECLARATION, Dialect, find_dialect, rows_of, sample_rows, unlimited_fields
from dracula_milp.readers.header import Row, cells_of, extent, find_header, n_filled
from dracula_milp.readers.source import Source

MOST_COLUMNS = 20_000


@unlimited_fields()
def looks_like_table(text: str, column: str | None, needs_known_name: bool) -> bool:
    """Prose has commas too: this takes a header of names, and rows that are all as wide."""
    dialect = find_dialect(text, "csv", column)
    rows = sample_rows(text, dialect)
    if len(rows) < 2 or dialect.padded or n_filled(rows[0]) < 2 or {len(row) for row in rows[:-1]} != {len(rows[0])}:
        return False
    names = [folded(cell) for cell in rows[0] if cell]
    if len(set(names)) < len(names) or any(len(name.split()) > 2 for name in names) or len(rows[1]) < len(rows[0]):
        return False
    if TEXT_NAMES.intersection(names):
        return True
    has_prose = any(mean_words(cells_of(rows[1:], i)) > PROSE_WORDS for i in range(min(len(rows[0]), 100)))
    is_header = all(map(str.isidentifier, names)) and find_header(rows, None) == (0, True)
    return not needs_known_name and len(rows) > 2 and has_prose and is_header


@unlimited_fields()
def table_documents(text: str, column: str | None, source: Source) -> list[str]:
    dialect = find_dialect(text, source.format, column)
    if DECLARATION.match(text):
        text = text[text.index("\n") :]  # the line end stays, so that lines keep their numbers
    sample = sample_rows(text, dialect)
    if not sample:
        return []
    header = find_header(sample, column)
    n_above = 0 if header.row is None else header.row + 1
    names = [] if header.row is None else sample[header.row][: extent(sample[header.row])]
    width = min(max(map(extent, [names, *sample[n_above:]])), MOST_COLUMNS)
    columns = [cells_of(sample[n_above:], index) for index in range(width)]
    chosen = choose_column(names + [""] * (width - len(names)), columns, column, source)
    if not header.certain:
        source.note(f"the row that starts with {names[0]!r:.40} is taken as the header")
    elif header.row is None:
        source.note("no header was found, so the first row is taken as a record")

    rows = rows_of(text, dialect, source)
    for _ in islice(filter(n_filled, rows), n_above):
        pass
    source.lose("only the text column was kept")
    return _cells(rows, chosen, len(names), dialect, source)


def _cells(rows: Iterator[Row], chosen: int, n_named: int, dialect: Dialect, source: Source) -> list[str]:
    """A record whose text is empty keeps its place. A row with nothing in it is no record."""
    documents: list[str] = []
    overlong = []
    for row in rows:
        cell = row[chosen] if chosen < len(row) else ""
        # In a table of one column, "" is how an empty record is written.
        if not cell.strip() and not n_filled(row) and not (row == [""] and n_named <= 1):
            continue
        if chosen < n_named < len(row) and extent(row) > n_named:
            if chosen == n_named - 1 and row[n_named].startswith(" "):  # a sentence whose commas were not quoted
                cell = dialect.separator.join(row[chosen : extent(row)])
            overlong.append(len(documents) + 1)
        documents.append(cell)
    if overlong:
        source.note(
            f"{len(overlong):,} record(s), first number {overlong[0]:,}, have more cells than the header: "
            f"check that text with {dialect.separator!r} in it is quoted"
        )
    return documents
