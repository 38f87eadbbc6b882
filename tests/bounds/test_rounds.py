"""The ascent in rounds: under each rule, from a saved certificate, and from one unlisted program to the next."""

from dataclasses import replace

import pytest

from documents import case_instance, phrases
from dracula_milp import Costs, DraculaWarning, load, save, solve, verify
from dracula_milp.bounds.certificate import certified_value
from dracula_milp.bounds.rounds import resumed
from dracula_milp.bounds.unlisted import UnlistedBound
from dracula_milp.methods.solve import solve_with
from oracle import Case
from problems import feasible_case
from repetitive_text import fibonacci, thue_morse
from runs import UNLISTED
from stepping import HURRIED, NO_CLOSURE, PROGRAMS, advanced, stepped


@pytest.mark.parametrize("seed", range(12))
def test_under_each_rule_it_converges_to_the_solvers_relaxation(seed):
    case, _ = feasible_case(seed, ruled=True, most_candidates=12)
    relaxation = solve(case.documents, method="relax", cuts="none", **case.keywords(Costs)).lp_objective

    value = stepped(PROGRAMS["listed"](case_instance(case)), 1500, ()).certificate()[1]

    assert relaxation - 5e-3 <= value <= relaxation + 1e-6


def test_free_multipliers_and_the_budget_are_saved(tmp_path):
    result = solve(phrases(1, 12), tokens="char", max_n=4, no_overlap=True, max_entries=12, method="search")
    save(result, tmp_path / "result.json")

    assert result.certificate.rows.min() < 0 < result.certificate.budget_multiplier
    assert verify(load(tmp_path / "result.json")).certified_bound == result.certified_bound


@pytest.mark.parametrize("program", PROGRAMS)
def test_it_goes_on_from_a_certificates_cuts(program):
    instance = case_instance(Case(phrases(0, 20, "abc")))
    certificate, value = stepped(PROGRAMS[program](instance), 90).certificate()

    rounds = resumed(instance, certificate, HURRIED)

    assert rounds.n_cuts == (certificate.cut_multipliers > 0).sum() > 0
    assert rounds.certificate()[1] == pytest.approx(value, abs=1e-3)
    assert advanced(rounds, 70).certificate()[1] > value + 1e-3


@pytest.mark.parametrize("tuning", [HURRIED, NO_CLOSURE])
@pytest.mark.parametrize("seed", range(10))
def test_the_unlisted_bound_is_certified_at_every_stage(seed, tuning):
    case, optimum = feasible_case(seed, restricted=seed % 4 == 3, ruled=seed % 2 == 1)
    bound = UnlistedBound(instance := case_instance(case), tuning)

    for times in (0, 1, 5, 40):
        certificate, value = advanced(bound, times).certificate()
        assert len(case.documents) <= certified_value(instance, certificate) == value <= optimum + 1e-9


@pytest.mark.parametrize(
    ("tuning", "seconds", "program"),
    [
        (HURRIED, 100, "closure"),
        (HURRIED, 1e-9, "first-use"),
        (replace(HURRIED, lean_per_token=0, always_lean=0, later_k=(4,)), 100, "closure"),
    ],
)
def test_the_closure_program_is_built_only_where_the_time_pays_for_it(tuning, seconds, program):
    bound = UnlistedBound(case_instance(Case([thue_morse(64)])), tuning, None, lambda: seconds)

    certificate = advanced(bound, 150).certificate()[0]

    assert certificate.program == program and len(certificate.cuts) > 0


def test_with_little_time_the_search_still_counts_phrases():
    hurried = replace(UNLISTED, seconds_per_bound_pointer=1e9)

    result = solve_with(hurried, phrases(0, 30), tokens="char", max_n=0, method="search", time_limit=1)

    assert result.certificate.first_use.limit == 0 < len(result.certificate.rows) and verify(result).bound_checked


def test_a_long_run_gets_its_bound_from_a_small_program():
    bound = advanced(UnlistedBound(case_instance(Case(["a" * 10_000]))), 2)

    assert bound.work < 10_000_000 and bound.certificate()[1] == 26


@pytest.mark.parametrize(("text", "optimum"), [(fibonacci(233), 17), (thue_morse(128), 23), ("a" * 64, 12)])
def test_a_certificate_proves_what_the_listed_model_cannot(text, optimum):
    result = solve([text], tokens="char", max_n=0, method="exact", time_limit=300)

    assert (result.status, result.objective, verify(result).certified_bound) == ("optimal", optimum, optimum)


def test_the_search_proves_a_whole_file(data):
    result = solve([(data / "grammar.lsp").read_bytes()], tokens="byte", max_n=0, method="search", time_limit=300)

    assert (result.status, result.objective, verify(result).certified_bound) == ("optimal", 1318, 1318)


def test_exact_says_why_a_gap_stays_open():
    with pytest.warns(DraculaWarning, match="too many for a solver"):
        result = solve([thue_morse(64)], tokens="char", max_n=0, method="exact", cuts="none", max_pointers=100)

    assert result.status == "feasible" and result.bound < 19 <= result.objective
