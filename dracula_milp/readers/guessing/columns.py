"""Choose the column of a table, or the key of JSON records, that holds the text."""

import re
from collections.abc import Container, Sequence
from typing import NoReturn

from dracula_milp.core.tokens import printable
from dracula_milp.readers.source import Source, folded

TEXT_NAMES = frozenset(
    {"text", "sentence", "content", "document", "body", "review", "message", "tweet", "comment", "abstract"}
    | {"msg", "sequence", "seq", "tokens"}
)
PROSE_WORDS = 2.5  # the mean length of a column of phrases, as against ids, labels and people's names
COUNT = re.compile(r"\s*-?(0|[1-9]\d{0,18})(\.\d+)?\s*")
MOST_LISTED = 20


def position_of(column: str) -> int | None:
    """The index that a number from 1 stands for."""
    return int(column) - 1 if re.fullmatch(r"[0-9]{1,9}", column) else None


def mean_words(cells: Sequence[str]) -> float:
    counts = [len(cell.split(None, 20)) for cell in cells if cell.strip()]
    return sum(counts) / len(counts) if counts else 0.0


def holds_text(name: str, cells: Sequence[str]) -> bool:
    """Whether a usual name can be believed: seq may be a counter, and msg a status such as "ok"."""
    key = folded(name)
    n_counts = sum(bool(COUNT.fullmatch(cell)) for cell in cells)
    if key != "text" and 2 * n_counts > sum(map(bool, cells)) and mean_words(cells) == 1:
        return False
    return key in TEXT_NAMES and (key != "msg" or mean_words(cells) > 1)


def choose_column(
    names: Sequence[str],
    samples: Sequence[Sequence[str]],
    column: str | None,
    source: Source,
    numeric: Container[int] = (),
) -> int:
    """``samples`` has each column's first cells, and a nameless column has an empty name.

    A JSON key that is ``numeric`` is chosen only if it is asked for.
    """
    if column is not None:
        return _find(names, column, source)
    keys = list(map(folded, names))
    if keys.count("text") == 1 and keys.index("text") not in numeric:
        cells = samples[keys.index("text")]
        if all(map(str.isdigit, cells)) and any(mean_words(other) >= PROSE_WORDS for other in samples):
            source.note("the column called text holds numbers; if the header is out of line, pass --column a number")
        return keys.index("text")
    filled = [i for i, cells in enumerate(samples) if keys[i] or mean_words(cells)]
    prose = [i for i in filled if mean_words(samples[i]) >= PROSE_WORDS]
    known = [i for i in filled if i not in numeric and holds_text(keys[i], samples[i])]
    if len(filled) == 1 and filled[0] not in numeric:
        return filled[0]
    if len(known) == 1 and set(prose) <= set(known):
        return known[0]
    likely = prose or [i for i in filled if i not in numeric and keys[i] == "msg"]
    if len(likely) != 1 or not set(likely) >= set(known):
        ask_for_column(names, "it is not clear which column holds the text", source)
    source.note(f"the text is taken from column {_listed(names, likely[0])}; pass --column for another")
    return likely[0]


def column_named(names: Sequence[str], column: str | None) -> int | None:
    """The first column with the name that the user gave."""
    return next((i for i, name in enumerate(names) if column is not None and folded(name) == folded(column)), None)


def _find(names: Sequence[str], column: str, source: Source) -> int:
    exact = [i for i, name in enumerate(names) if name == column]
    matches = exact or [i for i, name in enumerate(names) if folded(name) == folded(column)]
    if len(matches) == 1:
        return matches[0]
    position = position_of(column)
    if position is not None and 0 <= position < len(names):
        return position
    ask_for_column(names, f"there is {'more than one' if matches else 'no'} column {column!r:.40}", source)


def ask_for_column(names: Sequence[str], cause: str, source: Source) -> NoReturn:
    listing = ", ".join(_listed(names, i) for i in range(min(len(names), MOST_LISTED)))
    more = f" and {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else ""
    source.refuse(f"{cause}: pass --column with a name or a number from {listing}{more}")


def _listed(names: Sequence[str], index: int) -> str:
    return f"{index + 1} ({printable(names[index].strip()[:40]) or 'unnamed'})"
