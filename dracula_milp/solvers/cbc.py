"""CBC, as the program ``cbc``."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.executable import ExecutableAdapter, Transcript
from dracula_milp.solvers.interface import Answer, Ending, finite

NUMBER = r"(-?\d[\d.]*(?:e[-+]?\d+)?)"
COMPLAINTS = "No match for|Short match for|Multiple matches for|valid range|is illegal for|Possible options"


class Cbc(ExecutableAdapter):
    plugin = "cbc"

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
        return self._branching(transcript) if job.integer else self._relaxation(transcript)

    def _relaxation(self, transcript: Transcript) -> Answer:
        outcomes = re.findall(r"^(\w[\w ]*?) objective \S+ - \d+ iterations", transcript.log, re.M)
        if outcomes[-1:] == ["Optimal"]:
            return Answer(Ending.FINISHED, transcript.point, transcript.objective, cut_duals=transcript.duals)
        if transcript.out_of_time or (outcomes and outcomes[-1].startswith("Stopped")):
            return Answer(Ending.LIMIT)
        if "infeasible" in transcript.log.lower():
            return Answer(Ending.INFEASIBLE)
        raise self.failure(transcript.log)

    def _branching(self, transcript: Transcript) -> Answer:
        result = _last(r"^Result - (.*)", transcript.log) or ""
        nodes = _last(r"^Enumerated nodes: +(\d+)", transcript.log)
        # With no integer solution, the file holds the relaxation's.
        objective = finite(_last(rf"^Objective value: +{NUMBER}", transcript.log))
        point = None if objective is None else transcript.point
        if result.startswith("Stopped on difficulties"):
            raise self.failure(transcript.log, "stopped on numerical difficulties")
        if result.startswith(("Stopped", "User")):
            ending, bound = Ending.LIMIT, _logged_bound(transcript.log)
        elif transcript.out_of_time:  # it can take an LP that the clock cut short for an infeasible one
            ending, bound = Ending.LIMIT, _lowered(_last(rf"^Continuous objective value is {NUMBER}", transcript.log))
        elif result.startswith("Optimal"):
            within_gap = "gap" in result or "Exiting as integer gap" in transcript.log
            ending, bound = Ending.FINISHED, _bound_within_gap(transcript.log, objective) if within_gap else objective
        elif "infeasible" in transcript.log.lower():
            return Answer(Ending.INFEASIBLE)
        else:
            raise self.failure(transcript.log)
        return Answer(ending, point, objective, bound, nodes=None if nodes is None else int(nodes))


def _last(pattern: str, log: str) -> str | None:
    found = re.findall(pattern, log, re.M)
    return found[-1] if found else None


def _logged_bound(log: str) -> float | None:
    """The closing lines give three decimals, where the lines that Pyomo reads can give six digits."""
    bound = finite(_last(rf"^Lower bound: +{NUMBER}", log))
    return None if bound is None else bound - 0.0005


def _bound_within_gap(log: str, objective: float | None) -> float | None:
    """The gap that ended the search is often given more closely than the bound."""
    bound, gap = _logged_bound(log), _last(rf"^Cbc0011I Exiting as integer gap of {NUMBER}", log)
    if gap is None or objective is None:
        return bound
    from_gap = min(objective - float(gap) - _rounding(gap), objective)
    return from_gap if bound is None else min(max(bound, from_gap), bound + 0.001)


def _lowered(printed: str | None) -> float | None:
    return None if printed is None else float(printed) - _rounding(printed)


def _rounding(printed: str) -> float:
    """How far a number printed to six digits can be from the truth."""
    return 0.5 * 10.0 ** (Decimal(printed).adjusted() - 5)
