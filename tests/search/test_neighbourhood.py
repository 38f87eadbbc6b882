import math
from itertools import combinations

import numpy as np
import pytest

from dracula_milp.problem.listed_cover import fallback
from dracula_milp.search.neighbourhood import best_neighbour
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance
from problems import case_problem, mixed_case, problem_of, strings_of


def neighbour(problem, best, candidates):
    settings = SolverSettings.of(problem.options, Tolerance(problem.scale, problem.program.n_variables), math.inf)
    return best_neighbour(problem, settings, best, np.array(candidates, np.int64), 60.0)


@pytest.mark.parametrize("seed", range(40))
def test_no_choice_among_the_named_candidates_is_cheaper(seed):
    case, optimum = mixed_case(seed)
    problem = case_problem(case)
    strings, start = strings_of(problem), fallback(problem)
    named = np.random.default_rng(seed).permutation(len(strings))[:6]
    free = {strings[z] for z in named if np.isfinite(problem.program.entry_cost[z]) and not problem.program.forced[z]}
    kept = {strings[z] for z in np.flatnonzero(start.t)} - free
    choices = (kept | set(chosen) for size in range(len(free) + 1) for chosen in combinations(free, size))

    found = neighbour(problem, start, named)

    assert optimum - 1e-9 <= found.cost <= min(map(case.cost, choices)) + 1e-6
    assert found.cost == pytest.approx(case.cost({strings[z] for z in np.flatnonzero(found.t)}))


def test_a_gain_is_kept_without_the_loss_that_was_named_with_it():
    problem = problem_of(["abc"] * 3 + ["xy", "yxyx"], lam=2)
    strings = ["".join(string) for string in strings_of(problem)]

    found = neighbour(problem, fallback(problem), [strings.index(s) for s in ("abc", "a", "b", "c", "xy")])

    assert {strings[z] for z in np.flatnonzero(found.t)} == {"abc", "x", "y"}
