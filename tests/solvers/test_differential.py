"""A seeded slice of the differential run, which must also be able to fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

import differential
from differential import RULES, faults_of, outcome_of, outcomes_of
from differential_trials import ROUTES, Trial
from differential_watch import KINDS
from dracula_milp import Status, solve
from dracula_milp.bounds import growth
from dracula_milp.jobs import exact
from oracle import Case, random_case
from plain_milp import milp_optimum

SLICE = range(20, 30)


def test_no_cost_bound_or_status_is_wrong_on_any_route():
    outcomes = [outcome for seed in SLICE for outcome in outcomes_of(seed, ["highs"] * 4)]

    assert [fault for outcome in outcomes for fault in outcome.faults] == []
    assert {outcome.route for outcome in outcomes} == set(ROUTES)
    assert {rule for outcome in outcomes for rule in outcome.rules} == set(RULES)


def test_bounds_of_every_program_and_family_of_cuts_are_checked():
    case, kinds = Case(["abaababaabaab", "babaabaab"]), set()
    for route, closure in (("listed", True), ("unlisted", True), ("unlisted", False)):
        for cuts in ("none", "derivation", "cycle"):
            options = {"method": "exact", "interface": "arrays", "cuts": cuts}
            outcome = outcome_of(
                Trial(case, options, search_steps=500, poor=True, inline=True, route=route, closure=closure)
            )
            assert outcome.faults == []
            kinds |= {bound.kind for bound in outcome.bounds}

    assert kinds >= set(KINDS) - {"closure"}  # cuts come before its first certificate


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_every_solver_keeps_all_the_rules_at_once(solver, form):
    case = Case(["ab", "bdabdabda", "abbdaab"], max_n=5, forced=("b",), forbidden=("bdab",))
    case = replace(case, no_overlap=True, free_tokens=True, max_entries=4)
    options = {"method": "exact", "solver": solver, "interface": "pyomo", "form": form, "no_start": True}

    assert faults_of(Trial(case, options, saved=True)) == ("optimal", [])


@pytest.mark.parametrize("seed", range(12))
def test_the_two_oracles_agree(seed):
    case = random_case(seed, general=seed % 2 == 0, restricted=seed % 3 == 0, most_candidates=9)

    assert milp_optimum(case) == pytest.approx(case.optimum())


@pytest.mark.parametrize("rule", [{"no_overlap": True}, {"free_tokens": True}, {"max_entries": 2}])
def test_a_result_that_breaks_a_rule_is_caught(monkeypatch, rule):
    documents = ["aaa", "aa", "aa", "b", "bb", "bb", "bb"]
    monkeypatch.setattr(differential, "solve_with", lambda *_, **__: solve(documents, tokens="char", method="search"))

    _, faults = faults_of(Trial(Case(documents, **rule), {"method": "search"}))

    assert any(found.startswith("breaks a rule") for found in faults)


def test_a_false_bound_from_the_proof_is_caught_behind_a_poor_incumbent(monkeypatch):
    case = Case(["aabaabaax"])
    real_split = exact.split
    monkeypatch.setattr(
        exact, "split", lambda *given: replace(parts := real_split(*given), constant=parts.constant + 1)
    )
    options = {"method": "exact", "interface": "arrays"}

    _, faults = faults_of(Trial(case, options, search_steps=10, poor=True, inline=True))

    assert any(found.startswith("bound above the optimum") for found in faults)


@pytest.mark.parametrize("route", ROUTES[1:])
def test_a_false_growth_bound_is_caught_though_it_verifies(monkeypatch, route):
    case = Case(["aabaabaax"])
    monkeypatch.setattr(growth, "growth_bound", lambda *_: Fraction(10))
    options = {"method": "search", "max_pointers": 1 if route == "never listed" else None}

    _, faults = faults_of(Trial(case, options, search_steps=10, poor=True, route=route))

    assert case.optimum() == 9 and any(found.startswith("bound above the optimum") for found in faults)


@pytest.mark.parametrize(
    ("shallow", "change", "fault"),
    [
        (True, {}, "falsely optimal"),
        (True, {"status": Status.FEASIBLE}, "bound above the optimum"),
        (False, {"status": Status.FEASIBLE}, "not proved"),
        (False, {"lp_objective": 11.5}, "relaxation above the optimum"),
        (False, {"warnings": ("the solver failed",)}, "the solver failed"),
    ],
)
def test_a_wrong_result_is_caught(monkeypatch, shallow, change, fault):
    wrong = replace(solve(["xaxabxabxacxac"], tokens="char", max_n=3, method="exact", shallow=shallow), **change)
    monkeypatch.setattr(differential, "solve_with", lambda *_, **__: wrong)
    monkeypatch.setattr(differential, "verify", lambda result: None)

    _, faults = faults_of(Trial(Case(["xaxabxabxacxac"], max_n=3), {"method": "exact"}))

    assert any(found.startswith(fault) for found in faults)
