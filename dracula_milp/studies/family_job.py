"""One round of a user's family in the solver's process: the relaxation under all cuts so far, and then ours."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.cuts.separator import own_separator
from dracula_milp.jobs.findings import RelaxedPoint, SolverBound, Stopped, warning_through
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.problem import Listing
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Infeasible, Session
from dracula_milp.solvers.settings import SolverSettings

SEPARATED = ("derivation_cut", "cycle_cut")


class RoundDone(NamedTuple):
    cuts: list[Rows]  # those still in force
    n_separated: int


class NoSolutionLeft(NamedTuple):
    pass


def relax_under(
    problem: Listing,
    settings: SolverSettings,
    cuts: Sequence[Rows],
    last: Rows | None,
    families: Collection[str],
    stall: float,
    send: Send,
) -> None:
    """``last`` is added once our rounds have ended, and they then go on, as the suffix cuts are under "all"."""
    part = whole(problem.program)
    session = Session(part.program, settings, warning_through(send))
    separators = [own_separator(part.program, families)] if "derivation" in families else []
    n_given = 0
    for batch in [cuts] if last is None else [cuts, [last]]:
        for rows in batch:
            session.add_cuts(rows, removable=rows.family in SEPARATED)
            n_given += len(rows)
        try:
            for answer in solve_in_rounds(session, separators, stall):
                if answer.point is None or answer.objective is None:
                    return send(Stopped(answer.limit))
                point = np.zeros(problem.program.n_variables)
                point[part.columns] = answer.point
                send(RelaxedPoint(point))
                send(SolverBound(answer.objective))
        except Infeasible:
            return send(NoSolutionLeft())
    if not session.is_full:  # or the licence has refused some cuts, and the row cannot finish
        send(RoundDone(session.cuts, session.n_added - n_given))
