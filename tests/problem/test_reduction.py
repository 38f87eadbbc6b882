from fractions import Fraction

import numpy as np
import pytest

from dracula_milp.core.rules import Rules
from dracula_milp.problem.fixing import Fixing
from dracula_milp.problem.listed_cover import cover
from dracula_milp.problem.reduction import decide
from oracle import Case
from problems import case_problem, feasible_case, problem_of, strings_of


def smallest_optima(case, slack=1e-9):
    costs = [(case.cost(d), d) for d in case.dictionaries()]
    least = min(cost for cost, _ in costs)
    optima = [d for cost, d in costs if cost <= least + slack]
    return [d for d in optima if len(d) == min(map(len, optima))]


def agrees(problem, fixing, dictionary):
    t = np.array([s in dictionary for s in strings_of(problem)])
    return t[fixing.sure].all() and not t[fixing.out].any()


@pytest.mark.parametrize("ruled", [False, True])
def test_the_reductions_hold_for_every_optimal_dictionary_with_the_fewest_entries(ruled):
    decided_something = 0
    for seed in range(150):
        case, optimum = feasible_case(seed, restricted=seed % 3 == 0, most_candidates=9, ruled=ruled)
        problem = case_problem(case)
        program, fixing = problem.program, decide(problem, problem.standard_costs, problem.rules)
        narrowed = program.part(np.arange(program.n_entries), np.arange(len(program.module_entry)), fixing.usable)
        for dictionary in smallest_optima(case):
            t = np.array([s in dictionary for s in strings_of(problem)])
            assert agrees(problem, fixing, dictionary), seed
            assert program.entry_cost[t].sum() + cover(narrowed, t)[1].sum() == pytest.approx(optimum), seed
        decided_something += bool(fixing.sure.any() and fixing.out.any())
    assert decided_something > 30


@pytest.mark.parametrize(
    ("documents", "tau", "lam"),
    [
        (["ab"] * 3, 1, 1),
        (["ab"] * 3, 3, 5e-324),
        (["ab"] * 3, 5e-324, 1.5),
        (["ab"] * 3, 0.3, 1.35),
        (["ab"] * 3, 2.9999999999999996, 1.9e-16),
        (["ab"] * 3, 0.9999999999999999, 1),
        (["abc"] * 2, 0.3999999999999999, 1.2),
        (["abab", "ab"], 1e15, 5e-324),
        (["abab", "ab"], 5e-324, 1e15),
        (["abab"] * 2, 0, 1e15),
    ],
)
def test_near_ties_are_decided_exactly_at_any_scale(documents, tau, lam):
    problem = problem_of(documents, tau=tau, lam=lam, free_tokens=True)
    exact = Case(documents, tau=Fraction(repr(tau)), lam=Fraction(repr(lam)), alpha=1, free_tokens=True)

    fixing = decide(problem, problem.standard_costs, problem.rules)

    assert all(agrees(problem, fixing, dictionary) for dictionary in smallest_optima(exact, slack=0))


def test_nothing_is_decided_under_a_users_constraints():
    problem = problem_of(["abab", "abc"])

    assert np.array_equal(
        decide(problem, problem.standard_costs, Rules(user_constraints=True)).values,
        Fixing.given(problem.program).values,
    )
    assert decide(problem, problem.standard_costs, Rules()).sure.any()
