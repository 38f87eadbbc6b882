"""Solve every cell of a grid that its table does not hold yet."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import KW_ONLY, dataclass
from typing import Any

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Status
from dracula_milp.problem.build import Documents, as_corpus
from dracula_milp.readers.paths import PathLike
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.studies.cluster import Cluster
from dracula_milp.studies.grid import FAILED, CellSolver, Grid, Row, failure, identity, varied
from dracula_milp.studies.jobs import run_jobs
from dracula_milp.studies.sweep_table import FIGURES, SweepTable

Report = Callable[[Row, int, int], None]
FINISHED = (Status.OPTIMAL, Status.FEASIBLE, Status.TIME_LIMIT)


@dataclass
class _SweepArguments(Keywords):
    documents: Documents
    grid: Mapping[str, Iterable[Any]]
    _: KW_ONLY
    output: PathLike | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Report | None = None


@takes(_SweepArguments)
def sweep(
    documents: Documents,
    grid: Mapping[str, Iterable[Any]],
    *,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Report | None = None,
    **options: Any,
) -> list[Row]:
    """Solve every combination of the values in ``grid``, such as ``{"lam": [0.5, 1], "solver": ["highs", "cbc"]}``.

    Returns a row per cell: its settings, the keys of ``Result.to_dict``, and ``error``. ``options`` are those of
    ``solve``, and hold for every cell. Rows go to the CSV file ``output`` as they finish, and those already there
    are not solved again. Cells run in this process, on ``workers`` local Dask workers, or on the cluster at
    ``scheduler``. ``progress(row, done, total)`` is called for each new row.

    A cell that fails has the status ``failed``. After Ctrl-C the unfinished ones have ``interrupted``, and are
    not written.
    """
    if options.get("costs") is None:  # the default; the grid refuses any other
        options.pop("costs", None)
    plan, cluster, table = Grid(grid, options), Cluster(workers, scheduler), SweepTable(output)
    if isinstance(documents, Iterator):  # it is read once for each kind of token
        documents = list(documents)
    corpora = {kind: as_corpus(documents, Options(tokens=kind)) for kind in plan.token_kinds}
    return complete(plan.cells(corpora), corpora.values(), table, cluster, progress)


def complete(
    cells: list[Row], corpora: Iterable[Corpus], table: SweepTable, cluster: Cluster, progress: Report | None
) -> list[Row]:
    """The row of each cell, from the table or from a new solve. A failed cell is tried again."""
    _warn_of_other_corpora(cells, table)
    leading = varied(cells)

    def row_of(cell: Row, figures: Row) -> Row:
        return dict.fromkeys([*leading, *FIGURES]) | figures | cell

    rows = [table.rows.get(identity(cell), {}) for cell in cells]
    missing = [index for index, row in enumerate(rows) if row.get("status") not in FINISHED]
    for index in missing:
        rows[index] = {"status": Status.INTERRUPTED.value}
    cluster = cluster.sized_for(len(missing))
    solver = CellSolver({corpus.preparation.tokens: corpus for corpus in corpora}, not cluster.is_serial)
    done = len(cells) - len(missing)
    with deferred_interrupts() as stop, closing(run_jobs(solver, [cells[i] for i in missing], cluster, stop)) as jobs:
        for number, value, error in jobs:
            figures = value if error is None else failure(error)
            # A signal that stops the sweep may also kill its workers: that is no failure of the cell.
            if figures["status"] == Status.INTERRUPTED or (figures["status"] == FAILED and stop.is_set()):
                continue
            row = rows[missing[number]] = row_of(cells[missing[number]], figures)
            table.record(row)
            done += 1
            if progress is not None:
                progress(row, done, len(cells))
        table.finish(cells)
    return [row_of(cell, row) for cell, row in zip(cells, rows, strict=True)]


def _warn_of_other_corpora(cells: list[Row], table: SweepTable) -> None:
    digests = {cell["tokens"]: cell["corpus"] for cell in cells}
    others = sum(digests.get(row["tokens"], row["corpus"]) != row["corpus"] for row in table.rows.values())
    if others:
        warn(f"{table.path} has rows from a different corpus ({others:,}): they are kept, but not reused")
