"""Certificates of each program: saved, checked, and refused when forged."""

import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from documents import case_instance
from dracula_milp import Costs, DraculaError, Status, VerificationError, load, save, solve, verify
from dracula_milp.bounds import certificate as checking
from dracula_milp.bounds.certificate import certified_value
from dracula_milp.core.certificate import Certificate, FirstUseShape
from dracula_milp.core.sequences import Sequences
from dracula_milp.problem.first_use import NO_LIMIT
from oracle import Case
from problems import feasible_case, mixed_case
from repetitive_text import thue_morse
from stepping import PROGRAMS, stepped

NONE = np.zeros(0, np.int64)
DOCUMENTS = [thue_morse(24), "baabab", "baabab", "xyz", "yzx", "zxy", "xyzw", "yzxv", "uzxy"]


@pytest.fixture(scope="module", params=PROGRAMS)
def result(request):
    """With a certificate that has cuts of both families."""
    case = Case(DOCUMENTS, lam=0.5)
    certificate, value = stepped(PROGRAMS[request.param](case_instance(case)), 300).certificate()
    found, proved = solve(DOCUMENTS, method="relax", **case.keywords(Costs)), math.ceil(2 * value) / 2
    assert len(certificate.cuts.derivation) > 0 and len(certificate.cuts.cycle) > 0
    return replace(found, certificate=certificate, certified_bound=proved, bound=proved, status=Status.FEASIBLE)


def with_list(certificate, family, name, change):
    recipes = getattr(certificate.cuts, family)
    changed = replace(recipes, **{name: change(getattr(recipes, name))})
    return replace(certificate, cuts=replace(certificate.cuts, **{family: changed}))


def shifted(by):
    return lambda lists: Sequences(np.append(lists.values, 0) + by, np.append(lists.starts[:-1], lists.starts[-1] + 1))


def test_it_is_saved_and_checked_again(result, tmp_path):
    save(result, tmp_path / "first.json")
    save(loaded := load(tmp_path / "first.json"), tmp_path / "second.json")
    members = json.loads((tmp_path / "first.json").read_text())

    assert (members["version"], members["certificate"]["program"]) == (3, result.certificate.program)
    assert verify(loaded).bound_checked and verify(loaded).certified_bound == result.certified_bound
    assert (tmp_path / "first.json").read_bytes() == (tmp_path / "second.json").read_bytes()


FORGERIES = [
    lambda c: replace(c, program="other"),
    lambda c: replace(c, program="closure" if c.program == "listed" else "listed"),
    lambda c: replace(c, rows=c.rows[:-1]),
    lambda c: replace(c, rows=-c.rows),
    lambda c: replace(c, rows=c.rows * np.nan),
    lambda c: replace(c, rows=np.full_like(c.rows, 2**62)),
    lambda c: replace(c, rows=np.full_like(c.rows, 2**59)),
    lambda c: replace(c, rows=c.rows * 3),
    lambda c: replace(c, exponent=c.exponent + 3),
    lambda c: replace(c, exponent=10**6),
    lambda c: replace(c, budget_multiplier=1),
    lambda c: replace(c, cut_multipliers=-c.cut_multipliers),
    lambda c: replace(c, cut_multipliers=c.cut_multipliers[:-1]),
    lambda c: replace(c, cut_multipliers=np.full_like(c.cut_multipliers, 2**59)),
    lambda c: with_list(c, "derivation", "open", lambda lists: lists.where(lists.values < 0)),
    lambda c: with_list(c, "derivation", "paid", lambda lists: lists.take(np.arange(len(lists) - 1))),
    lambda c: with_list(c, "cycle", "links", lambda lists: Sequences.from_lists([[0]] * len(lists))),
    *(
        lambda c, where=where, by=by: with_list(c, *where.split(), shifted(by))
        for by in (10**6, -(10**6))
        for where in (
            *(f"derivation {name}" for name in ("open", "paid", "corrected")),
            *(f"cycle {name}" for name in ("rows", "derivations", "links", "complemented", "corrected")),
        )
    ),
]


def test_a_forged_certificate_is_refused(result):
    assert verify(result).bound_checked

    for forge in FORGERIES:
        with pytest.raises(VerificationError):
            verify(replace(result, certificate=forge(result.certificate)))
    with pytest.raises(VerificationError, match="does not prove"):
        verify(replace(result, certified_bound=result.certified_bound + 0.5))


def test_a_damaged_file_is_refused_or_still_true(result, tmp_path):
    save(result, path := tmp_path / "result.json")
    text, rng, refused = path.read_text(), random.Random(0), 0
    for _ in range(60):
        members = json.loads(text)
        section = members["certificate"]
        section = rng.choice([section, section["derivation_cuts"], section["cycle_cuts"]])
        key, value = rng.choice(list(section)), rng.choice([None, -1, 0, 2, 1.5, "k", [], 2**40, 2**70])
        if isinstance(old := section[key], list) and old and rng.random() < 0.7:
            old[rng.randrange(len(old))] = value
        else:
            section[key] = value
        path.write_text(json.dumps(members))
        try:
            assert verify(load(path)).certified_bound <= result.objective
        except DraculaError:
            refused += 1

    assert refused > 35


