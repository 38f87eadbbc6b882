import numpy as np
import pytest

from dracula_milp import solve
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.pool import CutPool
from dracula_milp.cuts.separator import own_separator
from dracula_milp.problem.listed_cover import select
from problems import case_problem, mixed_case, problem_of, strings_of

CYCLE = ["abc", "bca", "cab"]


def labels_of(problem, documents):
    """``ab`` for a t, and ``abc:ab`` for a w."""
    program, names = problem.program, ["".join(s) for s in strings_of(problem)]
    targets, module = [*documents, *names], program.row_modules()[program.row]
    places = zip(module, program.row - program.module_starts[module], program.length, strict=True)
    return np.array(names + [f"{targets[m]}:{targets[m][i : i + n]}" for m, i, n in places])


@pytest.mark.parametrize("seed", range(24))
def test_cuts_from_random_points_are_violated_there_and_hold_for_compressions(seed):
    problem, rng = case_problem(mixed_case(seed, ruled=seed % 2 == 1)[0]), np.random.default_rng(seed)
    program, pool = problem.program, CutPool(Descents.of(problem.program))
    for _ in range(4):
        point = rng.choice([0, 0, 0.1, 0.3, 0.5, 0.5, 1], program.n_variables)
        is_new = pool.separate(point, 0.01, 100, 100) < 0
        assert np.all((pool.inequalities.left_sides(point) < pool.inequalities.constant)[is_new])

    for _ in range(10):
        if found := select(problem, (rng.random(program.n_entries) < 0.5) | (problem.candidates.length == 1)):
            assert np.all(pool.inequalities.left_sides(found.point) >= pool.inequalities.constant)
    assert len(pool.cuts) > 0


@pytest.mark.parametrize(
    ("name", "plain", "least", "optimum"), [("prot1", 373.2, 379, 381), ("mr200", 5681.5, 5683, 5684)]
)
def test_the_cuts_close_most_of_the_gap(instance, name, plain, least, optimum):
    corpus = instance(name)

    none, cut = (solve(corpus.documents, **corpus.keywords, method="relax", cuts=c) for c in ("none", "derivation"))

    assert none.lp_objective == pytest.approx(plain, abs=0.05)
    assert least <= cut.lp_objective <= optimum + 1e-6


def test_the_manuals_derivation_cut():
    problem = problem_of(["abcd", "abcd"], max_n=3)
    labels = labels_of(problem, ["abcd"])
    halves = "a d bc abc bcd abcd:a abcd:abc abcd:bcd abcd:d abc:a abc:bc bcd:bc bcd:d bc:b bc:c a:a d:d"
    point = 0.5 * np.isin(labels, halves.split())

    (rows,) = own_separator(problem.program, {"derivation"})(point)

    assert problem.program.violation(point) == 0
    assert {"bc", "abcd:ab", "abcd:b", "abc:ab", "abc:b", "bcd:b"} in [
        set(labels[row > 0]) for row in rows.matrix.toarray()
    ]


def test_the_manuals_cycle_cut():
    problem = problem_of(CYCLE, max_n=2)
    labels = labels_of(problem, CYCLE)
    point = np.where(np.isin(labels, ["a", "b", "c", "a:a", "b:b", "c:c"]), 1, 0.5)
    point[np.isin(labels, ["abc:b", "bca:c", "cab:a"])] = 0

    (rows,) = own_separator(problem.program, {"derivation", "cycle"})(point)

    assert problem.program.violation(point) == 0 and rows.family == "cycle_cut"
    assert np.all(rows.matrix @ point == rows.lower - 0.5)


def test_cycle_cuts_close_a_gap_that_derivation_cuts_leave():
    values = [
        solve(CYCLE, tokens="char", max_n=2, lam=0.25, method="relax", cuts=cuts).lp_objective
        for cuts in ("derivation", "cycle")
    ]

    assert values[0] + 0.1 < values[1] == pytest.approx(solve(CYCLE, tokens="char", max_n=2, lam=0.25).objective)
