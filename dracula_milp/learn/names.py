"""Readable names for the columns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.core.tokens import Token, readable

# A name is cut only if it is past both limits.
MOST_TOKENS, MOST_LETTERS = 32, 256
HEAD, TAIL = 120, 40  # the letters that it then keeps


def column_names(entries: Sequences, vocabulary: Sequence[Token], kind: str) -> list[str]:
    """The entries' names and then the characters', each printable on one line, and no two alike."""

    def text(numbers: Array) -> str:
        return readable([vocabulary[number] for number in numbers.tolist()], kind)

    def name(entry: Array) -> str:
        start = text(entry[: MOST_LETTERS + 1])
        if len(entry) <= MOST_TOKENS or max(len(entry), len(start)) <= MOST_LETTERS:
            return start
        return f"{start[:HEAD]}…{text(entry[-TAIL:])[-TAIL:]} ({len(entry)} tokens)"

    names = [name(entries[index]) for index in range(len(entries))]
    return _distinct(names + ["char:" + readable([token], kind) for token in vocabulary])


def _distinct(names: list[str]) -> list[str]:
    """Number the repeats. They come from cutting, tokens that hold a space or start with ``char:``, or 1 beside "1"."""
    taken, seen = set(names), set()
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(2))
    for index, name in enumerate(names):
        if name in seen:
            names[index] = next(new for k in numbers[name] if (new := f"{name} #{k}") not in taken)
            taken.add(names[index])
        seen.add(name)
    return names
