"""Aligned columns for a terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

_NUMERIC = re.compile(r"[-+]?[\d,.]*(e[-+]?\d+)?( ?[%s])?")


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns of numbers are aligned on the right. None is blank, and a cell cannot hold a control character."""
    return "\n".join(text_lines(header, rows))


def text_lines(header: Sequence[str], rows: Iterable[Sequence[object]], measured: int | None = None) -> Iterator[str]:
    """A table line by line. Only the first ``measured`` rows are held, to set the columns' widths."""
    body = ([cell_text(value) for value in row] for row in rows)
    first, layout = list(islice(body, measured)), []
    for index, name in enumerate(header):
        cells = [row[index] for row in first]
        pad = str.rjust if all(_NUMERIC.fullmatch(cell) for cell in cells) else str.ljust
        layout.append((pad, max(map(len, [name, *cells]))))
    for row in chain([header], first, body):
        yield "  ".join(pad(cell, width) for cell, (pad, width) in zip(row, layout, strict=False)).rstrip()


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.12g}"
    # Backslashes stay single: the caller may have escaped this text already.
    text = str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
