"""A user's changed model in a solver: a start to complete, rounds of cuts, and branching."""

import math
import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.separator import own_separator
from dracula_milp.jobs.findings import Phase, RelaxationValue, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.model.linear import LinearModel
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program
from dracula_milp.solvers.interface import Answer, Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Infeasible, Session
from dracula_milp.solvers.settings import SolverSettings


class FoundPoint(NamedTuple):
    point: Array


class NoOptimum(NamedTuple):
    """The solver calls the model infeasible, or unbounded."""


@dataclass(frozen=True, eq=False)
class Cuts:
    program: Program  # whose variables are the model's first
    families: frozenset[str]
    stall: float
    time_share: float  # of what is left; no round begins later


def complete(linear: LinearModel, point: Array, free: Array, deadline: float, send: Send) -> None:
    """Send the point with the best values of the ``free`` variables."""
    from dracula_milp.solvers.completion import completed  # it loads HiGHS, which the caller's process can spare

    seconds = None if math.isinf(deadline) else max(deadline - time.monotonic(), 0.01)
    if (whole := completed(linear, point, free, seconds)) is not None:
        send(FoundPoint(whole))


def solve_changed(
    linear: LinearModel, settings: SolverSettings, start: Array | None, cuts: Cuts | None, send: Send
) -> None:
    def report(answer: Answer) -> None:
        if answer.point is not None:
            send(FoundPoint(answer.point))
        if answer.bound is not None:
            send(SolverBound(answer.bound))
        if answer.nodes is not None:
            send(WorkDone(nodes=answer.nodes))

    session = Session(linear, settings, warning_through(send))
    try:
        if cuts is not None:
            _add_cuts(session, cuts, send)
        send(Phase("branching"))
        answer = session.branch(start, True, report)
    except Infeasible:
        send(NoOptimum())
        return
    report(replace(answer, point=None))  # the session has reported the point
    if answer.ending is Ending.LIMIT:
        send(Stopped(answer.limit))
    # Where rounding the whole variables breaks a row, as a big M can, the continuous ones may make up for it.
    rounded = None if answer.point is None or linear.integer.all() else linear.tidied(answer.point)
    if rounded is not None and len(linear.broken_rows(rounded)):
        complete(linear, rounded, ~linear.integer, settings.deadline, send)


def _add_cuts(session: Session, cuts: Cuts, send: Send) -> None:
    own, width = own_separator(cuts.program, cuts.families), len(session.program.objective)

    def separate(point: Array) -> list[Rows]:
        return [_widened(rows, width) for rows in own(np.clip(point[: cuts.program.n_variables], 0, 1))]

    send(Phase("relaxation"))
    last_round = time.monotonic() + cuts.time_share * (session.settings.deadline - time.monotonic())
    for answer in solve_in_rounds(session, [separate], cuts.stall):
        if answer.objective is not None:
            send(SolverBound(answer.objective))
            send(RelaxationValue(answer.objective))
            send(WorkDone(session.n_added))
        if time.monotonic() > last_round:
            return


def _widened(rows: Rows, width: int) -> Rows:
    matrix = rows.matrix
    return replace(rows, matrix=csr_array((matrix.data, matrix.indices, matrix.indptr), (len(rows), width)))
