"""How a file is read: what the user said, and what was guessed for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

from dracula_milp.core.input_formats import TABLE_FORMATS
from dracula_milp.core.tokens import printable

Keys = tuple[str | int, ...]  # a way into a record: JSON keys, or positions from 0

LAYOUTS = {
    "values": "a record per value",
    "lines": "a record per line",  # a plain line among them is a document
    "log": "a record per line",  # and so is a damaged record
    "one": "one record",
    "array": "an array of records",
    "object": "an object of records",
    "column": "a column by index",  # a row that only other columns have is an empty document
}
MOST_SHOWN = 3


@dataclass(frozen=True)
class Description:
    format: str = "text"
    encoding: str | None = None  # None: the bytes are not decoded

    separator: str = ","  # followed by a space if the cells are padded
    quote: str = "double"
    escape: str = "none"  # what a backslash escapes
    skip_lines: int = 0
    header_rows: int = 0
    row_names: bool = False  # the header lacks a cell for the first column

    layout: str = ""  # of JSON, from LAYOUTS
    in_string: bool = False  # the JSON was saved as one JSON string
    under: tuple[str, ...] = ()  # the keys that lead to the records

    column: Keys = ()
    column_name: str = ""

    def __str__(self) -> str:
        parts = [self.format, self.encoding or "bytes"]
        if self.format in TABLE_FORMATS:
            parts.append(f"separator {self.separator!r}")
            parts += [f"quote {self.quote}"] * (self.quote != "double")
            parts += [f"escape {self.escape}"] * (self.escape != "none")
            parts += [f"{self.skip_lines:,} line(s) skipped"] * bool(self.skip_lines)
        elif self.layout:
            parts.append(LAYOUTS[self.layout] + (f" under {_dotted(self.under)}" if self.under else ""))
        if self.column and isinstance(self.column[0], int):
            name = f" ({printable(self.column_name[:40])})" if self.column_name else ""
            parts += ["a header"] if self.header_rows else ["no header"] * (not name)
            parts.append(f"column {_dotted(self.column)}{name}")
        elif self.column:
            parts.append(f"key {_dotted(self.column)}")
        return ", ".join(parts)


def described(inputs: Sequence[Description]) -> str | None:
    """One line, safe to print, on how the files of a corpus were read."""
    counts: dict[str, int] = {}
    for text in map(str, inputs):
        counts[text] = counts.get(text, 0) + 1
    if len(counts) < 2:
        return next(iter(counts), None)
    shown = [f"{text} ({n:,} file{'s' * (n > 1)})" for text, n in sorted(counts.items(), key=lambda item: -item[1])]
    return "; ".join(shown[:MOST_SHOWN] + [f"and {len(shown) - MOST_SHOWN:,} more"] * (len(shown) > MOST_SHOWN))


def _dotted(keys: Keys) -> str:
    return printable(".".join(key if isinstance(key, str) else str(key + 1) for key in keys)[:80])
