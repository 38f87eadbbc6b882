"""The relaxation in a solver, tightened by rounds of cuts."""

import numpy as np

from dracula_milp.bounds.solver_rounds import cut_rounds
from dracula_milp.cuts.suffix import SuffixCuts
from dracula_milp.jobs.findings import RelaxationValue, RelaxedPoint, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.problem import Listing
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings


def relax(problem: Listing, settings: SolverSettings, suffix: SuffixCuts, stall: float | None, send: Send) -> None:
    """With a ``stall`` of None there are no rounds of cuts."""
    part = whole(problem.program)
    point = part.fixing.lowest_point()
    session = Session(part.program, settings, warning_through(send))
    session.wants_row_duals = True
    rows = suffix.rows_in(part)
    # With both families the suffix cuts come last, so that "all" never ends below "derivation".
    for added in [rows.take(np.zeros(0, np.int64)), rows] if stall is not None and len(rows) else [rows]:
        session.add_cuts(added)
        for answer in cut_rounds(problem, session, part, point, stall):
            if answer.ending is not Ending.FINISHED or answer.objective is None:
                send(Stopped(answer.limit))
                return
            send(RelaxedPoint(point.copy(), answer.row_duals))
            send(SolverBound(answer.objective))
    send(RelaxationValue(answer.objective))
    send(WorkDone(session.n_added))
