from dataclasses import replace

import numpy as np
import pytest

from dracula_milp import Costs, VerificationError, solve, verify
from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Sequences
from problems import case_problem, mixed_case, problem_of

NONE = np.zeros(0, np.int64)


def plain_certificate(rows, exponent=0):
    return Certificate(exponent, rows, NONE, NONE, Sequences.from_lists([]))


@pytest.fixture(scope="module")
def with_cuts():
    result = solve(["aabaabaax"], tokens="char", max_n=0, method="search")
    assert len(result.certificate.cut_rows) > 0 and result.bound > 7
    return result


@pytest.mark.parametrize("seed", range(40))
def test_no_multipliers_prove_more_than_the_optimum(seed):
    case, optimum = mixed_case(seed)
    problem, rng = case_problem(case), np.random.default_rng(seed)

    for exponent, most in [(-3, 8), (-3, 20), (-20, 2**20), (0, 2), (-50, 2**50), (30, 2**20), (200, 5), (-200, 5)]:
        rows = rng.integers(0, most, problem.program.n_rows)
        try:
            assert checked_bound(problem, plain_certificate(rows, exponent)) <= optimum + 1e-12
        except VerificationError as error:
            assert "overflow" in str(error) and abs(exponent) >= 50


def test_one_huge_multiplier_cannot_hide_the_others():
    problem = problem_of(["aabaabaax"])
    rows = np.full(problem.program.n_rows, 100, np.int64)

    for place in range(problem.program.n_rows):
        forged = rows.copy()
        forged[place] = 2**55
        assert checked_bound(problem, plain_certificate(forged)) <= 9


@pytest.mark.parametrize(
    "forge",
    [
        lambda c: replace(c, rows=c.rows[:-1]),
        lambda c: replace(c, rows=-c.rows),
        lambda c: replace(c, rows=c.rows * np.nan),
        lambda c: replace(c, rows=np.full_like(c.rows, 2**62)),
        lambda c: replace(c, rows=np.full_like(c.rows, 2**59)),
        lambda c: replace(c, rows=c.rows * 3),
        lambda c: replace(c, exponent=10**6),
        lambda c: replace(c, cut_multipliers=-c.cut_multipliers),
        lambda c: replace(c, cut_multipliers=c.cut_multipliers[:-1]),
        lambda c: replace(c, cut_rows=c.cut_rows + 10**6),
        lambda c: replace(c, cut_columns=Sequences(c.cut_columns.values + 10**6, c.cut_columns.starts)),
    ],
)
def test_a_forged_certificate_is_refused(with_cuts, forge):
    assert verify(with_cuts).bound_checked

    with pytest.raises(VerificationError):
        verify(replace(with_cuts, certificate=forge(with_cuts.certificate)))


def test_a_false_cut_is_refused(with_cuts):
    certificate = with_cuts.certificate
    emptied = certificate.cut_columns.where(np.zeros(len(certificate.cut_columns.values), bool))

    with pytest.raises(VerificationError, match=r"cut 0 .* is false"):
        verify(replace(with_cuts, certificate=replace(certificate, cut_columns=emptied)))


def test_a_bound_beyond_the_certificate_is_reported_as_unchecked():
    result = solve(["aabaabaax"], tokens="char", method="search", cuts="none")

    assert (result.bound, verify(result).bound_checked) == (7, True)
    assert not verify(replace(result, bound=9.0)).bound_checked
    with pytest.raises(VerificationError, match="does not prove"):
        verify(replace(result, bound=9.0, certified_bound=9.0))


def test_general_costs_travel_with_the_certificate():
    result = solve(["abab", "abc"], tokens="char", method="search", costs=Costs(entry=len))
    table = result.certificate.costs

    assert verify(result).certified_bound == result.bound
    with pytest.raises(VerificationError, match="cost"):
        verify(replace(result, certificate=replace(result.certificate, costs=replace(table, entry=table.entry + 1))))
