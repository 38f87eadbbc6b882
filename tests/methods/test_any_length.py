"""Solves that list no candidate."""

import gc
import pickle
import random
import threading
import time
from dataclasses import replace

import pytest

from documents import phrases
from dracula_milp import Costs, InputError, build_model, load, save, solve, verify
from dracula_milp.bounds.unlisted import UnlistedBound
from dracula_milp.core.options import Options
from dracula_milp.methods.solve import solve_with, with_method_defaults
from dracula_milp.problem.build import build_instance
from dracula_milp.report.summary import summary
from dracula_milp.run.clock import Clock
from dracula_milp.run.replica import Restarts
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.run.tuning import Tuning
from generated import copied_text, hard_shapes
from instances import load_uncapped
from problems import feasible_case
from re_pair import re_pair
from runs import BRIEF, UNLISTED

UNCAPPED = {"tokens": "byte", "max_n": 0, "method": "search"}


@pytest.mark.parametrize("seed", range(40))
def test_bound_optimum_and_cost_are_in_order(seed):
    case, optimum = feasible_case(seed, restricted=seed % 2 == 0)

    result = solve_with(UNLISTED, case.documents, method="search", **case.keywords(Costs))

    assert result.bound <= optimum + 1e-9 <= result.objective + 2e-9
    assert result.objective == pytest.approx(case.cost(set(result.compression.dictionary)))
    assert set(map(tuple, case.forced)) <= set(result.compression.dictionary)
    assert verify(result).bound_checked


def test_order_and_threads_do_not_change_the_result():
    lines = copied_text(30_000, 0).documents[0].splitlines()
    shuffled = random.Random(1).sample(lines, len(lines))

    first, second = (solve_with(BRIEF, d, **UNCAPPED, seed=3, threads=n) for d, n in ((lines, 1), (shuffled, 2)))

    assert first.fractional is None, "it is too large to list"
    assert (first.objective, first.bound) == (second.objective, second.bound)
    assert first.compression.dictionary == second.compression.dictionary


@pytest.mark.parametrize("instance", hard_shapes(50_000, 0), ids=lambda instance: instance.name)
def test_hard_shapes_get_a_cost_near_re_pairs_and_a_bound_that_is_saved(instance, tmp_path):
    save(solve_with(BRIEF, instance.documents, **UNCAPPED), tmp_path / "result.json")

    result = load(tmp_path / "result.json")

    assert 0 < result.bound <= result.objective <= 1.1 * re_pair(instance.documents, 0).cost + 1
    assert verify(result).bound_checked
    assert [bytes(document) for document in result.compression.decode()] == instance.documents


@pytest.mark.parametrize(("name", "greedy", "bound"), [("fields.c", 3150, 2600), ("Apache_2k.log", 7570, 6700)])
def test_real_files_cost_less_than_by_re_pair(name, greedy, bound, data):
    result = solve(load_uncapped(name, data).documents, **UNCAPPED, cuts="none")

    assert bound < verify(result).certified_bound <= result.objective < 0.96 * greedy


def test_a_time_limit_with_restarts_and_two_annealers_never_loses_ground():
    lines, seen = [b"at %d the line was the same as ever before, %d" % (n % 7, n % 11) for n in range(70)], []

    result = solve_with(
        Tuning(fewest_restarts=0), lines, **UNCAPPED, cuts="none", threads=2, time_limit=2, progress=seen.append
    )

    costs = [state.objective for state in seen]
    assert costs == sorted(costs, reverse=True) and verify(result).objective == costs[-1] < re_pair(lines, 0).cost


@pytest.mark.parametrize("better", [False, True])
def test_restarts_try_each_heat_with_and_without_the_guide_and_then_keep_to_the_better(better):
    restarts, chosen = Restarts(Tuning.restart_heats), []

    for _ in range(12):
        heat, guided = restarts.choose()
        restarts.record(guided, 100 if guided == better else 101)
        chosen.append((heat, guided))

    assert set(chosen[:6]) == {(heat, guided) for heat in Tuning.restart_heats for guided in (False, True)}
    assert set(chosen[6:]) == {(heat, better) for heat in Tuning.restart_heats}


