"""Gurobi, through Pyomo's persistent interface: a relaxation with new cuts starts from the last basis."""

from functools import cache, partial
from typing import Any

import gurobipy
from gurobipy import GRB
from pyomo.contrib.solver.common.base import Availability
from pyomo.contrib.solver.solvers.gurobi.gurobi_persistent import GurobiPersistent
from pyomo.core import ConcreteModel

from dracula_milp.core.errors import InputError, one_line
from dracula_milp.solvers.adapter import Job, as_array
from dracula_milp.solvers.embedded import EmbeddedAdapter
from dracula_milp.solvers.interface import Answer, Ending, LicenceTooSmall, finite
from dracula_milp.solvers.pyomo_internals import native_model, native_variables
from dracula_milp.solvers.versions import solver_version

PIP_LICENCE_SIZE = 2000
PIP_LICENCE = f"Gurobi's pip licence allows {PIP_LICENCE_SIZE:,} variables and {PIP_LICENCE_SIZE:,} constraints"
REMEDY = "use --solver highs, or set GRB_LICENSE_FILE to a full licence"
LIMITS = {
    GRB.ITERATION_LIMIT: "iteration limit",
    GRB.NODE_LIMIT: "node limit",
    GRB.SOLUTION_LIMIT: "solution limit",
    GRB.WORK_LIMIT: "work limit",
    GRB.MEM_LIMIT: "memory limit",
}


@cache
def _idle_solver() -> GurobiPersistent:
    """Kept, since Pyomo miscounts the users of its licence whenever one that had no model is freed, and then warns."""
    return GurobiPersistent()


class Gurobi(EmbeddedAdapter):
    def __init__(self, name: str, model: ConcreteModel) -> None:
        super().__init__(name, model)
        self._solver = GurobiPersistent()

    @classmethod
    def restriction(cls) -> str | None:
        try:
            GurobiPersistent.env()  # Pyomo's own check hides the cause
        except gurobipy.GurobiError as error:
            renewal = "run pip install --upgrade gurobipy, " if "expired" in str(error).lower() else ""
            raise InputError(f"Gurobi has no valid licence ({one_line(error)}): {renewal}{REMEDY}") from None
        availability = _idle_solver().available()
        if not availability:
            raise InputError(f"Pyomo cannot use Gurobi {solver_version('gurobi')} ({availability}): {REMEDY}")
        return PIP_LICENCE if availability == Availability.LimitedLicense else None

    @classmethod
    def check_size(cls, n_columns: int, n_rows: int) -> None:
        if cls.restriction() and max(n_columns, n_rows) > PIP_LICENCE_SIZE:
            raise LicenceTooSmall(f"{PIP_LICENCE}, and this model has {n_columns:,} and {n_rows:,}: {REMEDY}")

    def solve(self, job: Job) -> Answer:
        native = self._hand_over()
        native.resetParams()
        self._check_options(job)
        self.set_start(job.start)
        self._solver.set_callback(partial(self._watch, job) if job.integer else None)
        log = {"LogToConsole": 0, "LogFile": job.request.log} if job.request.log else {"OutputFlag": 0}
        options = {**log, "Seed": job.request.seed % GRB.MAXINT, **job.request.options}
        try:
            results = self.run(
                self._solver,
                job,
                solver_options=options,
                warmstart_discrete_vars=job.start is not None,
                auto_updates=dict.fromkeys(self._solver.config.auto_updates, False),
            )
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise LicenceTooSmall(f"{PIP_LICENCE}, too few for the cuts as well") from error
            if error.errno == GRB.Error.OUT_OF_MEMORY:
                raise MemoryError from error
            raise
        return self.read(results, job, int(native.NodeCount), LIMITS.get(native.Status))

    def _hand_over(self) -> Any:
        """Done apart from the solve, so that the time limit can allow for it."""
        if native_model(self._solver) is None:
            self._solver.set_instance(self.model)
        else:
            self._solver.update()
        return native_model(self._solver)

    def _check_options(self, job: Job) -> None:
        for key, value in job.request.options.items():
            try:
                if self._solver.get_gurobi_param_info(key) is None:
                    raise ValueError("there is no such parameter")
                self._solver.set_gurobi_param(key, value)
            except (gurobipy.GurobiError, TypeError, ValueError) as error:
                raise self.bad_option(f"{key}={value}: {error}") from error

    def _watch(self, job: Job, model: ConcreteModel, solver: GurobiPersistent, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            known = native_variables(solver)
            values = iter(native_model(solver).cbGetSolution([known[v] for v in self.columns if v in known]))
            point = as_array(next(values) if v in known else 0.0 for v in self.columns)
            objective, bound = solver.cbGet(GRB.Callback.MIPSOL_OBJ), solver.cbGet(GRB.Callback.MIPSOL_OBJBND)
            job.report(Answer(Ending.LIMIT, point, objective, finite(bound)))
        elif where == GRB.Callback.MIP and self.bound_is_due():
            job.report(Answer(Ending.LIMIT, bound=finite(solver.cbGet(GRB.Callback.MIP_OBJBND))))
