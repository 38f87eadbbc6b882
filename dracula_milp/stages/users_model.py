"""The stages of ``solve_model``: take the start, and hand the model to a solver."""

import time
from functools import partial

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import VerificationError, one_line
from dracula_milp.core.sequences import Array
from dracula_milp.jobs.users_model import Cuts, FoundPoint, NoOptimum, complete, solve_changed
from dracula_milp.model.formulation import columns
from dracula_milp.model.starts import point_from_entries, point_of
from dracula_milp.run.model_run import ModelRun
from dracula_milp.stages.delegation import delegate


def take_start(start: Compression, run: ModelRun) -> None:
    if (t_and_w := _in_the_model(start, run)) is None:
        return
    compiled, linear = run.compiled, run.compiled.linear
    # The values that the user's variables hold may suit the start, as when it is this model's last result.
    point = run.with_compression(linear.tidied(compiled.current_point()), t_and_w)
    free = np.arange(linear.n_variables) >= len(columns(run.model, slacks=True))
    free &= linear.lower < linear.upper
    fault = compiled.fault_in(point, among=abs(linear.rows.matrix) @ free == 0)
    if fault is None:
        run.offer(point)
        found: list[FoundPoint] = []
        if free.any():
            deadline = time.monotonic() + run.tuning.model_start_share * run.clock.seconds_left
            delegate(run, partial(complete, linear, point, free, deadline), False, receive=found.append)
        fault = run.offer(found[0].point) if found else None
    if run.point is None:
        cause = f"breaks {fault}" if fault else "got no values for the model's own variables in time"
        run.reporter.warn(f"the start {cause}, so it is not used")
    run.tick()


def hand_to_solver(run: ModelRun) -> None:
    solver, linear, families = run.options.solver, run.compiled.linear, run.options.cut_families - {"suffix"}
    fault = None  # of the solver's latest point

    def receive(message: FoundPoint | NoOptimum) -> None:
        nonlocal fault
        if isinstance(message, NoOptimum):
            run.has_no_optimum = True
        elif np.isfinite(message.point).all():
            fault = run.offer(message.point)

    cuts = Cuts(run.origin.program, families, run.tuning.proof_stall, run.tuning.model_cuts_share) if families else None
    delegate(run, partial(solve_changed, linear, run.solver_settings(), run.point, cuts), False, receive=receive)
    if fault is not None:
        run.reporter.warn(f"the solver {solver} returned a point that breaks {fault} once rounded, so it is not used")
    if run.has_no_optimum and run.point is not None:
        run.standing.distrust_solver(f"called the model {'unbounded' if linear.may_be_unbounded else 'infeasible'}")


def explain_missing_proof(run: ModelRun) -> None:
    """The gap is closed as far as a solver can see, and a user would wonder why that is not called optimal."""
    linear = run.compiled.linear
    continuous = np.flatnonzero((linear.objective != 0) & ~linear.integer)
    if len(continuous) and run.options.gap == 0 and run.standing.settled and not run.standing.proved:
        run.reporter.warn(
            f"the objective holds the continuous variable {one_line(run.compiled.variables[continuous[0]].name)}, so "
            "the bound stays a solver's tolerance short of a proof: declare it integer if its values are whole"
        )


def _in_the_model(start: Compression, run: ModelRun) -> Array | None:
    try:
        return point_of(run.origin, start)
    except VerificationError as error:
        t_and_w = point_from_entries(run.origin, start)
        outcome = "it is not used" if t_and_w is None else "its entries are used where they fit"
        run.reporter.warn(f"the start does not fit the model ({error}): {outcome}")
        return t_and_w