def test_the_bound_is_let_go_before_the_result_is_checked(monkeypatch):
    alive, check = [], Run.check

    def counting(run, *arguments):
        alive.append(sum(type(thing) is UnlistedBound for thing in gc.get_objects()))
        return check(run, *arguments)

    monkeypatch.setattr(Run, "check", counting)
    gc.collect()
    gc.disable()
    try:
        solve_with(BRIEF, copied_text(20_000, 1).documents, **UNCAPPED)
    finally:
        gc.enable()

    assert alive == [0]


def test_the_first_use_bound_guides_the_search_to_no_entry_past_the_cap():
    result = solve_with(
        replace(UNLISTED, effort=BRIEF.effort), copied_text(20_000, 1).documents, **UNCAPPED | {"max_n": 6}
    )

    assert max(map(len, result.compression.dictionary)) == 6 and verify(result).bound_checked


@pytest.mark.parametrize(
    ("options", "listed"),
    [({}, False), ({"shallow": True, "max_n": 60}, True), ({"lam": 0.5}, True), ({"max_n": 40}, True)],
)
def test_a_middling_model_is_listed_only_where_the_first_use_bound_would_be_weak(options, listed):
    text = "".join(random.Random(0).choices("abcdefgh", k=44))
    settings = with_method_defaults(Options.from_keywords(**{"tokens": "char", "max_n": 0} | options))

    assert Route(build_instance([text, text + "x"], settings)).is_listed == listed


def test_a_model_is_not_listed_if_that_would_use_up_the_time():
    bases = ["".join(random.Random(0).choices("acgt", k=100_000))]
    instances = [build_instance(bases, Options(tokens="char", max_n=12, time_limit=limit)) for limit in (None, 1)]

    assert [Route(instance).is_listed for instance in instances] == [True, False]


def test_going_on_from_a_result_keeps_its_cost_and_its_certificate():
    documents = copied_text(20_000, 1).documents
    first = solve_with(BRIEF, documents, **UNCAPPED)

    second = solve_with(BRIEF, documents, **UNCAPPED, start=first, time_limit=1e-6)

    assert (second.objective, second.bound) == (first.objective, first.bound)


def test_with_no_time_at_all_the_bound_is_the_trivial_one():
    result = solve([b"a" * 64], **UNCAPPED, time_limit=1e-6)

    assert result.bound == verify(result).certified_bound == 12


def test_the_fractional_solution_is_worked_out_when_asked_for_and_survives_a_pickle():
    result = solve_with(UNLISTED, ["aabaabaax"], tokens="char", max_n=0, method="search", cuts="none")

    assert callable(vars(result)["fractional"])
    for held in (pickle.loads(pickle.dumps(result)), replace(result, seconds=0), result):
        assert held.fractional.cost == pytest.approx(6.8571, abs=0.01)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda text: solve(text, tokens="byte", max_n=0, method="relax"),
        lambda text: build_model(text, tokens="byte", max_n=0),
        lambda text: solve(text, **UNCAPPED, costs=Costs(entry=len)),
    ],
)
def test_what_needs_the_listed_model_refuses_one_that_is_too_large(attempt):
    with pytest.raises(InputError, match=r"pointers, past the limit.*--max-n"):
        attempt([b"a" * 5000])


def test_auto_ends_once_nothing_moves_and_says_how_to_go_on():
    with pytest.warns(UserWarning, match=r"neither cost nor bound moved.*--time-limit"):
        result = solve_with(Tuning(patience=1), ["".join(random.Random(0).choices("ab", k=300))], tokens="char")

    assert result.status == "feasible" and verify(result).objective == result.objective


def test_movement_renews_the_patience():
    clock = Clock(time.monotonic() - 100, None, threading.Event())
    clock.patience = 50

    assert clock.stalled
    clock.note_movement()
    assert not clock.stalled


def test_the_summary_names_the_cap_and_says_what_lifting_it_saves():
    capped, uncapped = (
        solve_with(BRIEF, ["abcdefghijkl"] * 9, tokens="char", max_n=n, method="search") for n in (3, 0)
    )

    assert (capped.objective, uncapped.objective) == (48, 21)
    assert "optimal (proved), for entries of up to 3 tokens (--max-n 3)" in summary(capped)
    assert "cut the cost by about 56%: try --max-n 0" in summary(capped)
    assert "for entries of any length" in summary(uncapped) and "--max-n" not in summary(uncapped)


def test_the_summary_gives_no_advice_where_the_cap_does_not_bind():
    assert "try --max-n 0" not in summary(solve_with(BRIEF, phrases(0, 6), tokens="char", max_n=30, method="search"))
