"""The derivation cuts that a user's model starts with."""

import math
import time
from functools import partial
from typing import NamedTuple

from dracula_milp.bounds.solver_rounds import cut_rounds
from dracula_milp.core.errors import SolverError, warn
from dracula_milp.core.options import Options
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.problem import Listing, Problem
from dracula_milp.run.tuning import TUNING
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.isolation import Send, run_isolated
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance


class _CutsSoFar(NamedTuple):
    cuts: list[Rows]
    rounds: int
    finished: bool


def binding_derivation_cuts(problem: Problem, suffix: Rows) -> list[Rows]:
    """The cuts that hold up the relaxation after a few rounds with HiGHS, whatever solver the model is meant for."""
    deadline = time.monotonic() + (problem.options.time_limit or math.inf)
    settings = SolverSettings.of(Options(), Tolerance(problem.scale, problem.program.n_variables), deadline)
    found, cause = [_CutsSoFar([], 0, False)], "time limit reached"
    try:
        job = partial(_find, problem.listing, settings, suffix)
        run_isolated(job, found.append, lambda: time.monotonic() < deadline)
    except SolverError as error:
        cause = f"HiGHS: {error}"
    cuts, rounds, finished = found[-1]
    if not finished:
        done = f"{rounds} of {TUNING.model_rounds} rounds"
        warn(f"the search for derivation cuts stopped after {done} ({cause}); the model is valid")
    return cuts


def _find(problem: Listing, settings: SolverSettings, suffix: Rows, send: Send) -> None:
    part = whole(problem.program)
    session = Session(part.program, settings)
    session.add_cuts(suffix)

    def report(rounds: int, finished: bool) -> None:
        send(_CutsSoFar([rows for rows in session.cuts if rows.family != suffix.family], rounds, finished))

    answers = cut_rounds(problem, session, part, part.fixing.lowest_point(), -math.inf, TUNING.model_rounds)
    for rounds, answer in enumerate(answers):
        if answer.ending is not Ending.FINISHED:
            return
        report(rounds, finished=False)
    report(rounds, finished=True)
