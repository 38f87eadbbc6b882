"""GLPK, as the program ``glpsol``. It takes no start, seed, threads or absolute gap."""

import re
from typing import Any

from dracula_milp.core.errors import SolverError
from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.executable import ExecutableAdapter, Transcript
from dracula_milp.solvers.interface import Answer, Ending, finite

PRUNING_TOLERANCE = 1e-7  # relative: a node this close to the incumbent is dropped. It also covers the log's rounding
LONGEST_LIMIT = 2_000_000  # seconds: glpsol counts milliseconds in an int


class Glpk(ExecutableAdapter):
    plugin = "glpk"

    def options(self, job: Job, seconds: float | None) -> dict[str, Any]:
        options: dict[str, Any] = {"mipgap": job.request.relative_gap}
        if seconds is not None:
            options["tmlim"] = min(max(round(seconds), 1), LONGEST_LIMIT)  # whole seconds only
        return options

    def complaint(self, log: str) -> str | None:
        found = re.search(r"^(Invalid .*|No .* specified|Only one .*)", log, re.M)
        return found[0] if found else None

    def failure(self, log: str, what: str = "gave no answer") -> SolverError:
        if "memory allocation limit exceeded" in log:  # it aborts, and leaves no point
            return SolverError(f"{self.name} stopped at its memory limit")
        return super().failure(log, what)

    def interpret(self, job: Job, transcript: Transcript) -> Answer:
        if re.search(r"HAS (NO (PRIMAL |DUAL |INTEGER )?FEASIBLE|UNBOUNDED( PRIMAL)?) SOLUTION", transcript.log):
            return Answer(Ending.INFEASIBLE)
        stopped = "LIMIT EXCEEDED" in transcript.log
        if not job.integer:
            if re.search(r"^OPTIMAL (LP )?SOLUTION FOUND", transcript.log, re.M):
                return Answer(Ending.FINISHED, transcript.point, transcript.objective, cut_duals=transcript.duals)
            if stopped:
                return Answer(Ending.LIMIT)
            raise self.failure(transcript.log)
        bound, nodes = _last_progress(transcript.log)
        if "INTEGER OPTIMAL SOLUTION FOUND" in transcript.log:
            bound = transcript.objective
        elif not stopped and "GAP TOLERANCE REACHED" not in transcript.log:
            raise self.failure(transcript.log)
        if bound is not None:
            bound -= PRUNING_TOLERANCE * (1 + abs(bound))
        return Answer(
            Ending.LIMIT if stopped else Ending.FINISHED, transcript.point, transcript.objective, bound, nodes=nodes
        )


def _last_progress(log: str) -> tuple[float | None, int]:
    """The bound and the count of finished nodes, from ``+ 73: mip = 9.0e+00 >= 8.5e+00 5.6% (2; 7)``."""
    lines = re.findall(r"^\+.* >= +(\S+).*\(\d+; (\d+)\)", log, re.M)
    return (finite(lines[-1][0]), int(lines[-1][1])) if lines else (None, 0)
