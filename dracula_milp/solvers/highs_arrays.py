"""Hand a program straight to HiGHS, with no Pyomo model between."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from dracula_milp.core.errors import SolverError
from dracula_milp.core.sequences import Array
from dracula_milp.model.linear import LinearModel
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program
from dracula_milp.solvers.highs_native import configure, limit_reached, run, watch
from dracula_milp.solvers.interface import Answer, Ending, Request, finite
from dracula_milp.solvers.loadable import loadable

_STATUS = highspy.HighsModelStatus
_ENDINGS = {
    _STATUS.kOptimal: Ending.FINISHED,
    _STATUS.kInfeasible: Ending.INFEASIBLE,
    _STATUS.kUnboundedOrInfeasible: Ending.INFEASIBLE,
    _STATUS.kUnbounded: Ending.INFEASIBLE,
    _STATUS.kTimeLimit: Ending.LIMIT,
    _STATUS.kInterrupt: Ending.LIMIT,
}


class HighsArrays:
    """A Backend. After cuts are added, the relaxation restarts from its last basis."""

    def __init__(self, program: Program | LinearModel, form: str) -> None:
        self._loaded = loadable(program, form)
        linear = self._loaded.in_arrays()
        rows, matrix = linear.rows, linear.rows.matrix
        self._n_rows, self._n_variables = len(rows), len(program.objective)
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.passModel(
            linear.n_variables,
            self._n_rows,
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            linear.objective,
            linear.lower,
            linear.upper,
            rows.lower,
            rows.upper,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            np.zeros(linear.n_variables, np.int32),
        )

    def add_cuts(self, rows: Rows) -> None:
        matrix = rows.matrix
        self._highs.addRows(
            len(rows), rows.lower, rows.upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )

    def keep_cuts(self, keep: Array) -> None:
        dropped = (self._n_rows + np.flatnonzero(~keep)).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)

    def relax(self, request: Request) -> Answer:
        configure(self._highs, request, request.seconds, integer=False, has_start=False)
        ending, limit = self._run(request)
        if ending is not Ending.FINISHED:
            return Answer(ending, limit=limit)
        solution = self._highs.getSolution()
        point, duals = self._point(solution.col_value), np.array(solution.row_dual)
        row_duals = self._loaded.row_duals(duals[: self._n_rows]) if request.row_duals else None
        objective = self._highs.getInfo().objective_function_value
        return Answer(ending, point, objective, cut_duals=duals[self._n_rows :], row_duals=row_duals)

    def branch(
        self, request: Request, start: Array | None, binary_pointers: bool, report: Callable[[Answer], None]
    ) -> Answer:
        highs, whole = self._highs, self._loaded.integer_columns(binary_pointers).astype(np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        highs.clearSolver()  # else the relaxation's point is taken for a start
        configure(highs, request, request.seconds, integer=True, has_start=start is not None)
        if start is not None:
            values = self._loaded.with_slacks(start)
            highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        watch(highs, self._n_variables, report)
        (ending, limit), info = self._run(request), highs.getInfo()
        bound, nodes = finite(info.mip_dual_bound), max(info.mip_node_count, 0)
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Answer(ending, bound=bound, nodes=nodes, limit=limit)
        point = self._point(highs.getSolution().col_value)
        return Answer(ending, point, info.objective_function_value, bound, nodes=nodes, limit=limit)

    def _run(self, request: Request) -> tuple[Ending, str | None]:
        run(self._highs)
        if limit := limit_reached(self._highs, request):
            return Ending.LIMIT, limit
        status = self._highs.getModelStatus()
        if status not in _ENDINGS:
            raise SolverError(f"HiGHS ended with the status '{self._highs.modelStatusToString(status)}'")
        return _ENDINGS[status], None

    def _point(self, values: Any) -> Array:
        return np.array(values, np.float64)[: self._n_variables]
