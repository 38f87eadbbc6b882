"""A sweep's CSV file: a row per cell, kept across runs."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.atomic import turn_at
from dracula_milp.store.destinations import check_destinations, is_stream
from dracula_milp.store.tables import read_csv, write_csv
from dracula_milp.studies.grid import SETTINGS, Row, identity

# Listed here so that the table has the same columns even if every cell fails.
FIGURES = (
    *("status", "objective", "bound", "gap", "seconds", "certified_bound", "lp_objective"),
    *("n_documents", "n_tokens", "n_candidates", "dictionary_size", "n_pointers", "depth", "mnl"),
    *("n_cuts", "nodes", "warnings", "error"),
)
_TYPED = {*SETTINGS, *FIGURES} - {*CHOICES, "solver", "corpus", "status", "error"}

# Older tables lack these columns, and their rows were solved with these values.
LATER_SETTINGS = {"docs": None, "no_overlap": False, "free_tokens": False, "max_entries": None}


class SweepTable:
    """With no path, or a pipe for one, the rows are only remembered."""

    def __init__(self, path: PathLike | None) -> None:
        self.path = None if path is None else path_text(path)
        check_destinations([self.path] if self.path else [], [])
        self._file = self.path if self.path and not is_stream(self.path) else None
        self._stamp: tuple[int, ...] | None = None
        self.rows: dict[str, Row] = {}
        self._read()

    def record(self, row: Row) -> None:
        """Add a row or replace its cell's, and keep whatever else the file holds by now."""
        with self._up_to_date():
            self.rows[identity(row)] = self.rows.get(identity(row), {}) | row
            if self._file:
                write_csv(self._file, list(self.rows.values()))
                self._stamp = _stamp(self._file)

    def finish(self, order: list[Row]) -> None:
        """Put these cells' rows in this order, in the places that they hold, however they finished."""
        with self._up_to_date():
            ours = dict.fromkeys(key for key in map(identity, order) if key in self.rows)
            following = iter(ours)
            keys = [next(following) if key in ours else key for key in self.rows]
            if self.path and self.rows and (not self._file or keys != list(self.rows)):
                write_csv(self.path, [self.rows[key] for key in keys])

    @contextmanager
    def _up_to_date(self) -> Iterator[None]:
        """Another sweep on this file waits until the block has ended."""
        with turn_at(self._file) if self._file else nullcontext():
            self._read()
            yield

    def _read(self) -> None:
        if self._file is None or (stamp := _stamp(self._file)) in (None, self._stamp):
            return
        header, rows = read_csv(self._file)
        if header and not {*SETTINGS, *FIGURES} <= {*header, *LATER_SETTINGS}:
            raise InputError(f"{self._file} exists and is not a sweep's table: choose another file")
        implied = {name: value for name, value in LATER_SETTINGS.items() if name in SETTINGS and name not in header}
        typed = ({name: _value(name, text) for name, text in row.items()} | implied for row in rows)
        self.rows, self._stamp = {identity(row): row for row in typed}, stamp


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        state = os.stat(path)
    except FileNotFoundError:
        return None
    return state.st_ino, state.st_mtime_ns, state.st_size


def _value(name: str, text: str) -> Any:
    if not text or name not in _TYPED:
        return text or None
    try:
        return json.loads(text.lower() if text.isalpha() else text)  # True, or a spreadsheet's TRUE
    except (ValueError, RecursionError):
        return text
