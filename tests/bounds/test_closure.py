"""The closure program against the brute force and the plain binary program."""

import numpy as np
import pytest

from documents import case_instance
from dracula_milp.bounds.certificate import certified_value
from dracula_milp.problem.closure import Closures
from oracle import Case, candidates, random_case
from problems import feasible_case
from repetitive import TEMPTING, spliced_case
from stepping import PROGRAMS, stepped


def spelled(case, strings):
    text = "".join(sorted(set(case.documents)))
    return [text[i : i + n] for i, n in zip(*strings, strict=True)]


def proved(case, steps=300):
    instance = case_instance(case)
    certificate, value = stepped(PROGRAMS["closure"](instance), steps).certificate()
    assert certified_value(instance, certificate) == value
    return value


def widened(documents, string):
    """Add the tokens that all occurrences share."""
    places = [(d, i, i + len(string)) for d in documents for i in range(len(d)) if d.startswith(string, i)]
    for left, right in ((1, 0), (0, 1)):
        wider = {d[i - left : j + right] if left <= i and j + right <= len(d) else None for d, i, j in places}
        if len(wider) == 1 and None not in wider:
            return widened(documents, wider.pop())
    return string


@pytest.mark.parametrize("seed", range(30))
def test_the_closures_are_the_widened_candidates(seed):
    case, _ = feasible_case(seed)
    strings = ["".join(s) for s in candidates(case.documents, 0, case.min_count) if len(s) > 1]

    closures = spelled(case, Closures(case_instance(case)).strings)
    assert sorted(closures) == sorted({widened(case.documents, s) for s in strings})


@pytest.mark.parametrize("seed", range(40))
def test_it_never_proves_more_than_the_brute_force(seed):
    case, optimum = feasible_case(seed, restricted=seed % 4 == 3, ruled=seed % 2 == 1)

    assert proved(case) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_it_never_proves_more_than_the_plain_program_on_longer_repeats(seed):
    case, optimum = spliced_case(seed, restricted=seed % 4 == 3)

    assert proved(case) <= optimum + 1e-9


@pytest.mark.parametrize(("case", "optimum"), TEMPTING)
def test_the_cases_that_refute_tempting_changes(case, optimum):
    assert proved(case) <= optimum


def test_its_point_gives_the_entries_of_an_optimum():
    case = Case(["b, the phrase", "a. the phrase", "c; the phrase, the end"])
    rounds = stepped(PROGRAMS["closure"](case_instance(case)), 500)
    strings, t, _ = rounds.guide()
    entries = {tuple(entry) for entry in spelled(case, strings.take(t > 0.5))}

    assert case.cost(entries | set(map(tuple, "abc,.;nde"))) <= np.ceil(rounds.value) + 3
    assert tuple(" the phrase") in entries


@pytest.mark.parametrize("seed", range(10))
def test_its_pointers_are_counted_before_they_are_listed(seed):
    closures = Closures(case_instance(random_case(seed, most_candidates=60)))
    program = closures.program().program

    assert closures.n_rows == program.n_rows and closures.count_pointers(10**6) >= program.n_pointers


def test_the_count_for_a_long_run_stops_early():
    assert Closures(case_instance(Case(["a" * 50_000]))).count_pointers(10**6) > 10**9
