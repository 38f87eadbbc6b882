"""Known values and the brute force, through solve(), on every solver."""

import random
from dataclasses import replace

import pytest

from differential import Trial, faults_of
from dracula_milp import DraculaWarning, Status, solve, verify
from dracula_milp.solvers.registry import is_available
from oracle import CAP, Case
from processes import load_solver

SMALL = [
    ("aabaabaax", {"min_count": 1}, 4.2449, 9),
    ("aabaabaax", {}, 6.8571, 9),
    ("aabaabaax", {"shallow": True}, 9, 9),
    ("xaxabxabxacxac", {"min_count": 1}, 4.2929, 11),
    ("xaxabxabxacxac", {}, 11, 11),
    ("xaxabxabxacxac", {"shallow": True}, 13, 13),
    ("xaxabxabxacxac", {"tau": 0.5, "lam": 0.5, "alpha": 0.6}, 8.7, 8.7),
    ("a" * 16, {}, 3.6180, 8),
    ("a" * 16, {"shallow": True}, 6.5, 8),
]
HARD_ROWS = {0: ("gurobi", "glpk"), 3: ("highs", "cbc"), 7: ("glpk",)}  # seconds each, so they are shared out
AS_IT_STANDS = {"method": "exact", "cuts": "none", "no_start": True}


@pytest.fixture
def run(solver):
    return lambda documents, **options: solve(documents, solver=solver, interface="pyomo", **options)


def assert_proved(result, optimum):
    assert (result.status, result.warnings) == (Status.OPTIMAL, ())
    assert result.objective == result.bound == verify(result).objective == pytest.approx(optimum)


@pytest.mark.parametrize("row", range(len(SMALL)))
def test_the_small_table(run, solver, row):
    text, setting, relaxation, optimum = SMALL[row]
    options = {"tokens": "char", "max_n": 0, **setting}
    if (row, solver) == (3, "gurobi"):
        pytest.skip("too large for Gurobi's pip licence")

    assert run([text], method="relax", **options).lp_objective == pytest.approx(relaxation, abs=1e-4)
    if row not in HARD_ROWS:
        assert_proved(run([text], **AS_IT_STANDS, **options), optimum)
    elif solver in HARD_ROWS[row]:
        assert_proved(run([text], method="exact", **options), optimum)


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_mr20(run, instance, form, capfd):
    mr20 = instance("mr20")

    relaxed = run(mr20.documents, method="relax", form=form, **mr20.keywords)

    assert relaxed.lp_objective == pytest.approx(624.5) and relaxed.bound == 625
    assert_proved(run(mr20.documents, form=form, **AS_IT_STANDS, **mr20.keywords), 625)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("cuts", "form"), [("none", "flow"), ("suffix", "cover"), ("derivation", "flow"), ("all", "cover")]
)
def test_safe_cuts_keep_the_optimum_under_a_cap(run, cuts, form):
    options = {"tokens": "char", "max_n": 3, "cuts": cuts, "form": form}

    assert run(CAP, method="relax", **options).lp_objective == pytest.approx(34)
    assert_proved(run(CAP, method="exact", no_start=True, **options), 34)


def test_unsafe_cuts_prove_nothing(run):
    with pytest.warns(DraculaWarning, match="can lose the optimum"):
        result = run(CAP, tokens="char", max_n=3, method="exact", cuts="suffix-all", no_start=True)

    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert result.lp_objective == pytest.approx(35.5)


@pytest.mark.parametrize("seed", range(2, 8))
def test_random_instances_against_the_brute_force(solver, seed):
    trial = replace(Trial.drawn(seed, solver, most_candidates=8), route="listed")
    trial.options.pop("max_pointers", None)
    trial.options.update(method=["exact", "exact", "relax"][seed % 3], no_start=seed % 2 == 0, interface="pyomo")

    assert faults_of(trial)[1] == []


@pytest.mark.parametrize("costs", [{"lam": 1e-9}, {"tau": 1e9}, {"tau": 1e9, "lam": 1e-9}, {"lam": 1e7, "alpha": 1e-7}])
def test_costs_of_very_different_sizes_are_right_or_not_called_optimal(solver, costs):
    for how in (AS_IT_STANDS, {"method": "exact"}):
        trial = Trial(
            Case(["abaababa", "bab"], max_n=3, **costs), {"solver": solver, "interface": "pyomo", **how}, True
        )

        assert faults_of(trial)[1] == []


@pytest.mark.filterwarnings("ignore:.*overran the time limit")
def test_a_time_limit_leaves_a_valid_compression_and_an_honest_bound(run, solver):
    load_solver(solver)
    text = "".join(random.Random(1).choices("abc", k=240))
    options = {"tokens": "char", "max_n": 4}

    result = run([text], time_limit=0.7, **AS_IT_STANDS, **options)

    assert result.status is Status.TIME_LIMIT
    assert result.compression.decode() == [list(text)]
    assert result.bound is None or result.bound <= Case([text], max_n=4).cost(set(Case([text], max_n=3).candidates()))
    assert not any("failed" in warning or "discarded" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["appsi_highs", "scip_direct"])
def test_any_other_pyomo_solver_works_by_name(name):
    if not is_available(name):
        pytest.skip(f"{name} is not installed")
    options = {"tokens": "char", "solver": name, "time_limit": 600}

    assert solve(["aabaabaax"], method="relax", **options).lp_objective == pytest.approx(48 / 7)
    assert_proved(solve(["aabaabaax"], **AS_IT_STANDS, **options), 9)
    assert_proved(solve(["aabaabaax"], method="exact", cuts="suffix", **options), 9)
