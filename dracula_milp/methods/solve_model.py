"""Solve a model from ``build_model`` that the user has changed."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from pyomo.core import ConcreteModel

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError, NoSolutionError, one_line
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.model.compiled import Compiled, Halted, compile_model
from dracula_milp.model.origin import origin_of
from dracula_milp.run.clock import Clock
from dracula_milp.run.driver import Stage, Until, carry_out
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.run.model_run import ModelRun, out_of_time
from dracula_milp.run.tuning import TUNING
from dracula_milp.solvers.isolation import prestart
from dracula_milp.solvers.log import begin_log
from dracula_milp.solvers.registry import check_solver
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.users_model import explain_missing_proof, hand_to_solver, take_start


def solve_model(
    model: ConcreteModel,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    gap: float = 0.0,
    start: Result | Compression | None = None,
    cuts: str | None = None,
    seed: int = 0,
    threads: int | None = None,
    interface: str = "auto",
    solver_options: Mapping[str, Any] | None = None,
    solver_log: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
) -> Result:
    """Solve a model from ``build_model``, with any linear constraints, variables and objective of your own.

    The keywords are those of ``solve``. ``cuts`` may be "derivation", "cycle" or "all", for rounds of the cuts that
    hold under any constraints. The best solution is checked against every constraint, and left in the model.

    ``objective`` is the cost of the pointers. If you replaced the objective, its value and bound are in
    ``changed_model``, and decide the status. Raises NoSolutionError if the model is infeasible, or if time runs
    out before a solution is found.
    """
    started = time.monotonic()
    options = replace(
        origin_of(model).problem.options,
        method="exact",
        solver=solver,
        time_limit=time_limit,
        gap=gap,
        cuts="none" if cuts is None else cuts,
        seed=seed,
        threads=threads,
        interface=interface,
        solver_options=solver_options or {},
        solver_log=solver_log,  # type: ignore[arg-type]
    )
    if options.cut_families == {"suffix"}:
        raise InputError(
            "the suffix cuts can lose the optimum of a changed model: if you know that they do not, "
            f"pass cuts='{cuts}' to build_model"
        )
    if not isinstance(start, Result | Compression | None):
        raise InputError(f"start must be a Result or a Compression, not {start!r:.40}")
    check_solver(solver)
    begin_log(options.solver_log, solver)
    prestart(solver, interface_for(options), ["dracula_milp.jobs.users_model"])
    with deferred_interrupts() as stop:
        compiled = _compiled(model, options, Clock(started, options.time_limit, stop))
        run = ModelRun(model, compiled, options, TUNING, stop, started, progress, checkpoint)
        carry_out(_schedule(start.compression if isinstance(start, Result) else start), run)
        run.tick("done")
        result = run.result()
        assert run.point is not None
        compiled.load(run.point)
        return result


def _schedule(start: Compression | None) -> list[Stage[ModelRun]]:
    first = [] if start is None else [Stage("reading the start", partial(take_start, start), until=Until.NEVER)]
    return [
        *first,
        Stage("the solver", hand_to_solver),
        Stage("the summing up", explain_missing_proof, until=Until.NEVER),
    ]


def _compiled(model: ConcreteModel, options: Options, clock: Clock) -> Compiled:
    try:
        compiled = compile_model(model, lambda: clock.halted)
    except Halted:
        raise KeyboardInterrupt if clock.stop.is_set() else out_of_time(options) from None
    if fault := compiled.plainly_impossible():
        raise NoSolutionError(f"the model is infeasible: {one_line(fault)}", "infeasible")
    return compiled
