"""Any other solver that Pyomo has a name for. A bound counts only if the solver reports one."""

import math
from dataclasses import replace
from subprocess import TimeoutExpired
from typing import Any

from pyomo.contrib.solver.common.factory import SolverFactory as NewSolverFactory
from pyomo.environ import SolverFactory, SolverStatus, TerminationCondition, value

from dracula_milp.core.errors import SolverError
from dracula_milp.model.formulation import columns
from dracula_milp.solvers.adapter import SHORTEST_RUN, Adapter, Job, as_array, quiet
from dracula_milp.solvers.embedded import EmbeddedAdapter
from dracula_milp.solvers.interface import COUNT_LIMIT, Answer, Ending, finite
from dracula_milp.solvers.log import printing_to
from dracula_milp.solvers.vendors import TIME_LIMIT, vendor_of

ENDINGS = {
    TerminationCondition.optimal: Ending.FINISHED,
    TerminationCondition.globallyOptimal: Ending.FINISHED,
    TerminationCondition.infeasible: Ending.INFEASIBLE,
    TerminationCondition.infeasibleOrUnbounded: Ending.INFEASIBLE,
    TerminationCondition.unbounded: Ending.INFEASIBLE,
}
LIMITS = {
    TerminationCondition.maxTimeLimit: TIME_LIMIT,
    TerminationCondition.maxIterations: COUNT_LIMIT,
    TerminationCondition.maxEvaluations: COUNT_LIMIT,
    TerminationCondition.minFunctionValue: "objective or solution limit",
    TerminationCondition.locallyOptimal: "local optimum",
    TerminationCondition.userInterrupt: "own request",
    TerminationCondition.resourceInterrupt: "resource limit",
    TerminationCondition.feasible: "own limit",
    TerminationCondition.intermediateNonInteger: "own limit",
}


def is_registered(name: str) -> bool:
    """Pyomo would run any other name as a program, which a typing slip should not do."""
    return name in NewSolverFactory or name.partition(":")[0] in SolverFactory


def is_available(name: str) -> bool:
    if not is_registered(name):
        return False
    try:
        with quiet():
            if name in NewSolverFactory:
                return bool(NewSolverFactory(name).available())
            return bool(SolverFactory(name).available(exception_flag=False))
    except Exception:  # each plugin has its own way of not being there
        return False


def adapter_class(name: str) -> type[Adapter]:
    return NewInterface if name in NewSolverFactory else OldInterface


class NewInterface(EmbeddedAdapter):
    """This interface has common names for the time limit, the gaps and the threads."""

    def solve(self, job: Job) -> Answer:
        solver = NewSolverFactory(self.name)
        vendor = vendor_of(self.name, solver)
        settings: dict[str, Any] = {"solver_options": vendor.options(job) if vendor else dict(job.request.options)}
        if job.start is not None and "warmstart_discrete_vars" in solver.config:
            self.set_start(job.start)
            settings["warmstart_discrete_vars"] = True
        with printing_to(job.request.log) as tee:
            results = self.run(solver, job, tee=tee, **settings)
        limit = vendor.limit(solver, results.solution_loader) if vendor else None
        return self.read(results, job, limit=None if limit == TIME_LIMIT else limit)


class OldInterface(Adapter):
    """Only the time limit and a start have common names here, and some interfaces ignore the first."""

    def solve(self, job: Job) -> Answer:
        solver = SolverFactory(self.name)
        vendor = vendor_of(self.name, solver)
        if self.name.endswith("_persistent"):
            solver.set_instance(self.model)
        options = vendor.options(job) if vendor else dict(job.request.options)
        keywords: dict[str, Any] = {"options": options} if options else {}
        if job.start is not None and getattr(solver, "warm_start_capable", bool)():
            self.set_start(job.start)
            keywords["warmstart"] = True
        if vendor is None and (seconds := job.seconds_left()) is not None:
            keywords["timelimit"] = math.ceil(seconds)
        try:
            with printing_to(job.request.log) as tee:
                results = solver.solve(self.model, load_solutions=False, **keywords, **({"tee": True} if tee else {}))
        except TimeoutExpired:
            return Answer(Ending.LIMIT)
        limit = (vendor.limit(solver) if vendor else None) or LIMITS.get(results.solver.termination_condition)
        if limit is None:
            return self._read(results, self._ending(results.solver.termination_condition))
        results.solver.status = SolverStatus.aborted  # Pyomo loads no point after what it takes for an error
        out_of_time = limit == TIME_LIMIT or (job.seconds_left() or math.inf) <= SHORTEST_RUN
        return replace(self._read(results, Ending.LIMIT), limit=None if out_of_time else limit)

    def _ending(self, condition: TerminationCondition) -> Ending:
        if condition not in ENDINGS:
            raise SolverError(f"{self.name} failed: it stopped with the status '{condition}'")
        return ENDINGS[condition]

    def _read(self, results: Any, ending: Ending) -> Answer:
        if ending is Ending.INFEASIBLE:
            return Answer(ending)
        point = objective = None
        is_fractional = results.solver.termination_condition == TerminationCondition.intermediateNonInteger
        # Some interfaces leave an empty solution where there is none.
        if len(results.solution) and (results.solution(0).variable or ending is Ending.FINISHED) and not is_fractional:
            for variable in columns(self.model):  # some solvers list only what is not zero
                variable.set_value(0)
            self.model.solutions.load_from(results)
            point = as_array(variable.value for variable in self.columns)
            objective = finite(results.problem.upper_bound)
            objective = value(self.model.total_cost) if objective is None else objective
        return Answer(ending, point, objective, finite(results.problem.lower_bound))
