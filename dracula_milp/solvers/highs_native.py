"""Options and callbacks on a highspy object, for both routes to HiGHS."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from dracula_milp.core.errors import InputError, SolverError, one_line
from dracula_milp.solvers.interface import COUNT_LIMIT, SECONDS_BETWEEN_BOUNDS, Answer, Ending, Request, finite

# They take much of the time of a proof, and seldom better a start that comes from the search.
HEURISTICS_OFF = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

_STATUS = highspy.HighsModelStatus
_LIMITS = {
    _STATUS.kIterationLimit: "iteration limit",
    _STATUS.kMemoryLimit: "memory limit",
    _STATUS.kObjectiveTarget: "objective limit",
    _STATUS.kObjectiveBound: "objective limit",
}
_COUNTS = {  # one status stands for them all
    "mip_max_nodes": "node",
    "mip_max_stall_nodes": "node",
    "mip_max_leaves": "leaf",
    "mip_max_improving_sols": "solution",
}

_pool = threading.local()


def configure(highs: highspy.Highs, request: Request, seconds: float | None, integer: bool, has_start: bool) -> None:
    """Options outlive a solve, and a relaxation's time limit counts all earlier runs."""
    highs.resetOptions()
    highs.silent()
    options = {
        "time_limit": math.inf if seconds is None else seconds + (0 if integer else highs.getRunTime()),
        "mip_abs_gap": request.absolute_gap,
        "mip_rel_gap": request.relative_gap,
        "random_seed": request.seed,
        "threads": request.threads or 0,
        **(HEURISTICS_OFF if has_start and request.searched else {}),
        **({"log_to_console": False, "log_file": request.log, "output_flag": True} if request.log else {}),
        **request.options,
    }
    for name, value in options.items():
        if highs.setOptionValue(name, str(value)) != highspy.HighsStatus.kOk:
            raise InputError(f"highs refuses a --solver-option: it has no option {name} that takes {value}")
    if getattr(_pool, "threads", None) != options["threads"]:  # a thread's pool of workers has a fixed size
        highspy.Highs.resetGlobalScheduler(False)
        _pool.threads = options["threads"]


def run(highs: highspy.Highs) -> None:
    """An exception of C++ has no frame, and would be blamed on the caller."""
    try:
        highs.run()
    except (RuntimeError, ValueError, IndexError) as error:
        if error.__traceback__ and error.__traceback__.tb_next:  # it comes from a callback
            raise
        raise SolverError(f"highs failed: {one_line(error)}") from error


def limit_reached(highs: highspy.Highs, request: Request) -> str | None:
    """The limit other than time that ended the last run, if one did."""
    if highs.getModelStatus() != _STATUS.kSolutionLimit:
        return _LIMITS.get(highs.getModelStatus())
    given = sorted({word for option, word in _COUNTS.items() if option in request.options})
    return f"{' or '.join(given)} limit" if given else COUNT_LIMIT


def watch(highs: highspy.Highs, n_variables: int, report: Callable[[Answer], None]) -> None:
    """Report each better point, and the bound now and then."""
    next_bound_at = 0.0

    def improved(event: Any) -> None:
        point = np.array(event.data_out.mip_solution)[:n_variables]
        report(Answer(Ending.LIMIT, point, event.data_out.objective_function_value))

    def paused(event: Any) -> None:
        nonlocal next_bound_at
        if time.monotonic() >= next_bound_at:
            next_bound_at, data = time.monotonic() + SECONDS_BETWEEN_BOUNDS, event.data_out
            report(Answer(Ending.LIMIT, bound=finite(data.mip_dual_bound), nodes=data.mip_node_count))

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(paused)
