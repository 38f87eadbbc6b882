"""A sweep's CSV file: a row per cell, kept across runs."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Status
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.atomic import turn_at
from dracula_milp.store.destinations import check_destinations, is_stream
from dracula_milp.store.tables import read_csv, write_csv
from dracula_milp.studies.grid import SETTINGS, Row, identity

# Listed here so that the table has the same columns even if every cell fails.
FIGURES = (
    *("status", "objective", "bound", "gap", "seconds", "solver_seconds", "certified_bound", "lp_objective"),
    *("n_documents", "n_tokens", "n_candidates", "dictionary_size", "n_pointers", "depth", "mnl"),
    *("n_cuts", "nodes", "warnings", "error"),
)
FIELD_FIGURES = ("grammar_size", "pieces_per_word")  # only where they apply
FINISHED = (Status.OPTIMAL, Status.FEASIBLE, Status.TIME_LIMIT)
_TYPED = {*SETTINGS, *FIGURES, *FIELD_FIGURES} - {*CHOICES, "solver", "corpus", "status", "error"}

# Older tables lack these columns, and their rows were solved with these values.
LATER_SETTINGS = {"docs": None, "no_overlap": False, "free_tokens": False, "max_entries": None}
LATER_FIGURES = {"solver_seconds": None}


class SweepTable:
    """With no path, or a pipe for one, the rows are only remembered."""

    def __init__(self, path: PathLike | None) -> None:
        self.path = None if path is None else path_text(path)
        check_destinations([self.path] if self.path else [], [])
        self._file = self.path if self.path and not is_stream(self.path) else None
        self._stamp: tuple[int, ...] | None = None
        self.rows: dict[str, Row] = {}
        self._read()

    def reuse(self, cells: list[Row]) -> list[Row]:
        """Each cell's finished row, or an empty one. The row may have been solved under another instance's name."""
        finished = {key: row for key, row in self.rows.items() if row["status"] in FINISHED}
        unnamed = {_unnamed(row): row for row in finished.values()}
        rows = [finished.get(identity(cell)) or unnamed.get(_unnamed(cell), {}) for cell in cells]
        pairs = zip(cells, rows, strict=True)
        if renamed := [
            row | cell for cell, row in pairs if row and "instance" in cell and identity(cell) not in finished
        ]:
            self.record(*renamed)
        return rows

    def record(self, *rows: Row) -> None:
        """Add rows or replace their cells', and keep whatever else the file holds by now."""
        with self._up_to_date():
            for row in rows:
                before_it_had_a_name = self.rows.pop(_unnamed(row), {}) if row.get("instance") else {}
                self.rows[identity(row)] = self.rows.get(identity(row), before_it_had_a_name) | row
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
        rows = read_rows(self._file, advice=": choose another file")
        self.rows, self._stamp = {identity(row): row for row in rows}, stamp


def read_rows(path: str, advice: str = "") -> list[Row]:
    """A table's rows, as ``sweep`` returned them."""
    (header, rows), later = read_csv(path), LATER_SETTINGS | LATER_FIGURES
    if header and not {*SETTINGS, *FIGURES} <= {*header, *later}:
        raise InputError(f"{path} exists and is not a sweep's table{advice}")
    implied = {name: value for name, value in later.items() if name not in header}
    return [{name: _value(name, text) for name, text in row.items()} | implied for row in rows]


def _unnamed(row: Row) -> str:
    return identity(row | {"instance": None})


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
