"""A program as a Pyomo model, in any solver."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress

import numpy as np
from pyomo.core.base.constraint import ConstraintData
from pyomo.environ import Binary, UnitInterval

from dracula_milp.core.errors import DraculaError, SolverError
from dracula_milp.core.sequences import Array
from dracula_milp.model.formulation import add_rows, columns, formulate, module_rows
from dracula_milp.problem.matrix import Rows, n_slacks, slack_values
from dracula_milp.problem.program import Program
from dracula_milp.solvers.adapter import Job, quiet
from dracula_milp.solvers.blame import as_own_error
from dracula_milp.solvers.duals import cover_duals
from dracula_milp.solvers.interface import Answer, Ending, Request
from dracula_milp.solvers.registry import adapter_class, check_solver


class PyomoBackend:
    """A ``Backend``. The model is built once; cuts and integrality then change it in place."""

    def __init__(self, program: Program, form: str, solver_name: str) -> None:
        check_solver(solver_name)
        self._program, self._form, self._name = program, form, solver_name
        self._cuts: list[ConstraintData | None] = []
        self._n_binary = 0  # the first so many columns
        all_pointers = np.concatenate([np.zeros(program.n_entries), np.ones(program.n_pointers)])
        self._impossible = bool((program.excess(all_pointers) < 0).any())  # some solvers refuse an empty row
        with self._guarded():
            adapter = adapter_class(solver_name)
            n_columns = program.n_entries + program.n_pointers + n_slacks(program, form)
            adapter.check_size(n_columns, program.n_rows + int((program.source >= 0).sum()))
            self._model = formulate(program, form, binary=False)
            self._adapter = adapter(solver_name, self._model)

    def add_cuts(self, rows: Rows) -> None:
        empty = np.diff(rows.matrix.indptr) == 0
        self._impossible |= bool((empty & ((rows.lower > 0) | (rows.upper < 0))).any())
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
        held = np.array([row is not None for row in self._cuts], bool)
        cuts = [row for row in self._cuts if row is not None]
        token_rows = module_rows(self._model) if request.row_duals else []
        answer = self._solve(Job(request, time.monotonic(), dual_rows=cuts + token_rows), 0)
        if answer.ending is not Ending.FINISHED:
            # An unfinished relaxation's objective can lie on either side of the optimum.
            return Answer(answer.ending, limit=answer.limit)
        if answer.cut_duals is None and (cuts or token_rows):
            return Answer(answer.ending, answer.point, answer.objective)
        given, duals = np.zeros(0) if answer.cut_duals is None else answer.cut_duals, np.zeros(len(held))
        duals[held] = given[: len(cuts)]
        row_duals = None
        if token_rows:
            # Pyomo turns "sum >= t" into "t - sum <= 0", and the sign of the dual with it.
            signs = np.array([1.0 if row.has_lb() else -1.0 for row in token_rows])
            row_duals = cover_duals(self._program, self._form, signs * given[len(cuts) :])
        return Answer(answer.ending, answer.point, answer.objective, cut_duals=duals, row_duals=row_duals)

    def branch(
        self, request: Request, start: Array | None, binary_pointers: bool, report: Callable[[Answer], None]
    ) -> Answer:
        n_binary = self._program.n_entries + (self._program.n_pointers if binary_pointers else 0)
        if n_binary == 0:
            relaxed = self.relax(request)
            return replace(relaxed, bound=relaxed.objective, cut_duals=None, nodes=0)
        whole_start = None if start is None else np.concatenate([start, slack_values(self._program, self._form, start)])
        return self._solve(Job(request, time.monotonic(), True, whole_start, report=report), n_binary)

    def _solve(self, job: Job, n_binary: int) -> Answer:
        if self._impossible:
            return Answer(Ending.INFEASIBLE)
        if self._program.n_rows == 0 and not any(row is not None for row in self._cuts):
            point = (self._program.forced | (self._program.entry_cost < 0)).astype(np.float64)
            cost = float(self._program.entry_cost @ point)  # with no rows, some solvers see no model at all
            return Answer(Ending.FINISHED, point, cost, cost, nodes=0)
        with self._guarded():
            self._make_binary(n_binary)
            answer = self._adapter.solve(job)
        if answer.ending is Ending.FINISHED and answer.point is None:
            raise SolverError(f"{self._name} claims to have finished, but gave no solution")
        return answer

    def _make_binary(self, n_binary: int) -> None:
        changed = columns(self._model)[min(n_binary, self._n_binary) : max(n_binary, self._n_binary)]
        for variable in changed:
            variable.domain = Binary if n_binary > self._n_binary else UnitInterval
        self._n_binary = n_binary
        self._adapter.domains_changed(changed)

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
