"""Named corpora with long repeats, all with no cap."""

import re
from pathlib import Path

from instances import Instance


def fibonacci(n: int) -> str:
    shorter, word = "a", "ab"
    while len(word) < n:
        shorter, word = word, word + shorter
    return word[:n]


def thue_morse(n: int) -> str:
    return "".join("ab"[i.bit_count() % 2] for i in range(n))


def load_repetitive(name: str, data: Path) -> Instance:
    """``fibN``, ``tmN`` or ``runN`` in letters, ``apacheN`` in lines of the log, ``lispN`` in bytes of grammar.lsp."""
    match = re.fullmatch(r"(fib|tm|run|apache|lisp)(\d+)", name)
    if match is None:
        raise ValueError(f"unknown instance {name}")
    kind, n = match[1], int(match[2])
    if kind == "apache":
        return Instance(name, (data / "Apache_2k.log").read_text().splitlines()[:n], "char", 0)
    if kind == "lisp":
        return Instance(name, [(data / "grammar.lsp").read_bytes()[:n]], "byte", 0)
    return Instance(name, [{"fib": fibonacci, "tm": thue_morse, "run": "a".__mul__}[kind](n)], "char", 0)
