"""CSV tables whose text stays text in a spreadsheet."""

import csv
import io
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

from dracula_milp.core.errors import InputError
from dracula_milp.store.atomic import atomic_write

# A spreadsheet may run a cell that starts with one of these. The apostrophe is here so that reading can undo the guard.
_GUARDED = tuple("=+-@'\t\r\n＝＋－＠")


def write_csv(path: str | os.PathLike[str], rows: Sequence[Mapping[str, Any]]) -> None:
    """Write UTF-8, atomically. The columns are the rows' keys in order of appearance; None is an empty cell."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(csv_cell, names))
    writer.writerows([csv_cell(row.get(name)) for name in names] for row in rows)
    with atomic_write(path) as file:
        file.write(text.getvalue().encode("utf-8", "backslashreplace"))


def csv_cell(value: object) -> str:
    """Numbers as they are, lists and mappings as JSON, and text behind an apostrophe if it could be a formula."""
    if value is None:
        return ""
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, str) and value.lstrip(" ").startswith(_GUARDED):
        return "'" + value
    return str(value)


def read_csv(path: str | os.PathLike[str]) -> tuple[list[str], list[dict[str, str]]]:
    """The header and the rows of a file from ``write_csv``, as text."""
    csv.field_size_limit(2**31 - 1)
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            header, *rows = [row for row in csv.reader(file, strict=True) if row] or [[]]
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{os.fspath(path)!r} is not a CSV file in UTF-8: {error}") from None
    for number, row in enumerate(rows, 2):
        if len(row) != len(header):
            raise InputError(f"row {number} of {os.fspath(path)!r} has {len(row)} cells, not {len(header)}")
    header, *rows = [[cell.removeprefix("'") for cell in row] for row in [header, *rows]]
    return header, [dict(zip(header, row, strict=True)) for row in rows]
