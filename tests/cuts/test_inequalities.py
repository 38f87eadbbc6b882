"""Cuts in ranges, against the same cuts term by term and against every binary solution."""

import random

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from cut_oracle import Plain
from documents import case_instance
from dracula_milp.core.cuts import Cuts, CycleCuts, DerivationCuts
from dracula_milp.core.sequences import Sequences
from dracula_milp.cuts.descents import Support
from dracula_milp.cuts.inequalities import inequalities_of
from dracula_milp.problem.matrix import constraint_rows
from oracle import Case, random_case
from stepping import PROGRAMS, stepped

TINY = [
    ("listed", Case(["abab"], max_n=2)),
    ("listed", Case(["aaaa"], max_n=2)),
    ("listed", Case(["aaa"], min_count=1)),
    ("closure", Case(["aaaa"])),
    ("closure", Case(["abc", "abc", "bc"])),
    ("closure", Case(["ababa"])),
    ("first-use", Case(["abab"])),
]


def random_cuts(descents, seed, count=40):
    """Any recipe must give a valid cut, however little sense it makes."""
    rng, program = random.Random(seed), descents.program
    rows, required, variables = range(program.n_rows), np.flatnonzero(descents.required), range(program.n_variables)
    linked = program.n_entries + np.flatnonzero(program.source >= 0)

    def some(numbers, most, first=lambda: []):
        return Sequences.from_lists(first() + rng.choices(numbers, k=rng.randint(0, most)) for _ in range(count))

    derivation = DerivationCuts(some(rows, 6, lambda: [rng.choice(required)]), some(rows, 3), some(variables, 8))
    cycle = CycleCuts(some(required, 4), some(range(count), 2), some(linked, 3), some(variables, 2), some(variables, 5))
    return Cuts(derivation, cycle)


def matrix_of(inequalities):
    program = inequalities.program
    return inequalities.expanded(Support(program, np.ones(program.n_variables, bool))).toarray()


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("seed", range(8))
def test_the_ranges_are_the_cuts_that_the_manual_states(program, seed):
    descents = PROGRAMS[program](case_instance(random_case(seed, most_candidates=20))).descents
    cuts, rng = random_cuts(descents, seed), np.random.default_rng(seed)
    matrix, constant = Plain(descents).written_out(cuts)
    point, multipliers = rng.integers(0, 100, matrix.shape[1]), rng.integers(0, 100, len(matrix))

    inequalities = inequalities_of(descents, cuts)

    assert np.array_equal(matrix_of(inequalities), matrix) and np.array_equal(inequalities.constant, constant)
    assert np.array_equal(inequalities.left_sides(point), matrix @ point)
    assert np.array_equal(inequalities.column_sums(multipliers), multipliers @ matrix)
    assert np.array_equal(inequalities.absolute().left_sides(point), abs(matrix) @ point)


@pytest.mark.parametrize(("program", "case"), TINY)
def test_every_binary_solution_satisfies_every_cut(program, case):
    descents = PROGRAMS[program](case_instance(case)).descents
    plain = Plain(descents)
    solutions, (matrix, constant) = plain.solutions(), plain.written_out(random_cuts(descents, 0, 150))

    least = (solutions.astype(np.float32) @ matrix.T.astype(np.float32)).min(axis=0)

    assert len(solutions) > 10 and np.all(least >= constant)
    assert np.count_nonzero(least[150:] == constant[150:]) > 10, "so that a constant one too high would show"


@pytest.mark.parametrize("documents", [["abc", "bca", "cab"] * 2, ["abbabaabbaababba"]])
def test_the_cuts_of_a_certificate_hold_at_the_solution_that_is_worst_for_each(documents):
    relaxation = PROGRAMS["listed"](case_instance(Case(documents, max_n=2 if len(documents) > 1 else 4)))
    cuts = stepped(relaxation, 200).certificate()[0].cuts
    rows = [LinearConstraint(r.matrix, r.lower, r.upper) for r in constraint_rows(relaxation.descents.program, "cover")]

    matrix, constant = Plain(relaxation.descents).written_out(cuts)

    assert len(cuts) > 0
    for terms, least in zip(matrix[-12:], constant[-12:], strict=True):
        assert milp(terms, constraints=rows[:2], integrality=1, bounds=Bounds(0, 1)).fun >= least - 1e-9
