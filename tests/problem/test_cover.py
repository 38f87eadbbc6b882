import math
import random

import numpy as np
import pytest

from dracula_milp import Costs, InputError
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.listed_cover import cover, select
from oracle import random_case
from problems import case_problem, feasible_case, mixed_case, problem_of, strings_of


@pytest.mark.parametrize("seed", range(40))
def test_the_cover_of_any_dictionary_is_the_cheapest(seed):
    case, _ = feasible_case(seed, general=seed % 2 == 1)
    problem, rng = case_problem(case), random.Random(seed)
    program, strings = problem.program, strings_of(problem)

    for _ in range(10):
        t = np.array([rng.random() < 0.75 for _ in strings])
        w, module_cost = cover(program, t)

        expected = case.cost({s for s, held in zip(strings, t, strict=True) if held})
        assert program.entry_cost[t].sum() + module_cost.sum() == pytest.approx(expected)
        if expected < math.inf:
            assert program.cost[w].sum() == pytest.approx(module_cost.sum())
            assert program.violation(np.concatenate([t, w]).astype(float)) == 0
            assert select(problem, t).cost <= expected + 1e-9


def test_rounding_drops_unused_entries_unless_they_are_forced_or_pay():
    def kept(**keywords):
        problem = problem_of(["abc", "abc"], shallow=True, **keywords)
        t = select(problem, np.ones(len(problem.candidates), bool)).t
        return {"".join(s) for s, held in zip(strings_of(problem), t, strict=True) if held}

    assert kept() == {"abc"}
    assert kept(forced=["b"]) == {"abc", "b"}
    assert kept(costs=Costs(entry=lambda s: -3 if s == ("a", "b") else 0)) == {"abc", "ab"}


def test_an_infeasible_corpus_names_the_token():
    with pytest.raises(InputError, match="'c', token 2 of document 1"):
        problem_of(["ab", "abc"], forbidden=["c"])


@pytest.mark.parametrize("seed", range(60))
def test_a_problem_is_refused_exactly_when_it_has_no_compression(seed):
    case = random_case(seed, general=True, restricted=True, most_candidates=8)

    if case.optimum() < math.inf:
        problem = case_problem(case)
        assert select(problem, np.ones(len(problem.candidates), bool)).cost < math.inf
    else:
        with pytest.raises(InputError):
            case_problem(case)


@pytest.mark.parametrize("seed", range(12))
def test_a_part_without_infinite_costs_keeps_every_finite_cover(seed):
    problem = case_problem(mixed_case(3 * seed + 2)[0])
    program, finite = problem.program, whole(problem.program).program
    t = np.isfinite(program.entry_cost)

    assert np.isfinite(finite.objective).all()
    assert cover(finite, t[finite.candidates])[1].sum() == pytest.approx(cover(program, t)[1].sum())