def test_a_row_that_need_not_hold_carries_no_multiplier_and_no_cut():
    instance = case_instance(Case(DOCUMENTS))
    relaxation = PROGRAMS["closure"](instance)
    certificate, required = stepped(relaxation, 300).certificate()[0], relaxation.descents.required

    def elsewhere(lists):
        return Sequences.from_lists([[required.argmin()]] * len(lists))

    for forged in (
        replace(certificate, rows=certificate.rows + ~required),
        with_list(certificate, "derivation", "open", elsewhere),
        with_list(certificate, "cycle", "rows", elsewhere),
    ):
        with pytest.raises(VerificationError, match="need not hold"):
            certified_value(instance, forged)


@pytest.mark.parametrize(
    "change",
    [{"k": 0}, {"k": 10**9}, {"limit": -1}, {"order": NONE}, {"order": np.zeros(2, int)}, {"rows": np.array([99])}],
)
def test_a_first_use_program_that_cannot_be_is_refused(change):
    instance, shape = case_instance(Case(["abab", "ba"])), FirstUseShape(2, 0, np.arange(2), np.array([0]))
    certified_value(instance, certificate := Certificate("first-use", 0, np.ones(1, int), first_use=shape))

    with pytest.raises(VerificationError):
        certified_value(instance, replace(certificate, first_use=replace(shape, **change)))


def test_a_program_is_counted_before_it_is_built(monkeypatch):
    run, one = case_instance(Case(["a" * 100_000])), np.ones(1, np.int64)
    for name in ("listed", "closure", "first_use"):
        monkeypatch.setattr(checking.Relaxation, name, None)

    for program in ("listed", "closure"):
        with pytest.raises(VerificationError, match="has 1 multipliers"):
            certified_value(run, Certificate(program, 0, one))
    with pytest.raises(VerificationError, match="limit on copies"):
        certified_value(run, Certificate("first-use", 0, one, first_use=FirstUseShape(2, NO_LIMIT, one * 0, one)))
    with pytest.raises(VerificationError, match="would have over"):
        certified_value(case_instance(Case(["a" * 1000])), Certificate("closure", 0, np.ones(500_499, np.int64)))


@pytest.mark.parametrize("program", ["closure", "first-use"])
def test_an_unlisted_program_proves_nothing_under_general_costs(program):
    certificate = stepped(PROGRAMS[program](case_instance(Case(["abab"]))), 20).certificate()[0]

    with pytest.raises(VerificationError, match="general costs"):
        certified_value(case_instance(Case(["abab"], general={"entry": len})), certificate)


def test_a_list_of_terms_that_a_descent_avoids_is_refused():
    result = load(Path(__file__).parents[1] / "store" / "cuts-version-1.json")
    cuts = result.certificate.cuts
    emptied = replace(cuts, variables=cuts.variables.where(cuts.variables.values < 0))

    with pytest.raises(VerificationError, match=r"cut 0 .* is false"):
        verify(replace(result, certificate=replace(result.certificate, cuts=emptied)))


@pytest.mark.parametrize("seed", range(45))
def test_no_multipliers_prove_more_than_the_optimum(seed):
    """The best of them come from the ascent, under every rule. Random ones try what it would never use."""
    program, rng, ruled = list(PROGRAMS)[seed % 3], np.random.default_rng(seed), seed % 2 == 1
    case, optimum = mixed_case(seed // 3, ruled=ruled) if program == "listed" else feasible_case(seed, ruled=ruled)
    instance = case_instance(case)
    certificate, value = stepped(PROGRAMS[program](instance), 250).certificate()
    assert value <= certified_value(instance, certificate) <= optimum + 1e-12

    for exponent, most in [(-3, 8), (-3, 20), (0, 2), (-50, 2**50), (30, 2**20), (200, 5), (-200, 5)]:
        rows = np.sign(certificate.rows) * rng.integers(0, most, len(certificate.rows))
        drawn = replace(
            certificate, exponent=exponent, rows=rows, cut_multipliers=rng.integers(0, most, len(certificate.cuts))
        )
        try:
            assert certified_value(instance, drawn) <= optimum + 1e-12
        except VerificationError as error:
            assert "overflow" in str(error) and abs(exponent) >= 50


def test_one_huge_multiplier_cannot_hide_the_others():
    instance = case_instance(Case(["aabaabaax"]))
    rows = np.full(PROGRAMS["listed"](instance).descents.program.n_rows, 100, np.int64)

    for place in range(len(rows)):
        forged = np.where(np.arange(len(rows)) == place, 2**55, rows)
        assert certified_value(instance, Certificate("listed", 0, forged)) <= 9


def test_a_cost_is_the_decimal_that_it_is_written_as():
    """The float 0.1 is a little over one tenth, and these multipliers would prove all of it."""
    instance, float_tenth = case_instance(Case(["a"], lam=0.1)), int(Fraction(0.1) * 2**55)

    value = certified_value(instance, Certificate("listed", -55, np.array([2**55 + float_tenth, float_tenth])))

    assert 1.0999999 < value <= Fraction(11, 10)


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize(
    "costs", [{"tau": 5e-324}, {"lam": 5e-324}, {"lam": 1e15, "tau": 1e15}, {"lam": 1e15, "tau": 5e-324}]
)
def test_extreme_costs_overflow_nothing(program, costs):
    instance = case_instance(case := Case(["abcabc", "abc"], **costs))
    certificate, value = stepped(PROGRAMS[program](instance), 120).certificate()

    assert 0 < value <= certified_value(instance, certificate)
    assert float(certified_value(instance, certificate)) <= case.optimum()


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
