from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from dracula_milp.problem.fixing import FREE, Fixing, whole
from dracula_milp.problem.matrix import Rows
from problems import problem_of, strings_of


def holds(rows, point):
    value = rows.matrix @ point
    return bool(np.all((rows.lower <= value) & (value <= rows.upper)))


@pytest.mark.parametrize("seed", range(20))
def test_a_restricted_row_holds_exactly_where_the_other_parts_can_make_the_row_hold(seed):
    rng, program = np.random.default_rng(seed), problem_of(["abab", "cdcd"]).program
    state = rng.integers(0, 3, program.n_entries)
    fixing = Fixing.of(program, state == 1, state == 0, np.ones(program.n_pointers, bool))
    own = np.flatnonzero(fixing.free)[::2]
    part, free = fixing.part(program, own, own[:0]), np.flatnonzero(fixing.free)

    for _ in range(30):
        weights = np.zeros((1, program.n_variables))
        weights[0, : program.n_entries] = rng.integers(-1, 2, program.n_entries)
        side = float(rng.integers(-1, 3))
        lower, upper = (side, np.inf) if rng.random() < 0.5 else (-np.inf, side)
        row = Rows("cut", csr_array(weights), np.array([lower]), np.array([upper]))
        restricted, point, allowed = part.restricted(row), fixing.lowest_point(), set()
        for values in product([0, 1], repeat=len(free)):
            point[free] = values
            if holds(row, point):
                allowed.add(tuple(point[own]))

        if allowed:
            assert allowed == {x for x in product([0, 1], repeat=len(own)) if holds(restricted, np.array(x, float))}


def test_an_excluded_entry_takes_its_pointers_and_its_rows_along():
    problem = problem_of(["ababab"], forbidden=["abab"])
    program, excluded = problem.program, strings_of(problem).index(tuple("abab"))

    part = whole(program)

    touches = (program.source == excluded) | (program.row_entry[program.row] == excluded)
    assert np.array_equal(part.fixing.usable, ~touches)
    assert np.array_equal(part.columns, np.flatnonzero(part.fixing.values == FREE))
    assert np.array_equal(part.rows, np.flatnonzero(program.row_entry != excluded))


def test_a_part_cannot_take_an_undecided_entry_for_granted():
    program = problem_of(["abab"]).program

    with pytest.raises(AssertionError, match="not sure"):
        Fixing.given(program).part(program, np.array([0]), np.array([0]))
