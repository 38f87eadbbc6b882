"""Notice rows of a table that were passed as lists of tokens."""

from collections.abc import Container, Sequence
from itertools import pairwise
from numbers import Number

from dracula_milp.core.sequences import Sequences

SAMPLE_ROWS = 200
MOST_CELLS = 20
LONGEST_WORD = 24  # characters


def row_advice(tokens: Sequence[object], sequences: Sequences, known: Container[object]) -> str | None:
    """A warning if most documents have a whole text as their token at one place."""
    spans = [(a, min(b, a + MOST_CELLS)) for a, b in pairwise(sequences.starts[: SAMPLE_ROWS + 1].tolist()) if a < b]
    rows = [[tokens[number] for number in sequences.values[a:b].tolist()] for a, b in spans]
    widths = set(map(len, rows))
    is_narrow = widths in ({1}, {2})
    if len(rows) < 2 and not is_narrow:
        return None
    has_labels = is_narrow and any(all(isinstance(row[at], Number) for row in rows) for at in (0, -1))
    for place, cells in enumerate(zip(*rows, strict=False)):
        texts = [
            cell for cell in cells if _is_text(cell, len(widths) == 1, is_narrow, has_labels) and cell not in known
        ]
        if 2 * len(texts) > len(cells):
            return (
                f"each document is a list, so a whole text such as {texts[0]!r:.40} is one token. If the lists are "
                "[text, label] pairs or rows of a table, pass the column of texts alone: "
                f"[row[{place}] for row in rows], or --column {place + 1} for a file"
            )
    return None


def _is_text(cell: object, is_even: bool, is_narrow: bool, has_labels: bool) -> bool:
    """The more the lists look like rows, the less it takes."""
    if not isinstance(cell, str):
        return False
    n_words = len(cell.split(None, 4))
    if is_narrow and (n_words > 1 or len(cell) > (4 if has_labels else 9)):
        return True
    return n_words > 3 or (is_even and (n_words > 2 or len(cell) > LONGEST_WORD))
