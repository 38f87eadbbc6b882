"""A seeded slice of the differential run, which must also be able to fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

import differential
from differential import faults_of, outcome_of, outcomes_of
from differential_trials import ROUTES, Trial
from differential_watch import KINDS
from dracula_milp import Status, solve
from dracula_milp.bounds import first_use, first_use_certificate
from dracula_milp.bounds.trouble_spots import TroubleSpots
from oracle import Case, random_case
from plain_milp import milp_optimum

SLICE = range(14)


def test_no_cost_bound_or_status_is_wrong_on_any_route():
    outcomes = [outcome for seed in SLICE for outcome in outcomes_of(seed, ["highs"] * 6)]

    assert [fault for outcome in outcomes for fault in outcome.faults] == []
    assert {outcome.route for outcome in outcomes} == set(ROUTES)


def test_bounds_of_every_kind_are_checked():
    options = {"method": "exact", "interface": "arrays"}
    trial = Trial(Case(["aabaabaax"]), options, search_steps=300, poor=True, inline=True, route="both bounds")

    outcome = outcome_of(trial)

    assert outcome.faults == [] and {bound.kind for bound in outcome.bounds} >= set(KINDS) - {"listed"}


def test_every_solver_takes_the_programs_that_list_nothing(solver):
    case = Case(["ab", "bdabdabda", "abbdaab"], max_n=5, shallow=True, lam=0, forbidden=("bdab",))
    options = {"method": "exact", "solver": solver, "interface": "pyomo"}

    assert faults_of(Trial(case, options, search_steps=120, route="unlisted", first_k=2, most_copies=0))[1] == []


@pytest.mark.parametrize("seed", range(12))
def test_the_two_oracles_agree(seed):
    case = random_case(seed, general=seed % 2 == 0, restricted=seed % 3 == 0, most_candidates=9)

    assert milp_optimum(case) == pytest.approx(case.optimum())


def test_a_false_bound_from_the_trouble_spots_is_caught_behind_a_poor_incumbent(monkeypatch):
    case = Case(["aabaabaax"])
    monkeypatch.setattr(TroubleSpots, "bounds", lambda self: iter([case.optimum() + 1]))
    options = {"method": "exact", "interface": "arrays"}

    _, faults = faults_of(Trial(case, options, search_steps=10, poor=True, inline=True))

    assert any(found.startswith("bound above the optimum") for found in faults)


@pytest.mark.parametrize("route", ROUTES[1:])
def test_a_false_first_use_bound_is_caught_though_it_verifies(monkeypatch, route):
    case = Case(["aabaabaax"])
    for module in (first_use, first_use_certificate):
        monkeypatch.setattr(module, "growth_bound", lambda *_: Fraction(10))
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
