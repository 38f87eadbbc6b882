"""The two things that a backend loads: one of the package's programs in a form, and a user's model in arrays."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import vstack

from dracula_milp.core.sequences import Array
from dracula_milp.model.linear import LinearModel
from dracula_milp.problem.matrix import Rows, constraint_rows, n_slacks, slack_values
from dracula_milp.problem.program import Program
from dracula_milp.solvers.duals import cover_duals
from dracula_milp.solvers.interface import Answer, Ending


@dataclass(frozen=True, eq=False)
class ProgramInForm:
    program: Program
    form: str

    def size(self) -> tuple[int, int]:
        """The columns, and the rows that every solver keeps."""
        program = self.program
        return program.n_variables + n_slacks(program, self.form), program.n_rows + int((program.source >= 0).sum())

    def in_arrays(self) -> LinearModel:
        program, families = self.program, constraint_rows(self.program, self.form)
        sides = np.concatenate([rows.lower for rows in families]), np.concatenate([rows.upper for rows in families])
        rows = Rows("row", vstack([rows.matrix for rows in families], format="csr"), *sides)
        slacks = np.zeros(n_slacks(program, self.form))
        lower = np.concatenate([program.forced, np.zeros(program.n_pointers), slacks])
        upper = np.concatenate([np.ones(program.n_variables), slacks + np.inf])
        return LinearModel(np.concatenate([program.objective, slacks]), lower, upper, upper == 1, rows)

    def integer_columns(self, binary_pointers: bool) -> Array:
        return np.arange(self.program.n_variables if binary_pointers else self.program.n_entries)

    def with_slacks(self, point: Array) -> Array:
        return np.concatenate([point, slack_values(self.program, self.form, point)])

    def with_unused(self, point: Array) -> Array:
        return point

    def row_duals(self, duals: Array) -> Array:
        return cover_duals(self.program, self.form, duals[: self.program.n_rows])

    def breaks_an_empty_row(self) -> bool:
        program = self.program
        is_on = program.row_entry < 0
        first_rows = program.module_starts[:-1][program.module_entry < 0]
        nothing_starts = program.no_overlap and (np.diff(program.row_starts)[first_rows] == 0).any()
        return bool((program.coverage(None)[is_on] == 0).any() or nothing_starts or (program.budget or 0) < 0)

    def outright_answer(self) -> Answer | None:
        """With no rows, some solvers see no model at all."""
        program = self.program
        if program.n_rows or (program.budget is not None and program.n_entries):
            return None
        point = (program.forced | (program.entry_cost < 0)).astype(np.float64)
        cost = float(program.entry_cost @ point)
        return Answer(Ending.FINISHED, point, cost, cost, nodes=0)


@dataclass(frozen=True, eq=False)
class UsersModel:
    """It says itself which variables are whole, and its points hold any slacks."""

    linear: LinearModel

    def size(self) -> tuple[int, int]:
        return self.linear.n_variables, len(self.linear.rows)

    def in_arrays(self) -> LinearModel:
        return self.linear

    def integer_columns(self, binary_pointers: bool) -> Array:
        return np.flatnonzero(self.linear.integer)

    def with_slacks(self, point: Array) -> Array:
        return point

    def with_unused(self, point: Array) -> Array:
        """Through Pyomo, a variable that is in no row and costs nothing comes back as 0, whatever its bounds."""
        linear = self.linear
        is_used = (np.bincount(linear.rows.matrix.indices, minlength=len(point)) > 0) | (linear.objective != 0)
        return np.where(is_used, point, np.clip(point, linear.lower, linear.upper))

    def row_duals(self, duals: Array) -> Array:
        return duals

    def breaks_an_empty_row(self) -> bool:
        return breaks_an_empty_row(self.linear.rows)

    def outright_answer(self) -> Answer | None:
        return None


def loadable(program: Program | LinearModel, form: str) -> ProgramInForm | UsersModel:
    return ProgramInForm(program, form) if isinstance(program, Program) else UsersModel(program)


def breaks_an_empty_row(rows: Rows) -> bool:
    return bool(((np.diff(rows.matrix.indptr) == 0) & ((rows.lower > 0) | (rows.upper < 0))).any())
