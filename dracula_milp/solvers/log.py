"""The file that ``solver_log`` names. One solve may run its solver many times, and each run adds to the file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import printable


def begin_log(path: str | None, solver: str) -> None:
    """Start the file afresh, before any work, so that a path that cannot be written is refused at once."""
    if path is None:
        return
    try:
        with open(path, "w", encoding="utf-8") as file:
            print(f"The log of each run of {printable(solver)} follows. A solve may need none.", file=file)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the solver's log to {printable(os.fspath(path))}: {cause}") from None


@contextmanager
def printing_to(path: str | None) -> Iterator[bool]:
    """Add what Python prints to the log, line by line, and yield whether there is one: Pyomo's ``tee``."""
    if path is None:
        yield False
        return
    with open(path, "a", 1, encoding="utf-8", errors="replace") as file, redirect_stdout(file):
        yield True
