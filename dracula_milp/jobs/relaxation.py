"""The relaxation in a solver, tightened by rounds of cuts."""

from collections.abc import Collection

import numpy as np

from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.cuts.separator import own_separator
from dracula_milp.cuts.suffix import SuffixCuts
from dracula_milp.jobs.findings import RelaxationValue, RelaxedPoint, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.problem import Listing
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings


def relax(
    problem: Listing, settings: SolverSettings, suffix: SuffixCuts, families: Collection[str], stall: float, send: Send
) -> None:
    part = whole(problem.program)
    point = part.fixing.lowest_point()
    session = Session(part.program, settings, warning_through(send))
    session.wants_row_duals = True
    rows = suffix.rows_in(part)
    separators = [own_separator(part.program, families)] if "derivation" in families else []
    # With both families the suffix cuts come last, so that "all" never ends below "derivation".
    for added in [rows.take(np.zeros(0, np.int64)), rows] if separators and len(rows) else [rows]:
        session.add_cuts(added, removable=False)
        for answer in solve_in_rounds(session, separators, stall):
            if answer.ending is not Ending.FINISHED or answer.objective is None or answer.point is None:
                send(Stopped(answer.limit))
                return
            point[part.columns] = answer.point
            send(RelaxedPoint(point.copy(), answer.row_duals))
            send(SolverBound(answer.objective))
            send(WorkDone(session.n_added))
    send(RelaxationValue(answer.objective))
