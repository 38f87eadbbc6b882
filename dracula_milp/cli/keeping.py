"""Keep a solve's result on disk: checkpoints on the way, and a last write that nothing may lose."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress

from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.result import Result
from dracula_milp.store.destinations import is_stream
from dracula_milp.store.saved import save


def checkpoint_writer(path: str | None) -> Callable[[Result], None] | None:
    """None where there is no file to replace: a pipe gets the final result only."""
    if path is None or is_stream(path):
        return None

    def write(result: Result) -> None:
        try:
            save(result, path)
        except InputError as error:
            warn(f"the best result so far is not saved, but the solve goes on: {error}")

    return write


def save_final(result: Result, path: str) -> None:
    """If the path fails, as on a full disk, try the temporary folder before giving up."""
    try:
        save(result, path)
    except InputError as error:
        spare = _save_spare(result)
        raise InputError(f"{error}; the result is in {spare} instead" if spare else str(error)) from None


def _save_spare(result: Result) -> str | None:
    with suppress(OSError):
        descriptor, path = tempfile.mkstemp(prefix="dracula-milp-", suffix=".json")
        os.close(descriptor)
        with suppress(InputError):
            save(result, path)
            return path
        os.unlink(path)
    return None
