"""HiGHS, through Pyomo's persistent interface: a relaxation with new cuts starts from the last basis."""

import highspy
import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData

from dracula_milp.model.formulation import columns
from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.embedded import EmbeddedAdapter
from dracula_milp.solvers.highs_native import configure, limit_reached, run, watch
from dracula_milp.solvers.interface import Answer
from dracula_milp.solvers.pyomo_internals import lean_highs, native_model


class Highs(EmbeddedAdapter):
    def __init__(self, name: str, model: ConcreteModel) -> None:
        super().__init__(name, model)
        self._solver = lean_highs(columns(model, slacks=True), run)
        with PauseGC():
            self._solver.set_instance(model)
        self._native: highspy.Highs = native_model(self._solver)

    def rows_added(self, rows: list[ConstraintData]) -> None:
        if rows:
            self._solver.add_constraints(rows)

    def rows_removed(self, rows: list[ConstraintData]) -> None:
        if rows:
            self._solver.remove_constraints(rows)

    def domains_changed(self, variables: list[VarData]) -> None:
        if variables:
            self._solver.update_variables(variables)
            self._native.clearSolver()  # the last point would be taken for a start

    def solve(self, job: Job) -> Answer:
        native = self._native
        configure(native, job.request, job.seconds_left(), job.integer, job.start is not None)
        native.clearCallbacks()
        if job.integer:
            watch(native, len(self.columns), job.report)
        if job.start is not None:  # last, since other changes discard it
            native.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
        results = self.run(self._solver, job)
        return self.read(results, job, max(native.getInfo().mip_node_count, 0), limit_reached(native, job.request))
