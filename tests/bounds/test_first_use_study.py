"""The first-use program as a relaxation to study: in gaps, and as a Pyomo model."""

import runpy
import sys
from collections import Counter

import pytest

import first_use as plain_model
from common import solve as solve_model
from documents import case_instance
from dracula_milp import Costs, InputError, compare_gaps
from dracula_milp.problem.first_use import NO_LIMIT, scattered_order
from first_use_oracle import first_use_optimum
from oracle import random_case
from problems import feasible_case
from repetitive_text import fibonacci


@pytest.mark.parametrize("seed", range(10))
def test_the_pyomo_model_is_the_program_that_the_manual_states(seed):
    case, k = random_case(seed, most_candidates=40), 1 + seed % 3
    case.shallow = False
    options = {name: getattr(case, name) for name in ("min_count", "tau", "lam", "alpha")}
    stated = first_use_optimum(case, [(document, 1) for document in case.documents], k, NO_LIMIT, True)

    assert solve_model(plain_model.first_use(list(map(tuple, case.documents)), k, **options)) == pytest.approx(stated)


def test_the_pyomo_model_runs_as_a_program(tmp_path, monkeypatch, capsys):
    (tmp_path / "in.txt").write_text(" ".join(fibonacci(55)))
    monkeypatch.setattr(sys, "argv", ["first_use", str(tmp_path / "in.txt")])

    runpy.run_path(plain_model.__file__, run_name="__main__")

    assert capsys.readouterr().out == "no compression costs less than 12\nthe relaxation gives 11.5\n"


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")
def test_gaps_gives_the_relaxation_of_that_program_and_a_true_bound_with_cuts(seed):
    case, optimum = feasible_case(seed, restricted=seed % 4 == 3)
    counts = sorted(Counter(case.documents).items())
    walk = [counts[i] for i in scattered_order(case_instance(case).documents)]
    comparison = compare_gaps(case.documents, first_use=[1, 3], **case.keywords(Costs))

    for plain, with_cuts in (comparison.rows[5:7], comparison.rows[7:9]):
        assert plain.lp_objective == pytest.approx(first_use_optimum(case, walk, plain.first_use, NO_LIMIT, False))
        assert plain.lp_objective - 1e-6 <= with_cuts.lp_objective <= optimum + 1e-6 <= with_cuts.rounded_cost + 2e-6
    assert comparison.best.objective == pytest.approx(optimum)


def test_gaps_refuses_what_the_program_cannot_take():
    with pytest.raises(InputError, match="standard costs"):
        compare_gaps(["a b a b"], first_use=[2], costs=Costs(entry=len))
    with pytest.raises(InputError, match="too many for a solver"):
        compare_gaps(["a" * 30_000], tokens="char", max_n=0, first_use=[2])
    with pytest.raises(InputError, match="whole number"):
        compare_gaps(["a b a b"], first_use="2")
