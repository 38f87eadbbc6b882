"""Solve every cell of a grid that its table does not hold yet."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import KW_ONLY, dataclass
from typing import Any

from dracula_milp.core.errors import warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Status
from dracula_milp.problem.build import Documents, as_corpus
from dracula_milp.readers.paths import PathLike
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.studies.cell_files import FILE_COLUMNS, CellFiles
from dracula_milp.studies.cell_solver import CellSolver, Solved, failure
from dracula_milp.studies.cluster import Cluster
from dracula_milp.studies.grid import FAILED, Grid, Plan, Row, reading_of, varied
from dracula_milp.studies.instances import Instances, check_instances, naming
from dracula_milp.studies.jobs import run_jobs
from dracula_milp.studies.sweep_table import FIGURES, FINISHED, SweepTable

Report = Callable[[Row, int, int], None]


@dataclass
class _SweepArguments(Keywords):
    documents: Documents | Instances
    grid: Mapping[str, Iterable[Any]]
    _: KW_ONLY
    output: PathLike | None = None
    save_to: PathLike | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Report | None = None


@takes(_SweepArguments)
def sweep(
    documents: Documents | Instances,
    grid: Mapping[str, Iterable[Any]],
    *,
    output: PathLike | None = None,
    save_to: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Report | None = None,
    **options: Any,
) -> list[Row]:
    """Solve every combination of the values in ``grid``, such as ``{"lam": [0.5, 1], "solver": ["highs", "cbc"]}``.

    Returns a row per cell: its settings, the keys of ``Result.to_dict``, and ``error``. ``options`` are those of
    ``solve``, and hold for every cell. Given a mapping from names to documents, the grid is solved for each, and
    the rows have the name under ``instance``.

    Rows go to the CSV file ``output`` as they finish, and those already there are not solved again. The folder
    ``save_to`` gets each cell's result and solver log. Cells run in this process, on ``workers`` local Dask
    workers, or on the cluster at ``scheduler``. ``progress(row, done, total)`` is called for each new row.

    A cell that fails has the status ``failed``. After Ctrl-C the unfinished ones have ``interrupted``, and are
    not written.
    """
    settings, cluster, table = Grid(grid, options), Cluster(workers, scheduler), SweepTable(output)
    files = None if save_to is None else CellFiles(save_to)
    if isinstance(documents, Mapping):
        check_instances(documents)
    named: Mapping[Any, Documents] = documents if isinstance(documents, Mapping) else {None: documents}
    named = {name: list(own) if isinstance(own, Iterator) else own for name, own in named.items()}  # read repeatedly
    corpora = {}
    for reading in settings.readings(named):
        with naming(reading.instance):
            corpora[reading] = as_corpus(named[reading.instance], Options(tokens=reading.tokens, docs=reading.docs))
    return complete(settings.plan(corpora), table, files, cluster, progress)


def complete(
    plan: Plan, table: SweepTable, files: CellFiles | None, cluster: Cluster, progress: Report | None
) -> list[Row]:
    """The row of each cell, from the table or from a new solve. A failed cell is tried again."""
    cells = plan.cells
    _warn_of_other_corpora(cells, table)
    leading = list(dict.fromkeys([*cells[0].keys() & {"instance"}, *varied(cells)]))
    columns = [*leading, *FIGURES, *(FILE_COLUMNS.values() if files else ())]

    def row_of(cell: Row, figures: Row) -> Row:
        return dict.fromkeys(columns) | figures | cell

    rows = table.reuse(cells)
    if files and (unsaved := sum(bool(row) and not row.get("result_file") for row in rows)):
        warn(f"{table.path} holds {unsaved:,} of the cells with no saved result: delete their rows to solve them again")
    missing = [index for index, row in enumerate(rows) if not row]
    for index in missing:
        rows[index] = {"status": Status.INTERRUPTED.value}
    cluster = cluster.sized_for(len(missing))
    solver = CellSolver(plan.corpora, not cluster.is_serial, files is not None)
    done = len(cells) - len(missing)
    with deferred_interrupts() as stop, closing(run_jobs(solver, [cells[i] for i in missing], cluster, stop)) as jobs:
        for number, value, error in jobs:
            cell, (figures, contents) = cells[missing[number]], value if error is None else Solved(failure(error), {})
            # A signal that stops the sweep may also kill its workers: that is no failure of the cell.
            if figures["status"] == Status.INTERRUPTED or (figures["status"] == FAILED and stop.is_set()):
                continue
            row = rows[missing[number]] = row_of(cell, figures | (files.keep(cell, leading, contents) if files else {}))
            table.record(row)
            done += 1
            if progress is not None:
                progress(row, done, len(cells))
        table.finish(cells)
    rows = [row_of(cell, row) for cell, row in zip(cells, rows, strict=True)]
    _warn_of_idle_solvers(rows)
    return rows


def ran_no_solver(row: Row) -> bool:
    """A table that is older than ``solver_seconds`` shows a solver's work only by its nodes and its relaxation."""
    return row["status"] in FINISHED and all(
        row.get(name) is None for name in ("solver_seconds", "nodes", "lp_objective")
    )


def _warn_of_idle_solvers(rows: list[Row]) -> None:
    if "solver" in varied(rows) and (idle := sum(map(ran_no_solver, rows))):
        warn(
            f"the search settled {idle:,} of the {len(rows):,} cells, or used up their time, before any solver ran, "
            "so those rows do not compare solvers: use --method exact --no-start"
        )


def _warn_of_other_corpora(cells: list[Row], table: SweepTable) -> None:
    digests = {reading_of(cell): cell["corpus"] for cell in cells}
    others = sum(digests.get(reading_of(row), row["corpus"]) != row["corpus"] for row in table.rows.values())
    if others:
        warn(f"{table.path} has rows from a different corpus ({others:,}): they are kept, but not reused")
