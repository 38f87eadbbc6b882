"""CBC, as the program ``cbc``. The solution file gives the point and the status; the log only adds the bound."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from pyomo.opt import Solution, SolverResults

from dracula_milp.core.errors import SolverError, one_line
from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.executable import ExecutableAdapter, Transcript
from dracula_milp.solvers.interface import COUNT_LIMIT, Answer, Ending, Request, finite
from dracula_milp.solvers.pyomo_internals import solution_file

NUMBER = r"(-?\d[\d.]*(?:e[-+]?\d+)?)"
COMPLAINTS = (
    "No match for|Short match for|Multiple matches for|valid range|is illegal for|Possible options"
    "|Unrecognized parameter|Illegal parameter value"
)


class Cbc(ExecutableAdapter):
    plugin = "cbc"

    @classmethod
    def _solver(cls) -> Any:
        """Pyomo runs it, but can fail on a log that it does not know, so it reads nothing."""
        solver = super()._solver()
        solver.process_logfile, solver.process_soln_file = SolverResults, partial(_read_solution, solver)
        return solver

    def options(self, job: Job, seconds: float | None) -> dict[str, Any]:
        request = job.request
        seed = request.seed % (2**31 - 1) + 1  # to CBC, 0 means the time of day
        options: dict[str, Any] = {"randomSeed": seed, "randomCbcSeed": seed}
        options |= {"ratioGap": request.relative_gap, "allowableGap": request.absolute_gap}
        if seconds is not None:
            options |= {"sec": min(seconds, 1e9), "timeMode": "elapsed"}
        if request.threads and request.threads > 1:
            options["threads"] = min(request.threads, 99)  # the hundreds choose a mode
        return options

    def start_keywords(self, start: dict[str, float], folder: Path) -> dict[str, Any]:
        path = folder / "start.txt"
        path.write_text("".join(f"{i} {name} {round(value)}\n" for i, (name, value) in enumerate(start.items())))
        return {"warmstart": True, "warmstart_file": str(path)}

    def complaint(self, log: str) -> str | None:
        found = re.search(rf"^.*({COMPLAINTS}).*", log, re.M)
        return found[0] if found else None

    def interpret(self, job: Job, transcript: Transcript) -> Answer:
        verdict = transcript.verdict
        if verdict.startswith("Stopped on difficulties"):
            raise self.failure(transcript.log, "stopped on numerical difficulties")
        if verdict.startswith("Optimal") and not job.integer:
            return Answer(Ending.FINISHED, transcript.point, transcript.objective, cut_duals=transcript.duals)
        if verdict.startswith(("Stopped", "Optimal")):
            return _with_point(job, transcript)
        if transcript.out_of_time:  # it can take an LP that the clock cut short for an infeasible one
            return Answer(Ending.LIMIT, bound=_root_bound(transcript.log) if job.integer else None)
        if re.search("infeasible|unbounded", verdict or transcript.log, re.I):
            return Answer(Ending.INFEASIBLE)
        raise self.failure(transcript.log)


def _read_solution(solver: Any, results: SolverResults) -> None:
    """A verdict with the objective, then a line for each row and column: number, name, value and dual."""
    with suppress(FileNotFoundError), open(solution_file(solver), errors="replace") as file:
        results.solver.message = verdict = file.readline().strip()
        solution = Solution()
        solution.objective["cost"] = {"Value": finite(_last(rf"objective value +{NUMBER}", verdict))}
        for line in file:
            try:
                _, name, value, dual = line.replace("**", "").split()  # the stars mark a broken bound
                solution.variable[name] = solution.constraint[name] = {"Value": float(value), "Dual": float(dual)}
            except ValueError:
                raise SolverError(f"cbc left a damaged solution file, with the line '{one_line(line)}'") from None
        results.solution.insert(solution)


def _with_point(job: Job, transcript: Transcript) -> Answer:
    verdict, log = transcript.verdict, transcript.log
    limit = None
    if verdict.startswith("Stopped"):
        ending, bound, limit = Ending.LIMIT, _logged_bound(log), _limit(job, transcript)
    elif transcript.out_of_time:  # as above, so the search may not be complete
        ending, bound = Ending.LIMIT, _root_bound(log)
    else:
        ending, bound = Ending.FINISHED, _final_bound(job.request, transcript)
    nodes = _last(r"^Enumerated nodes: +(\d+)", log)
    # With no integer solution, the file holds the relaxation's.
    found = (None, None) if "no integer solution" in verdict else (transcript.point, transcript.objective)
    return Answer(ending, *found, bound, nodes=None if nodes is None else int(nodes), limit=limit)


def _limit(job: Job, transcript: Transcript) -> str | None:
    """The file says "iterations" for any count, and for a relaxation that ran out of time."""
    if transcript.out_of_time or not job.request.options or transcript.verdict.startswith("Stopped on time"):
        return None
    if not job.integer:
        return "iteration limit"
    logged = _last(r"^Result - Stopped on (node|solution|iteration)", transcript.log)
    return f"{logged} limit" if logged else COUNT_LIMIT


def _last(pattern: str, log: str) -> str | None:
    found = re.findall(pattern, log, re.M)
    return found[-1] if found else None


def _final_bound(request: Request, transcript: Transcript) -> float | None:
    """The word "Optimal" can stand for any point within the gap, unless the log shows a complete search."""
    log, objective = transcript.log, transcript.objective
    if objective is None:
        return None
    if gap := _last(rf"^Cbc0011I Exiting as integer gap of {NUMBER}", log):  # often closer than the bound's line
        bound, from_gap = _logged_bound(log), min(objective - float(gap) - _rounding(gap), objective)
        return from_gap if bound is None else min(max(bound, from_gap), bound + 0.001)
    if "gap" not in transcript.verdict and "Cbc0001I Search completed" in log:
        return objective
    bounds = _logged_bound(log), _bound_from_gaps(request, objective)
    return max((bound for bound in bounds if bound is not None), default=None)


def _bound_from_gaps(request: Request, objective: float) -> float | None:
    """What the gaps that it was given leave open. CBC takes any short form of an option's name."""
    share = request.relative_gap
    if share >= 1 or any(str(name).lower().lstrip("-").startswith(("allow", "ratio")) for name in request.options):
        return None
    return min(objective - request.absolute_gap, objective * (1 - share), objective / (1 - share))


def _logged_bound(log: str) -> float | None:
    """The closing lines give three decimals in 2.10, and six digits in the development line."""
    printed = _last(rf"^Lower bound: +{NUMBER}", log)
    if printed is None or finite(printed) is None:
        return None
    return float(printed) - (0.0005 if re.search(r"\.\d{3}$", printed) else _rounding(printed))


def _root_bound(log: str) -> float | None:
    printed = _last(rf"^Continuous objective value is {NUMBER}", log)
    return None if printed is None or finite(printed) is None else float(printed) - _rounding(printed)


def _rounding(printed: str) -> float:
    """How far a number printed to six digits can be from the truth."""
    return 0.5 * 10.0 ** (Decimal(printed).adjusted() - 5)
