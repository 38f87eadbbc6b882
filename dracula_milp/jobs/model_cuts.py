"""The derivation and cycle cuts that a user's model starts with."""

import math
import time
from functools import partial
from typing import NamedTuple

from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.core.errors import SolverError, warn
from dracula_milp.core.options import Options
from dracula_milp.cuts.separator import own_separator
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program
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


def binding_cuts(problem: Problem, program: Program, suffix: Rows) -> list[Rows]:
    """The cuts that hold up the relaxation after a few rounds with HiGHS, whatever solver the model is meant for."""
    deadline = time.monotonic() + (problem.options.time_limit or math.inf)
    settings = SolverSettings.of(Options(), Tolerance(problem.scale, problem.program.n_variables), deadline)
    families = problem.options.cut_families
    most_rounds = TUNING.model_rounds_with_cycles if "cycle" in families else TUNING.model_rounds
    found, cause = [_CutsSoFar([], 0, False)], "time limit reached"
    try:
        job = partial(_find, program, settings, suffix, families, most_rounds)
        run_isolated(job, found.append, lambda: time.monotonic() < deadline)
    except SolverError as error:
        cause = f"HiGHS: {error}"
    cuts, rounds, finished = found[-1]
    if not finished:
        done = f"{rounds} of {most_rounds} rounds"
        warn(f"the search for cuts stopped after {done} ({cause}); the model is valid")
    return cuts


def _find(
    program: Program, settings: SolverSettings, suffix: Rows, families: frozenset[str], most_rounds: int, send: Send
) -> None:
    session = Session(program, settings)
    session.add_cuts(suffix)

    def report(rounds: int, finished: bool) -> None:
        send(_CutsSoFar([rows for rows in session.cuts if rows.family != suffix.family], rounds, finished))

    answers = solve_in_rounds(session, [own_separator(program, families)], None, most_rounds)
    for rounds, answer in enumerate(answers):
        if answer.ending is not Ending.FINISHED:
            return
        report(rounds, finished=False)
    report(rounds, finished=True)
