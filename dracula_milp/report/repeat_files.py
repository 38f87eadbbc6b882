"""Rows of repeats or occurrences as CSV, JSON or BED, a line at a time."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import warn
from dracula_milp.report.repeat_rows import Row
from dracula_milp.report.text_table import cell_text
from dracula_milp.store.tables import csv_cell


def csv_lines(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    """Text that a spreadsheet could take for a formula stands behind an apostrophe."""
    line = io.StringIO()
    writer = csv.writer(line)
    yield ",".join(columns) + "\r\n"
    for row in rows:
        writer.writerow(map(csv_cell, row.values()))
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def json_lines(rows: Iterable[Row]) -> Iterator[str]:
    """One array, with an object on each line."""
    yield "["
    for index, row in enumerate(rows):
        yield ("," if index else "") + "\n" + json.dumps(row)
    yield "\n]\n"


def bed_lines(corpus: Corpus, occurrences: Iterable[Row]) -> Iterator[str]:
    """BED's first four fields: the document's name, the start from 0, the end, and the repeat."""
    names = [re.sub(r"\s", "_", cell_text(name)) for name in corpus.names or ()]
    if shared := [name for name, count in Counter(names).items() if count > 1]:
        warn(f"several documents are named {shared[0]!r:.60}, and BED cannot tell them apart: CSV and JSON can")
    for row in occurrences:
        name = (names and names[row["document"]]) or f"document_{row['document'] + 1}"
        yield f"{name}\t{row['start']}\t{row['end']}\trepeat_{row['repeat']}\n"
