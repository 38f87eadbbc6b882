import random

import pytest

from dracula_milp import Costs, DraculaWarning, solve
from dracula_milp.cuts.suffix import suffix_cuts
from oracle import CAP, Case
from problems import case_problem, feasible_case, problem_of, strings_of

PLAIN = {"tokens": "char", "method": "exact", "no_start": True}


def cap_variation(seed):
    rng = random.Random(seed)
    max_n = rng.choice([3, 3, 4])
    body = "abcdefg"[: 2 * max_n - 1 + rng.choice([0, 0, 1])]
    documents = [head + body for head in "xyzw"[: rng.randint(2, 4)]] + [body[: rng.choice([max_n, max_n, 2])]]
    return [d for d in documents for _ in range(rng.randint(2, 4))], {"max_n": max_n, "lam": rng.choice([0.5, 1, 1])}


def test_all_the_published_cuts_lose_the_optimum_under_a_cap_and_claim_nothing():
    with pytest.warns(DraculaWarning, match="can lose the optimum"):
        result = solve(CAP, tokens="char", max_n=3, method="exact", cuts="suffix-all")

    assert (result.objective, result.lp_objective) == (36, pytest.approx(35.5))
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)


@pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")
def test_on_variations_of_cap_only_the_safe_cuts_always_keep_the_optimum():
    lost = 0
    for seed in range(11):
        documents, keywords = cap_variation(seed)
        none, safe, published = (
            solve(documents, **PLAIN, **keywords, cuts=c) for c in ("none", "suffix", "suffix-all")
        )

        assert none.status == safe.status == "optimal"
        assert safe.objective == none.objective == solve(documents, tokens="char", method="exact", **keywords).objective
        if published.objective > none.objective:
            lost += 1
            assert published.status != "optimal" and published.bound is None
    assert lost >= 3


@pytest.mark.parametrize("ruled", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_each_optimum_with_the_fewest_entries_satisfies_the_safe_cuts(seed, ruled):
    case, optimum = feasible_case(seed, ruled=ruled)
    problem = case_problem(case)
    classes, strings = suffix_cuts(problem, "suffix").classes, strings_of(problem)

    best = min((d for d in case.dictionaries() if case.cost(d) <= optimum + 1e-9), key=len)

    assert all(sum(strings[z] in best for z in classes[k]) <= 1 for k in range(len(classes)))


@pytest.mark.parametrize("keywords", [{"shallow": True, "max_n": 3}, {"max_n": 0}])
def test_every_class_is_safe_without_a_cap_or_without_depth(keywords):
    problem = problem_of(CAP, **keywords)

    assert suffix_cuts(problem, "suffix").classes == problem.candidates.classes()
    assert suffix_cuts(problem, "suffix-all").safe


@pytest.mark.parametrize("keywords", [{"forced": ["a", "ab"]}, {"costs": Costs(entry=len)}])
def test_general_costs_and_forced_entries_switch_the_cuts_off_and_say_so(keywords):
    case = Case(["abcabc", "abc"], forced=tuple(keywords.get("forced", ())))
    case.general = {"entry": len} if "costs" in keywords else {}

    with pytest.warns(DraculaWarning, match="left out"):
        result = solve(case.documents, **PLAIN, cuts="suffix", **keywords)

    assert (result.status, result.objective, result.n_cuts) == ("optimal", case.optimum(), 0)


def test_published_cuts_that_leave_no_solution_are_blamed_and_not_the_solver():
    with pytest.warns(DraculaWarning) as caught:
        result = solve(["abab"], **PLAIN, cuts="suffix-all", forced=["a", "ab"])

    assert "leave no solution" in str(caught[-1].message)
    assert (result.status, result.bound) == ("feasible", None) and ("a", "b") in result.compression.dictionary
