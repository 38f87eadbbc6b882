"""The closure program against the brute force and the plain binary program."""

import time

import pytest

from documents import case_documents
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.jobs.findings import SolverBound
from dracula_milp.jobs.first_use import Goal, Hint, solve_closure
from dracula_milp.problem.closure import closure_program
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance
from oracle import Case, candidates
from problems import feasible_case
from repetitive import TEMPTING, spliced_case


def spelled(case, strings):
    text = "".join(sorted(set(case.documents)))
    return [text[i : i + n] for i, n in zip(*strings, strict=True)]


def solved(case, seconds=2):
    """The best bound that the program gives, and its hints."""
    (documents, options), messages = case_documents(case), []
    settings = SolverSettings.of(options, Tolerance(CostScale.of(options), 1000), time.monotonic() + seconds)
    solve_closure(closure_program(documents, options, 10**6), Goal(settings, 0.0, 1e9), messages.append)
    bound = max(settings.tolerance.proved_by(m.value) for m in messages if isinstance(m, SolverBound))
    return bound, [spelled(case, m.strings) for m in messages if isinstance(m, Hint)]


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

    closures = spelled(case, closure_program(*case_documents(case), 10**6).closures)
    assert sorted(closures) == sorted({widened(case.documents, s) for s in strings})


@pytest.mark.parametrize("seed", range(40))
def test_it_never_proves_more_than_the_brute_force(seed):
    case, optimum = feasible_case(seed, restricted=seed % 4 == 3)

    assert solved(case)[0] <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_it_never_proves_more_than_the_plain_program_on_longer_repeats(seed):
    case, optimum = spliced_case(seed, restricted=seed % 4 == 3)

    assert solved(case)[0] <= optimum + 1e-9


@pytest.mark.parametrize(("case", "optimum"), TEMPTING)
def test_the_cases_that_refute_tempting_changes(case, optimum):
    assert solved(case)[0] <= optimum


def test_its_solution_gives_the_entries_of_an_optimum():
    case = Case(["abbabaabbaababbabaababbaabbabaab"])
    bound, hints = solved(case, 100)

    assert case.cost({tuple(entry) for entry in hints[-1]}) == bound == 15


def test_a_program_past_the_limit_is_not_built():
    assert closure_program(*case_documents(Case(["a" * 5000])), 10**6) is None
    assert closure_program(*case_documents(Case(["a" * 100])), 10**6) is None
