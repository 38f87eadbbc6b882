"""Proofs in integers for long repeats, through solve and through each solver."""

import pytest

from dracula_milp import Costs, DraculaWarning, solve, verify
from dracula_milp.stages import first_use_proof
from dracula_milp.stages.first_use_proof import prove_by_first_use
from repetitive import spliced_case
from repetitive_text import fibonacci, thue_morse
from runs import UNLISTED, run_of


def new_run(documents, **keywords):
    return run_of(documents, UNLISTED, **{"tokens": "char", "max_n": 0, **keywords})


@pytest.mark.parametrize("seed", range(100, 112))
def test_bound_optimum_and_hinted_cost_are_in_order(seed, monkeypatch):
    monkeypatch.setattr(first_use_proof, "LEAST_SAVING", 0)
    case, optimum = spliced_case(seed, restricted=seed % 3 == 2)
    run = new_run(case.documents, **case.keywords(Costs))
    prove_by_first_use(run, 10)
    result = run.result()

    assert result.bound - 1e-9 <= optimum <= verify(result).objective + 1e-9
    assert not result.warnings


def test_each_solver_finds_and_proves_the_optimum_with_no_search(solver):
    run = new_run([thue_morse(32)], solver=solver)
    prove_by_first_use(run, 100)

    assert run.standing.best.cost == run.standing.bound == 15


def test_the_first_use_program_alone_proves_a_fibonacci_word(solver, monkeypatch):
    monkeypatch.setattr(first_use_proof, "MOST_TERMS", 0)
    run = new_run([fibonacci(55)], solver=solver)
    reason = prove_by_first_use(run, 300)

    assert run.standing.bound == 12 and "the first-use program proves no more" in reason


@pytest.mark.parametrize(("text", "optimum"), [(fibonacci(233), 17), (thue_morse(128), 23), ("a" * 64, 12)])
def test_exact_proves_what_the_listed_model_cannot(text, optimum):
    result = solve([text], tokens="char", max_n=0, method="exact", time_limit=300)

    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)


def test_exact_proves_twenty_lines_of_a_log(data):
    lines = (data / "Apache_2k.log").read_text().splitlines()[:20]
    result = solve(lines, tokens="char", max_n=0, method="exact", time_limit=300)

    assert (result.status, result.objective) == ("optimal", 264)


def test_exact_says_why_a_gap_stays_open():
    with pytest.warns(DraculaWarning, match="the closure program is too large for a solver"):
        result = solve([thue_morse(128)], tokens="char", max_n=0, method="exact", max_pointers=100)

    assert result.status == "feasible" and result.bound < 23 <= result.objective


def test_a_stop_and_a_lack_of_time_end_it_with_no_claim():
    stopped, hurried = new_run([thue_morse(512)]), new_run([thue_morse(512)])
    stopped.clock.stop.set()
    prove_by_first_use(stopped, 100)

    assert "in its share of the time" in prove_by_first_use(hurried, 1e-3)
    assert stopped.standing.solver_bound is None and not hurried.standing.proved and not hurried.clock.ran_out
