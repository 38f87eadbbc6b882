"""Costs far apart in size, or costs that cancel, prove nothing false. The oracle adds fractions."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import chain, combinations

import pytest

from dracula_milp import Costs, Status, VerificationError, load, save, solve, verify

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
METHODS = pytest.mark.parametrize("method", ["auto", "search", "exact", "relax"])


def exact(number):
    return Fraction(repr(float(number)))


def exact_total(compression):
    costs = chain(compression.entry_cost, compression.entry_pointers.cost, compression.document_pointers.cost)
    return sum(map(exact, costs))


def shallow_optimum(documents, tau, lam):
    """Of every dictionary of substrings, each spelled in characters."""

    def fewest(text, entries):
        reach = count = 0
        while reach < len(text):
            ends = [i + len(s) for s in entries for i in range(reach + 1) if text.startswith(s, i)]
            if max(ends, default=0) <= reach:
                return None
            reach, count = max(ends), count + 1
        return count

    strings = sorted({d[i:j] for d in documents for i in range(len(d)) for j in range(i + 1, len(d) + 1)})
    dictionaries = chain.from_iterable(combinations(strings, size) for size in (1, 2, 3))
    counted = ((entries, [fewest(d, entries) for d in documents]) for entries in dictionaries)
    return min(sum(n) + sum(exact(tau) + exact(lam) * len(s) for s in e) for e, n in counted if None not in n)


def cancelling(size):
    return Costs(
        entry=lambda string: size + 0.1 if string == ("a",) else 0,
        character_pointer=lambda target, *_: -size if target == ("a",) else 0,
        entry_pointer=0,
        document_pointer=0.1,
    )


@METHODS
def test_a_dear_dictionary_does_not_hide_three_pointers(method):
    result = solve(["ab"] * 3, tokens="char", lam=2e14, method=method)

    assert result.bound <= 400000000000003 <= verify(result).objective
    assert result.status != "optimal" or result.objective == 400000000000003
    assert method == "relax" or result.objective == 400000000000003


@METHODS
@pytest.mark.parametrize("size", [1e3, 1e10])
def test_costs_that_cancel_prove_no_more_than_the_optimum(method, size):
    result = solve(["a", "bb"], tokens="char", min_count=1, costs=cancelling(size), method=method)

    assert result.bound <= 0.3 <= verify(result).objective
    assert result.status != "optimal" or result.objective == 0.3


@pytest.mark.parametrize("seed", range(24))
def test_extreme_costs_against_an_oracle_in_fractions(seed):
    rng = random.Random(seed)
    documents = ["".join(rng.choices("ab", k=rng.randint(2, 3))) for _ in range(2)] * rng.randint(1, 3)
    tau, lam = rng.sample([0, 1, 5e-324, 1e-300, 1e-17, 1 + 2**-52, 1 - 2**-53, 1e13 + 0.5, 2e14, 1e15], 2)
    optimum = shallow_optimum(documents, tau, lam)

    method = ["search", "exact"][seed % 2]
    result = solve(documents, tokens="char", min_count=1, shallow=True, tau=tau, lam=lam, method=method)

    if result.status == "optimal":
        assert exact_total(result.compression) == optimum
    else:
        assert exact(result.bound) <= optimum <= exact_total(result.compression)
    assert verify(result).objective == result.objective


def test_verify_refuses_the_claim_that_a_dearer_compression_is_optimal():
    options = {"tokens": "char", "lam": 2e14, "method": "search"}
    honest, dearer = solve(["ab"] * 3, **options), solve(["ab"] * 3, **options, forbidden=["ab"])
    claims = {"status": Status.OPTIMAL, "bound": dearer.objective, "certified_bound": dearer.objective}

    assert dearer.objective == 400000000000006
    with pytest.raises(VerificationError, match="does not prove"):
        verify(replace(honest, compression=dearer.compression, **claims))


@pytest.mark.parametrize("size", [1000, 1e10])
@pytest.mark.parametrize("finer", [0, 10, 25])
def test_no_exponent_makes_a_certificate_prove_more_than_the_optimum(size, finer):
    result = solve(["a", "bb"], tokens="char", min_count=1, costs=cancelling(size), method="search")
    held = result.certificate
    scaled = {name: value << finer for name, value in vars(held).items() if name in ("rows", "cut_multipliers")}

    try:
        checked = verify(replace(result, certificate=replace(held, exponent=held.exponent - finer, **scaled)))
    except VerificationError as error:
        assert finer and ("overflow" in str(error) or "too large" in str(error))
    else:
        assert checked.certified_bound <= 0.3


def test_the_smallest_float_is_a_cost_like_any_other(tmp_path):
    save(solve(["abab"], tokens="char", tau=5e-324, method="search"), tmp_path / "tiny.json")

    assert json.loads((tmp_path / "tiny.json").read_text())["objective"] == 4
    assert verify(load(tmp_path / "tiny.json")).certified_bound <= 4
