"""No overlaps, free tokens and a budget of entries, in the Pyomo model and in every solver."""

import math

import numpy as np
import pytest

from dracula_milp import Costs, VerificationError, build_model, read_solution
from dracula_milp.core.options import Options
from dracula_milp.model.formulation import columns
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.fixing import whole
from dracula_milp.solvers.interface import Answer, Ending
from dracula_milp.solvers.session import Session, WrongAnswer
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance
from problems import feasible_case

# Overlaps would save a pointer in the first, and a third entry would save several in the second.
BINDING = [
    (["abc", "ab", "ab", "bc", "bc"] * 2 + ["abcb"], {"no_overlap": True}),
    (["ab", "ba", "aa", "bb"] * 4, {"max_entries": 2}),
]


def session_for(problem):
    tolerance = Tolerance(problem.scale, problem.program.n_variables)
    return Session(whole(problem.program).program, SolverSettings.of(problem.options, tolerance, math.inf))


def ignore(answer):
    pass


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_every_solver_finds_the_optimum_under_the_rules(solver, form):
    for seed in range(6):
        case, optimum = feasible_case(
            seed, general=seed % 3 == 0, restricted=seed % 2 == 1, ruled=True, most_candidates=8
        )
        options = Options(solver=solver, form=form, interface="pyomo", **case.keywords(Costs))

        answer = session_for(build_problem(case.documents, options)).branch(None, seed % 2 == 0, ignore)

        assert answer.objective == pytest.approx(optimum)


@pytest.mark.parametrize(("texts", "rule"), BINDING)
def test_a_point_that_breaks_a_rule_is_refused(texts, rule):
    options = {"tokens": "char", "max_n": 2}
    point = session_for(build_problem(texts, Options(**options))).branch(None, True, ignore).point
    session, model = (
        session_for(build_problem(texts, Options(**options, **rule))),
        build_model(texts, **options, **rule),
    )
    session._backend.branch = lambda *_: Answer(Ending.FINISHED, point)
    for variable, value in zip(columns(model), np.rint(point), strict=True):
        variable.set_value(value)

    with pytest.raises(WrongAnswer, match="infeasible point"):
        session.branch(None, True, ignore)
    with pytest.raises(VerificationError, match=next(iter(rule))):
        read_solution(model)
