"""The ready-made models in models/, against known values and the brute force."""

import math
import runpy
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import pyomo.environ as pyo
import pytest

from bits import costs_in_bits, in_bits
from budget import with_budget
from cfl import cfl
from common import solve
from depth_limit import with_depth_limit
from dracula import dracula
from dracula_milp import Costs, DraculaWarning, load, read_solution, verify
from flow import flow_form
from forced_forbidden import with_entries
from oracle import CAP, Case, cheapest_cover, found, random_case
from relaxations import relaxation

MODELS = Path(__file__).parents[2] / "models"


@pytest.mark.parametrize(
    ("build", "text", "options", "relaxed", "optimum"),
    [
        (cfl, "aabaabaax", {}, 9, 9),
        (cfl, "xaxabxabxacxac", {}, 13, 13),
        (cfl, "a" * 16, {}, 6.5, 8),
        (dracula, "aabaabaax", {}, 6.8571, 9),
        (dracula, "xaxabxabxacxac", {"tau": 0.5, "lam": 0.5, "alpha": 0.6}, 8.7, 8.7),
        (flow_form, "aabaabaax", {}, 6.8571, 9),
        (flow_form, "xaxabxabxacxac", {}, 11, 11),
    ],
)
def test_the_plain_models_give_the_known_values(build, text, options, relaxed, optimum):
    model = build([tuple(text)], max_n=0, **options)

    assert solve(model) == pytest.approx(optimum)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert solve(model) == pytest.approx(relaxed, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_plain_models_agree_with_the_brute_force(seed):
    case = random_case(seed, most_candidates=8)
    options = {name: getattr(case, name) for name in ("max_n", "min_count", "tau", "lam", "alpha")}

    for build in (cfl, dracula, flow_form):
        expected = replace(case, shallow=build is cfl).optimum()
        assert solve(build(list(map(tuple, case.documents)), **options)) == pytest.approx(expected)


def test_each_family_of_cuts_moves_the_relaxation_as_known():
    def value(documents, cuts, max_n):
        return pyo.value(relaxation(documents, cuts, tokens="char", max_n=max_n).total_cost)

    assert [value(CAP, cuts, 3) for cuts in ("none", "suffix", "derivation", "cycle", "all")] == pytest.approx([34] * 5)
    with pytest.warns(DraculaWarning):
        assert value(CAP, "suffix-all", 3) == pytest.approx(35.5)
    assert value(["aabaabaax"], "suffix", 0) == pytest.approx(48 / 7)
    assert 8 < value(["aabaabaax"], "derivation", 0) <= 9 + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_a_budget_gives_the_best_small_dictionary_with_or_without_suffix_cuts(seed):
    case = random_case(seed, most_candidates=9)
    costs = [(len(d), cost) for d in case.dictionaries() if (cost := case.cost(d)) < math.inf]
    fewest = min(costs)[0]

    for budget, cuts in [(fewest, "none"), (fewest, "suffix"), (fewest + 1, "suffix")]:
        model = with_budget(case.documents, budget, cuts=cuts, **case.keywords(Costs))
        assert solve(model) == pytest.approx(min(cost for size, cost in costs if size <= budget))
        assert read_solution(model).dictionary_size <= budget


def test_a_budget_that_is_too_small_is_reported():
    with pytest.raises(SystemExit, match="no optimum: infeasible"):
        solve(with_budget(["a b"], 1))


def best_in_layers(case, depth):
    """Try every way of leaving each candidate out (0) or putting it in a layer."""

    def cover(target, sources, characters):
        pieces = [(i, j, 1) for i, j, s in found(target, sources) if len(s) > 1 or not characters]
        return cheapest_cover(len(target), pieces + [(i, i + 1, 1) for i in range(len(target) * characters)])

    def cost(layers):
        layer = {s: k for s, k in zip(strings, layers, strict=True) if k}
        entries = sum(cover(s, {z for z in layer if layer[z] < layer[s] and z != s}, True) for s in layer)
        return entries + sum(cover(document, layer, False) for document in case.documents)

    strings = [s for s in case.candidates() if "".join(s) not in case.forbidden]
    return min(map(cost, product(range(depth + 1), repeat=len(strings))))


def test_a_depth_limit_gives_the_best_shallower_dictionary():
    case = Case(["ab", "ab", "abc", "abc", "abcd", "abcd"], forbidden=("a", "b", "c", "d", "bcd"))
    costs = []
    for depth in (1, 2, 3):
        model = with_depth_limit(case.documents, depth, **case.keywords(Costs))
        costs.append(solve(model))
        assert read_solution(model).depth == depth
        assert costs[-1] == pytest.approx(best_in_layers(case, depth))
    assert costs == pytest.approx([15, 13, 12])


def test_costs_in_bits_match_a_sum_by_hand():
    # a, b and ab occur twice each, so naming one takes 2 bits. The entry ab costs 3 + 2 * 2 and is used
    # twice at 2 + 1, making 13; a and b cost 1 + 2 each and are used four times at 2, making 14.
    assert solve(in_bits(["abab"], tokens="char")) == pytest.approx(13)


@pytest.mark.parametrize("seed", range(4))
def test_costs_in_bits_agree_with_the_brute_force(seed):
    case = random_case(seed, most_candidates=8)
    options = {"tokens": "char", "max_n": case.max_n, "min_count": case.min_count, "shallow": case.shallow}
    costs = costs_in_bits(case.documents, **options)
    case.general = {name: getattr(costs, name) for name in ("entry", "document_pointer", "entry_pointer")}
    case.general["character_pointer"] = lambda *_: costs.character_pointer

    assert solve(in_bits(case.documents, **options)) == pytest.approx(case.optimum())


def test_forced_and_forbidden_entries_can_be_lifted_again():
    case = Case(["aabaabaax"], forced=("ba",), forbidden=("aab",))
    model = with_entries(case.documents, case.forced, case.forbidden, tokens="char")

    assert 9 < case.optimum() == pytest.approx(solve(model))
    assert ("b", "a") in read_solution(model).dictionary
    model.chosen_entries.deactivate()
    assert solve(model) == pytest.approx(9)


@pytest.fixture
def run_script(tmp_path, monkeypatch, capsys):
    def run(name, *arguments):
        (tmp_path / "in.txt").write_text("aabaabaax\n")
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [name, "in.txt", "--tokens", "char", "--time-limit", "600", *arguments])
        runpy.run_path(str(MODELS / f"{name}.py"), run_name="__main__")
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("name", "arguments", "cost"),
    [
        ("cfl", [], 9),
        ("dracula", [], 9),
        ("flow", [], 9),
        ("depth_limit", ["--depth", "1"], 9),
        ("bits", ["--max-n", "1"], 3 * 4 + 6 * 1 + 2 * 3 + 4),  # three entries, and a, b and x by their counts
        ("forced_forbidden", ["--force", "b"], 10),
    ],
)
def test_each_model_runs_as_a_program_and_saves_its_result(run_script, name, arguments, cost):
    printed = run_script(name, "-o", "out.json", *arguments)

    assert printed.startswith(f"optimal, with a bound of {cost}\ncost {cost},")
    assert verify(load("out.json")).objective == cost


def test_the_programs_take_every_solver(run_script, solver):
    assert "cost 9, 2 entries" in run_script("budget", "--entries", "2", "--solver", solver)
    assert "the relaxation gives" in run_script("first_use", "--solver", solver)


def test_the_relaxations_run_as_a_program(run_script):
    assert "none        6.8571" in run_script("relaxations", "--max-n", "0")


def test_a_program_ends_in_one_line_where_there_is_no_solution(run_script):
    with pytest.raises(SystemExit, match="error: highs finds that the model is infeasible"):
        run_script("budget", "--entries", "1")


def test_a_model_runs_under_pyomo_solve(tmp_path):
    command = [Path(sys.executable).with_name("pyomo"), "solve", "--solver=highs", MODELS / "dracula.py"]

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    assert "cost 9," in done.stdout
