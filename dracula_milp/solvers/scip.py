"""SCIP, through Pyomo's direct interface. It gives no duals, and starts every solve afresh."""

from functools import partial
from typing import Any

from pyscipopt import SCIP_EVENTTYPE

from dracula_milp.model.formulation import columns
from dracula_milp.solvers.adapter import Job, as_array
from dracula_milp.solvers.embedded import EmbeddedAdapter
from dracula_milp.solvers.interface import Answer, Ending, finite
from dracula_milp.solvers.pyomo_internals import hooked_scip, native_model

MOST_THREADS = 64
LIMITS = {
    "nodelimit": "node limit",
    "totalnodelimit": "node limit",
    "stallnodelimit": "node limit",
    "memlimit": "memory limit",
    "sollimit": "solution limit",
    "bestsollimit": "solution limit",
    "restartlimit": "restart limit",
    "primallimit": "objective limit",
    "duallimit": "objective limit",
}


class Scip(EmbeddedAdapter):
    def solve(self, job: Job) -> Answer:
        solver = hooked_scip(partial(self._prepare, job))
        options = {"randomization/randomseedshift": job.request.seed, **job.request.options}
        if job.request.log is None:
            options.setdefault("display/verblevel", 0)
        threads = job.request.threads and min(job.request.threads, MOST_THREADS)
        results = self.run(solver, job, time_limit=None, threads=threads, solver_options=options)
        scip = native_model(solver)
        return self.read(results, job, scip.getNTotalNodes(), LIMITS.get(scip.getStatus()))

    def _prepare(self, job: Job, scip: Any, variables: Any) -> None:
        scip.setParam("misc/catchctrlc", False)  # signals are the caller's business
        if job.request.log is not None:
            scip.hideOutput()
            scip.setLogfile(job.request.log)
        for key, value in job.request.options.items():
            try:
                scip.setParam(key, value)
            except Exception as error:
                raise self.bad_option(f"{key}={value}: {error}") from error
        if job.start is not None:
            # Pyomo passes the integer variables alone, and SCIP ignores a start with that much missing.
            start = scip.createSol()
            for variable, value in zip(columns(self.model, slacks=True), job.start.tolist(), strict=True):
                if variable in variables:
                    start[variables[variable]] = value
            scip.addSol(start)
        if job.integer:
            self._watch(job, scip, [variables.get(variable) for variable in self.columns])
        if (seconds := job.seconds_left()) is not None:
            scip.setParam("limits/time", min(seconds, 1e20))

    def _watch(self, job: Job, scip: Any, variables: list[Any]) -> None:
        def found(scip: Any, event: Any) -> None:
            best = scip.getBestSol()
            point = as_array(None if v is None else scip.getSolVal(best, v) for v in variables)
            job.report(Answer(Ending.LIMIT, point, scip.getSolObjVal(best)))

        def solved(scip: Any, event: Any) -> None:
            if self.bound_is_due():
                job.report(Answer(Ending.LIMIT, bound=finite(scip.getDualbound())))

        scip.attachEventHandlerCallback(found, [SCIP_EVENTTYPE.BESTSOLFOUND])
        scip.attachEventHandlerCallback(solved, [SCIP_EVENTTYPE.NODESOLVED])
