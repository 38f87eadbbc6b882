"""The solve of one cell of a sweep, in whichever process it runs."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import DraculaError, DraculaWarning
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.methods.solve import solve
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.store.saved import save
from dracula_milp.studies.grid import FAILED, OPTIONS, Reading, Row, column_of, reading_of
from dracula_milp.studies.jobs import abandoned, error_text
from dracula_milp.studies.warming import warm_up


class Solved(NamedTuple):
    figures: Row
    files: dict[str, bytes]  # by ending; they travel as bytes, since a worker may share no disk with the sweep


@dataclass(frozen=True)
class CellSolver:
    """What a worker needs for any cell."""

    corpora: dict[Reading, Corpus]
    on_dask: bool
    keeps_files: bool = False

    def __call__(self, cell: Row) -> Solved:
        if not self.keeps_files:
            return Solved(self._solve(cell, None).to_dict(), {})
        with TemporaryDirectory(prefix="dracula-milp-") as folder:
            figures = _saved(lambda: self._solve(cell, Path(folder, "cell.log")), Path(folder, "cell.json"))
            return Solved(figures, {path.suffix: path.read_bytes() for path in Path(folder).glob("cell.*")})

    def _solve(self, cell: Row, log: Path | None) -> Result:
        keywords, corpus = {option: cell[column_of(option)] for option in OPTIONS}, self.corpora[reading_of(cell)]
        options = Options.from_keywords(**keywords)
        with warnings.catch_warnings(action="ignore", category=DraculaWarning), deferred_interrupts() as stop:
            warm_up(corpus, options, stop)
            return solve(corpus, progress=self._go_on, solver_log=log, **keywords)  # the row keeps its warnings

    def _go_on(self, _: Progress) -> None:
        if self.on_dask and abandoned():
            raise DraculaError("the sweep was stopped")


def failure(error: Exception) -> Row:
    return {"status": FAILED, "error": error_text(error)}


def _saved(solve_cell: Callable[[], Result], path: Path) -> Row:
    """A cell that fails keeps its log, and a result that cannot be saved keeps its figures."""
    try:
        result = solve_cell()
    except Exception as error:
        return failure(error)
    try:
        save(result, path)
    except DraculaError as error:
        return result.to_dict() | {"warnings": [*result.warnings, f"the result is not saved: {error}"]}
    return result.to_dict()
