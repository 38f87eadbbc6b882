"""Describe a table: its dialect, its title, its header and the column of text."""

import re
from dataclasses import replace
from itertools import islice

from dracula_milp.core.description import Description
from dracula_milp.readers.delimited import Row, extent, unlimited_fields
from dracula_milp.readers.guessing.columns import choose_column
from dracula_milp.readers.guessing.dialects import find_dialect, numbered_rows
from dracula_milp.readers.guessing.header import Header, cells_of, find_header, is_header, n_filled, n_header_rows
from dracula_milp.readers.guessing.row_names import header_over_row_names
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import Source, lines_of

DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)  # a first line that Excel obeys
MOST_COLUMNS = 20_000


@unlimited_fields()
def describe_table(text: str, found: Description, request: ReadOptions, source: Source) -> Description:
    declared = DECLARATION.match(text)
    n_cut = int(bool(declared)) if request.skip_lines is None else request.skip_lines
    text = text[sum(map(len, islice(lines_of(text), n_cut))) :]
    table = find_dialect(text, found, request, declared and declared[1])
    _note_dialect(text, table, request, source)
    numbered = numbered_rows(text, table)
    rows = [row for _, row, _ in numbered]
    if not rows:
        return replace(table, skip_lines=n_cut, column=(0,))

    place = None if request.header is False else header_over_row_names(text, rows, request.column)
    if has_row_names := place == 0 or (place is not None and request.skip_lines is None):
        source.note("the header is one cell short, so the first column is taken as row names, as R writes them")
        rows[place or 0].insert(0, "")
        header = Header(place, True)
    else:
        header = _header(rows, {i for i, (_, _, is_below_gap) in enumerate(numbered) if is_below_gap}, request)
    n_title, separator = header.row or 0, table.separator[0]
    header_rows = 0 if header.row is None else n_header_rows(rows[n_title:])
    names, records = rows[n_title][: extent(rows[n_title])] if header_rows else [], rows[n_title + header_rows :]
    width = min(max(map(extent, [names, *records])), MOST_COLUMNS)
    padded_names = names + [""] * (width - len(names))
    chosen = choose_column(padded_names, [cells_of(records, i) for i in range(width)], request.column, source)

    if not header.certain:
        source.note(f"the row {separator.join(names)!r:.60} is taken as the header; pass --no-header if it is a record")
    elif header.row is None and request.header is None:
        source.note("no header was found, so the first row is taken as a record; pass --header if it is one")
    source.skip_title([separator.join(row) for row in rows[:n_title]], "header", "; pass --skip-lines if that is wrong")
    if header_rows > 1:
        source.note(f"the header is taken to have {header_rows} rows, one for each level of the columns")
    return replace(
        table,
        skip_lines=n_cut + (numbered[n_title][0] if n_title else 0),
        header_rows=header_rows,
        row_names=has_row_names,
        column=(chosen,),
        column_name=padded_names[chosen].strip(),
    )


def _header(rows: list[Row], below_gaps: set[int], request: ReadOptions) -> Header:
    if request.header is False:
        return Header(None, True)
    found = find_header(rows, request.column, below_gaps)
    place = found.row or 0
    if request.header:  # the first row, unless that is a title: narrower than a header further down, or set apart
        is_titled = place in below_gaps or all(n_filled(row) < n_filled(rows[place]) for row in rows[:place])
        return Header(place if is_titled and request.skip_lines is None else 0, True)
    if place and request.skip_lines is not None:
        return Header(0, False) if is_header(rows[0], rows[1:]) else Header(None, True)
    return found


def _note_dialect(text: str, table: Description, request: ReadOptions, source: Source) -> None:
    if table.quote == "single" and request.quote is None:
        source.note("cells are taken to be quoted with '; pass --quote if that is wrong")
    elif request.escape is None and table.escape != "none":
        source.note("a backslash before a quote or a separator is taken as an escape, and dropped; see --escape")
    elif request.escape is None and re.search(r'\\"' if table.quote == "none" else r'\\"[^,;\t|\n]', text):
        source.note("a backslash before a quote is kept as text; if it is an escape, pass --escape quotes")
