"""A search always has a fractional solution, however early it ends."""

import pickle

import pytest

from dracula_milp import Costs, solve
from oracle import Case

CASES = {
    "nothing repeats": Case(["abc"]),
    "one repeat": Case(["abcabc"]),
    "copies": Case(["ab", "ab", "c"]),
    "general costs": Case(["abab"], general={"entry": lambda string: len(string) / 2}),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_search_that_proves_its_answer_early_has_a_fractional_solution(case):
    result = solve(case.documents, **case.keywords(Costs), method="search", cuts="none")
    relaxed = solve(case.documents, **case.keywords(Costs), method="relax", cuts="none")

    assert (result.status, result.objective) == ("optimal", case.optimum())
    assert result.fractional.cost == pytest.approx(relaxed.lp_objective, rel=0.01)
    assert result.fractional is result.fractional


def test_a_search_whose_start_is_already_proved_has_one_too():
    start = solve(["abcabc"], tokens="char", method="search")

    result = solve(["abcabc"], tokens="char", method="search", start=start)

    assert result.fractional.cost == pytest.approx(start.fractional.cost, rel=0.01)


def test_a_result_can_be_pickled_before_its_fractional_solution_is_read():
    result = solve(["abcabc"], tokens="char", method="search")

    assert pickle.loads(pickle.dumps(result)).fractional.cost == result.fractional.cost


@pytest.mark.parametrize("keywords", [{"method": "exact"}, {"method": "search", "max_pointers": 1}])
def test_there_is_none_after_a_proof_by_exact_or_where_the_model_cannot_be_listed(keywords):
    assert solve(["abcabc"], tokens="char", **keywords).fractional is None
