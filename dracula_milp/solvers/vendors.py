"""CPLEX and Xpress: their own names for a request, and the limits that Pyomo takes for errors."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.pyomo_internals import native_model

TIME_LIMIT = "time limit"
LONGEST_LIMIT = 1e9  # seconds

_CPLEX_STATUSES = {
    TIME_LIMIT: (11, 107, 108),
    "iteration limit": (10,),
    "work limit": (25, 131, 132),
    "solution limit": (104,),
    "node limit": (105, 106),
    "memory limit": (111, 112),
}
_XPRESS_STOPS = {
    1: TIME_LIMIT,
    3: "node limit",
    4: "iteration limit",
    6: "solution limit",
    8: "memory limit",
    14: "work limit",
}


@dataclass(frozen=True)
class Vendor:
    names: dict[str, str]  # by the field of a Request
    fixed: dict[str, Any]
    limit_of: Callable[[Any], str | None]  # what stopped its own model object, if a limit did

    def options(self, job: Job) -> dict[str, Any]:
        """The request, then the user's own options, which win."""
        request, seconds = job.request, job.seconds_left()
        values = {
            "seconds": None if seconds is None else min(seconds, LONGEST_LIMIT),
            "relative_gap": None if "mipgap" in request.options else request.relative_gap,  # Pyomo's name for it
            "absolute_gap": request.absolute_gap,
            "threads": request.threads,
        }
        ours = {self.names[field]: value for field, value in values.items() if value is not None}
        return ours | self.fixed | dict(request.options)

    def limit(self, *holders: Any) -> str | None:
        """A program has no model object to ask."""
        return None if (native := native_model(*holders)) is None else self.limit_of(native)


def _cplex_limit(model: Any) -> str | None:
    status = model.solution.get_status()
    return next((limit for limit, statuses in _CPLEX_STATUSES.items() if status in statuses), None)


VENDORS = {
    "cplex": Vendor(
        {
            "seconds": "timelimit",
            "relative_gap": "mip_tolerances_mipgap",
            "absolute_gap": "mip_tolerances_absmipgap",
            "threads": "threads",
        },
        {},
        _cplex_limit,
    ),
    "xpress": Vendor(
        {"seconds": "timelimit", "relative_gap": "miprelstop", "absolute_gap": "mipabsstop", "threads": "threads"},
        {"miprelcutoff": 0.0, "mipaddcutoff": 0.0},  # else it prunes nodes that are only a little better
        lambda problem: _XPRESS_STOPS.get(int(problem.attributes.stopstatus)),
    ),
}


def vendor_of(name: str, solver: object) -> Vendor | None:
    """By Pyomo's name for the interface, or by the class of Pyomo's that the user's own derives from."""
    homes = [kind.__module__.lower() for kind in type(solver).__mro__ if kind.__module__.startswith("pyomo.")]
    for word, vendor in VENDORS.items():
        if re.fullmatch(rf"(appsi_)?{word}(_direct|_persistent)?(_v2)?", name) or any(word in home for home in homes):
            return vendor
    return None
