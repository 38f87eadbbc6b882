"""Performance profiles (Dolan and Moré, 2002) of the rows of a sweep."""

import math
from collections import defaultdict

from dracula_milp.core.result import Status
from dracula_milp.report.sweep_table import setting_text
from dracula_milp.studies.grid import Row, identity


def performance_ratios(rows: list[Row], option: str) -> dict[str, list[float]]:
    """For each value of ``option``, its time on each problem over the fastest value's, sorted; infinite if unsolved.

    A problem is an instance under one combination of all the other settings.
    """
    times: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        seconds = max(row["seconds"], 1e-6) if _solved(row) and row["seconds"] is not None else math.inf
        times[identity(row | {option: None})][setting_text(row[option])] = seconds
    ratios: dict[str, list[float]] = defaultdict(list)
    for problem in times.values():
        fastest = min(problem.values())
        for value, seconds in problem.items():
            ratios[value].append(seconds / fastest if seconds < math.inf else math.inf)
    return {value: sorted(found) for value, found in ratios.items()}


def _solved(row: Row) -> bool:
    """Whether the run reached what it was asked for: the gap, or under ``relax`` the relaxation's optimum."""
    if row["status"] == Status.OPTIMAL:
        return True
    if row["method"] == "relax":
        return row["lp_objective"] is not None
    return row["gap"] is not None and row["gap"] <= (row["gap_limit"] or 0)
