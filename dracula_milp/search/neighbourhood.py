"""The best dictionary that differs from a given one in a few named candidates only, from a solver."""

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.fixing import Fixing
from dracula_milp.problem.listed_cover import Selection, covering_point, select
from dracula_milp.problem.parts import in_stretches, split
from dracula_milp.problem.problem import Listing
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings

BATCH = 3000  # pointers


def best_neighbour(
    problem: Listing, settings: SolverSettings, best: Selection, candidates: Array, seconds: float
) -> Selection:
    """``best`` itself if none is cheaper. Each independent part gets so many seconds."""
    given, is_open = Fixing.given(problem.program), np.zeros(len(best.t), bool)
    is_open[candidates] = True
    is_open &= given.free
    fixing = Fixing.of(problem.program, best.t & ~is_open, ~best.t & ~is_open, given.usable)
    program, t = in_stretches(problem.program, fixing), best.t.copy()
    for part in split(program, fixing, np.flatnonzero(program.around(is_open, fixing.usable)), BATCH).parts:
        own = part.program
        start = covering_point(own, best.t[own.candidates])
        point = Session(own, settings).branch(start, False, lambda _: None, exactly_within=seconds).point
        if point is not None and own.objective @ point < own.objective @ start:
            t[own.candidates] = point[: own.n_entries] > 0.5
    found = None if np.array_equal(t, best.t) else select(problem, t)
    return found if found is not None and found.cost < best.cost else best
