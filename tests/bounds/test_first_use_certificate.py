"""First-use certificates: saved, checked, and refused when forged."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest

from documents import case_documents
from dracula_milp import Costs, DraculaError, VerificationError, load, save, solve, verify
from dracula_milp.bounds.first_use import FirstUseBound
from dracula_milp.bounds.first_use_certificate import first_use_value
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.core.sequences import Sequences
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse
from oracle import Case
from repetitive import spliced_case
from repetitive_text import thue_morse

NONE = np.zeros(0, np.int64)


@pytest.fixture(scope="module")
def result():
    """With a first-use certificate that has cuts."""
    documents = [thue_morse(32), "baabab", "baabab"]
    bound = FirstUseBound(*case_documents(Case(documents)))
    while not (bound.converged or bound.n_cuts):
        bound.step()
    certificate, value = bound.certificate()
    found = solve(documents, tokens="char", max_n=0, method="relax")
    proved = float(np.ceil(float(value) - 1e-9))
    assert len(certificate.cut_rows) > 0
    return replace(found, certificate=certificate, certified_bound=proved, bound=proved)


def test_it_is_saved_and_checked_again(result, tmp_path):
    save(result, tmp_path / "first.json")
    save(loaded := load(tmp_path / "first.json"), tmp_path / "second.json")
    members = json.loads((tmp_path / "first.json").read_text())

    assert (members["version"], members["certificate"]["program"]) == (2, "first-use")
    assert verify(loaded).bound_checked and verify(loaded).certified_bound == result.certified_bound
    assert (tmp_path / "first.json").read_bytes() == (tmp_path / "second.json").read_bytes()


def with_columns(certificate, change):
    return replace(certificate, cut_columns=change(certificate.cut_columns))


@pytest.mark.parametrize(
    "forge",
    [
        lambda c: replace(c, k=0),
        lambda c: replace(c, k=10**9),
        lambda c: replace(c, k=1),
        lambda c: replace(c, limit=-1),
        lambda c: replace(c, order=c.order[:1]),
        lambda c: replace(c, order=c.order * 0),
        lambda c: replace(c, exponent=c.exponent + 3),
        lambda c: replace(c, exponent=10**6),
        lambda c: replace(c, rows=c.rows + 10**6),
        lambda c: replace(c, rows=c.rows * 0),
        lambda c: replace(c, multipliers=-c.multipliers),
        lambda c: replace(c, multipliers=c.multipliers * 3),
        lambda c: replace(c, multipliers=c.multipliers * np.nan),
        lambda c: replace(c, multipliers=c.multipliers[:-1]),
        lambda c: replace(c, multipliers=np.full_like(c.multipliers, 2**59)),
        lambda c: replace(c, cut_multipliers=-c.cut_multipliers),
        lambda c: replace(c, cut_multipliers=np.full_like(c.cut_multipliers, 2**59)),
        lambda c: replace(c, cut_rows=NONE),
        lambda c: replace(c, cut_rows=c.cut_rows + 10**6),
        lambda c: with_columns(c, lambda columns: Sequences(columns.values + 10**6, columns.starts)),
        lambda c: with_columns(c, lambda columns: columns.where(columns.values < 0)),
    ],
)
def test_a_forged_certificate_is_refused(result, forge):
    with pytest.raises(VerificationError):
        verify(replace(result, certificate=forge(result.certificate)))


def test_a_raised_bound_and_general_costs_are_refused(result):
    documents, options = case_documents(Case(["abab"]))

    with pytest.raises(VerificationError, match="does not prove"):
        verify(replace(result, certified_bound=result.certified_bound + 1))
    with pytest.raises(VerificationError, match="general costs"):
        first_use_value(documents, replace(options, costs=Costs(entry=len)), result.certificate)


def test_a_limit_that_would_list_billions_of_copies_is_refused():
    forged = FirstUseCertificate(2, NO_LIMIT, np.zeros(1, np.int64), 0, *[NONE] * 4, Sequences.from_lists([]))

    with pytest.raises(VerificationError, match="limit on copies"):
        first_use_value(*case_documents(Case(["a" * 100_000])), forged)


def test_a_damaged_file_is_refused_or_still_true(result, tmp_path):
    save(result, path := tmp_path / "result.json")
    text, rng, refused = path.read_text(), random.Random(0), 0
    for _ in range(100):
        members = json.loads(text)
        key, value = rng.choice(list(members["certificate"])), rng.choice([None, -1, 0, 2, 1.5, "k", [], 2**40, 2**70])
        if isinstance(old := members["certificate"][key], list) and rng.random() < 0.7:
            old[rng.randrange(len(old))] = value
        else:
            members["certificate"][key] = value
        path.write_text(json.dumps(members))
        try:
            assert verify(load(path)).certified_bound <= result.objective
        except DraculaError:
            refused += 1

    assert refused > 70


@pytest.mark.parametrize("seed", range(200, 212))
def test_no_multipliers_prove_more_than_the_optimum(seed):
    """The best of them are found by ascent; random ones try the pointers that need no t."""
    case, optimum = spliced_case(seed, restricted=seed % 4 == 3)
    (documents, options), rng = case_documents(case), np.random.default_rng(seed)
    bound = FirstUseBound(documents, options)
    while not bound.converged and bound.steps < 500:
        bound.step()
    certificate, value = bound.certificate()
    assert first_use_value(documents, options, certificate) == value <= optimum + 1e-9

    for k, limit in [(1, 0), (2, 1), (3, NO_LIMIT)]:
        order = rng.permutation(len(documents.weights))
        rows = np.arange(FirstUse(documents, options, k, order).n_tokens)
        multipliers = rng.integers(0, 2 ** rng.integers(1, 12), len(rows))
        drawn = FirstUseCertificate(k, limit, order, -4, rows, multipliers, NONE, NONE, Sequences.from_lists([]))
        assert first_use_value(documents, options, drawn) <= optimum + 1e-9
