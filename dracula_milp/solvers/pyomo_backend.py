"""A program as a Pyomo model, in any solver."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress

import numpy as np
from pyomo.core.base.constraint import ConstraintData
from pyomo.environ import Binary, Integers, Reals, UnitInterval

from dracula_milp.core.errors import DraculaError, SolverError
from dracula_milp.core.sequences import Array
from dracula_milp.model.formulation import add_rows, columns, formulate, formulate_linear, module_rows
from dracula_milp.model.linear import LinearModel
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program
from dracula_milp.solvers.adapter import Job, quiet
from dracula_milp.solvers.blame import as_own_error
from dracula_milp.solvers.interface import Answer, Ending, Request
from dracula_milp.solvers.loadable import breaks_an_empty_row, loadable
from dracula_milp.solvers.registry import adapter_class, check_solver


class PyomoBackend:
    """A ``Backend``. The model is built once; cuts and integrality then change it in place."""

    def __init__(self, program: Program | LinearModel, form: str, solver_name: str) -> None:
        check_solver(solver_name)
        self._loaded, self._name = loadable(program, form), solver_name
        self._cuts: list[ConstraintData | None] = []
        self._integer: Array = np.zeros(0, np.int64)  # the columns that are so just now
        self._impossible = self._loaded.breaks_an_empty_row()  # some solvers refuse such a row
        with self._guarded():
            adapter = adapter_class(solver_name)
            adapter.check_size(*self._loaded.size())
            if isinstance(program, Program):
                self._model, self._domains = formulate(program, form, binary=False), (UnitInterval, Binary)
            else:
                self._model, self._domains = formulate_linear(program), (Reals, Integers)
            self._adapter = adapter(solver_name, self._model)

    def add_cuts(self, rows: Rows) -> None:
        self._impossible |= breaks_an_empty_row(rows)
        with self._guarded():
            added = add_rows(self._model, rows)
            self._cuts += added
            self._adapter.rows_added([row for row in added if row is not None])

    def keep_cuts(self, keep: Array) -> None:
        dropped = [row for row in compress(self._cuts, ~keep) if row is not None]
        with self._guarded():
            self._adapter.rows_removed(dropped)
        for row in dropped:
            row.deactivate()
        self._cuts = list(compress(self._cuts, keep))

    def relax(self, request: Request) -> Answer:
        rows = self._cuts + (module_rows(self._model) if request.row_duals else [])
        job = Job(request, time.monotonic(), dual_rows=[row for row in rows if row is not None])
        answer = self._solve(job, np.zeros(0, np.int64))
        if answer.ending is not Ending.FINISHED:
            # An unfinished relaxation's objective can lie on either side of the optimum.
            return Answer(answer.ending, limit=answer.limit)
        if answer.cut_duals is None and job.dual_rows:
            return Answer(answer.ending, answer.point, answer.objective)
        duals, n_cuts, row_duals = np.zeros(len(rows)), len(self._cuts), None
        if job.dual_rows:
            duals[[row is not None for row in rows]] = answer.cut_duals
        if request.row_duals:
            # Pyomo turns "sum >= t" into "t - sum <= 0", and the sign of the dual with it.
            signs = np.array([1.0 if row is None or row.has_lb() else -1.0 for row in rows[n_cuts:]])
            row_duals = self._loaded.row_duals(signs * duals[n_cuts:])
        return Answer(answer.ending, answer.point, answer.objective, cut_duals=duals[:n_cuts], row_duals=row_duals)

    def branch(
        self, request: Request, start: Array | None, binary_pointers: bool, report: Callable[[Answer], None]
    ) -> Answer:
        integer = self._loaded.integer_columns(binary_pointers)
        if len(integer) == 0:
            relaxed = self.relax(request)
            return replace(relaxed, bound=relaxed.objective, cut_duals=None, nodes=0)
        whole_start = None if start is None else self._loaded.with_slacks(start)
        return self._solve(Job(request, time.monotonic(), True, whole_start, report=report), integer)

    def _solve(self, job: Job, integer: Array) -> Answer:
        if self._impossible:
            return Answer(Ending.INFEASIBLE)
        if all(row is None for row in self._cuts) and (outright := self._loaded.outright_answer()):
            return outright
        with self._guarded():
            self._make_integer(integer)
            answer = self._adapter.solve(job)
        if answer.ending is Ending.FINISHED and answer.point is None:
            raise SolverError(f"{self._name} claims to have finished, but gave no solution")
        return answer if answer.point is None else replace(answer, point=self._loaded.with_unused(answer.point))

    def _make_integer(self, integer: Array) -> None:
        variables, changed = columns(self._model), np.setxor1d(integer, self._integer)
        for j, is_integer in zip(changed.tolist(), np.isin(changed, integer).tolist(), strict=True):
            variables[j].domain = self._domains[is_integer]
        self._integer = integer
        self._adapter.domains_changed([variables[j] for j in changed.tolist()])

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Every solver fails in its own way; the methods see one line."""
        try:
            with quiet():
                yield
        except DraculaError:
            raise
        except Exception as error:
            raise as_own_error(error, self._name) from error
