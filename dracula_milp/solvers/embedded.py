"""Solvers behind Pyomo's newer interface, ``pyomo.contrib.solver``."""

import time
from contextlib import suppress
from typing import Any

from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoDualsError

from dracula_milp.core.errors import SolverError
from dracula_milp.core.sequences import Array
from dracula_milp.solvers.adapter import Adapter, Job, as_array
from dracula_milp.solvers.interface import COUNT_LIMIT, SECONDS_BETWEEN_BOUNDS, Answer, Ending, finite

ENDINGS = {
    TerminationCondition.convergenceCriteriaSatisfied: Ending.FINISHED,
    TerminationCondition.maxTimeLimit: Ending.LIMIT,
    TerminationCondition.provenInfeasible: Ending.INFEASIBLE,
    TerminationCondition.infeasibleOrUnbounded: Ending.INFEASIBLE,
    TerminationCondition.unbounded: Ending.INFEASIBLE,
}
LIMITS = {
    TerminationCondition.iterationLimit: COUNT_LIMIT,
    TerminationCondition.objectiveLimit: "objective limit",
    TerminationCondition.interrupted: "own request",
}


class EmbeddedAdapter(Adapter):
    _next_bound_at = 0.0

    def run(self, solver: Any, job: Job, **settings: Any) -> Results:
        """Solve with those of the common settings that the interface has. Nothing is loaded into the model."""
        request = job.request
        common = {
            "time_limit": job.seconds_left(),
            "threads": request.threads,
            "rel_gap": request.relative_gap,
            "abs_gap": request.absolute_gap,
        }
        settings = {key: value for key, value in common.items() if key in solver.config} | settings
        return solver.solve(self.model, load_solutions=False, raise_exception_on_nonoptimal_result=False, **settings)

    def read(self, results: Results, job: Job, nodes: int | None = None, limit: str | None = None) -> Answer:
        """``limit`` is the solver's own word on what stopped it, unless time did. Pyomo's is vaguer."""
        limit = limit or LIMITS.get(results.termination_condition)
        ending = Ending.LIMIT if limit else ENDINGS.get(results.termination_condition)
        if ending is None:
            raise SolverError(f"{self.name} failed: it stopped with the status '{results.termination_condition.name}'")
        if ending is Ending.INFEASIBLE:
            return Answer(ending)
        point = objective = None
        if results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
            point = as_array(map(results.solution_loader.get_vars().get, self.columns))
            objective = finite(results.incumbent_objective)
        duals = _duals(results, job) if job.dual_rows and ending is Ending.FINISHED else None
        return Answer(ending, point, objective, finite(results.objective_bound), duals, nodes, limit)

    def bound_is_due(self) -> bool:
        """Callbacks come thousands of times a second."""
        now = time.monotonic()
        if now < self._next_bound_at:
            return False
        self._next_bound_at = now + SECONDS_BETWEEN_BOUNDS
        return True


def _duals(results: Results, job: Job) -> Array | None:
    with suppress(NotImplementedError, NoDualsError):
        return as_array(map(results.solution_loader.get_duals(job.dual_rows).get, job.dual_rows))
    return None
