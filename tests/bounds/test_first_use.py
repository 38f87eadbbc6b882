"""The first-use program and the growth bound against the brute force."""

import random
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from documents import case_instance
from dracula_milp.bounds.certificate import certified_value
from dracula_milp.bounds.growth import growth_bound
from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse, hardest_rows
from dracula_milp.problem.matrix import constraint_rows
from first_use_oracle import first_use_optimum
from oracle import Case, random_case
from plain_milp import milp_optimum
from problems import feasible_case
from repetitive import TEMPTING, spliced_case
from stepping import stepped


def optimum_of(program, integer=True):
    rows = [LinearConstraint(r.matrix, r.lower, r.upper) for r in constraint_rows(program, "cover") if len(r)]
    return milp(
        program.objective,
        constraints=rows,
        integrality=int(integer),
        bounds=Bounds(np.append(program.forced, np.zeros(program.n_pointers)), 1),
    ).fun


def first_use_of(case, k, order=None):
    return FirstUse(case_instance(case), k, np.arange(len(set(case.documents))) if order is None else order)


def growth_of(case):
    instance = case_instance(case)
    return growth_bound(instance.documents, instance.options)


def shuffled(case, seed):
    return np.random.default_rng(seed).permutation(len(set(case.documents)))


@pytest.mark.parametrize("seed", range(60))
def test_the_program_never_costs_more_than_the_best_compression(seed):
    case, optimum = feasible_case(seed, restricted=seed % 4 == 3, ruled=seed % 2 == 1)

    for k, limit in [(1, NO_LIMIT), (2, NO_LIMIT), (1 + seed % 3, seed % 4)]:
        assert optimum_of(first_use_of(case, k, shuffled(case, seed)).program(limit)) <= optimum + 1e-9
    assert growth_of(case) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(300, 314))
def test_nor_does_it_on_longer_repeats(seed):
    case, optimum = spliced_case(seed, restricted=seed % 4 == 3)

    for k, limit in [(1, NO_LIMIT), (2, NO_LIMIT), (3, 2)]:
        assert optimum_of(first_use_of(case, k, shuffled(case, seed)).program(limit)) <= optimum + 1e-9
    assert growth_of(case) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(40))
def test_the_program_is_the_one_that_the_manual_states(seed):
    case = random_case(seed, most_candidates=60)
    k, limit, order = 1 + seed % 3, [NO_LIMIT, NO_LIMIT, 0, 1, 3][seed % 5], shuffled(case, seed)
    counts, program = sorted(Counter(case.documents).items()), first_use_of(case, k, order).program(limit)

    for integer in (False, True):
        stated = first_use_optimum(case, [counts[i] for i in order], k, limit, integer)
        assert optimum_of(program, integer) == pytest.approx(stated)
        assert optimum_of(hardest_rows(program)[0], integer) == pytest.approx(stated)


@pytest.mark.parametrize("seed", range(15))
def test_with_k_at_the_longest_candidate_it_is_the_listed_model(seed):
    case = random_case(seed)
    case.max_n = 0
    while len(case.candidates()) > 11:
        case.documents = [document[:-1] or "a" for document in case.documents]

    assert optimum_of(first_use_of(case, 30).program()) == pytest.approx(case.optimum())


@pytest.mark.parametrize(("case", "optimum"), TEMPTING)
def test_the_cases_that_refute_tempting_changes(case, optimum):
    n = len(set(case.documents))

    assert milp_optimum(case) == optimum
    for order in (np.arange(n), np.arange(n)[::-1]):
        assert optimum_of(first_use_of(case, 2, order).program()) <= optimum


@pytest.mark.parametrize("seed", range(20))
def test_a_certificate_with_cuts_proves_its_value_and_no_more_than_the_program_in_integers(seed):
    rng = random.Random(seed)
    motifs = ["".join(rng.choices("ab", k=rng.randint(1, 5))) for _ in range(3)]
    case = random_case(seed)
    case.documents = ["".join(rng.choices(motifs, k=4)) for _ in range(2)] * rng.randint(1, 2)
    first_use, limit = first_use_of(case, 3 + seed % 3), [NO_LIMIT, 3][seed % 2]
    certificate, value = stepped(Relaxation.first_use(first_use, limit), 200).certificate()

    assert certified_value(case_instance(case), certificate) == max(value, growth_of(case))
    assert value <= optimum_of(first_use.program(limit)) + 1e-9


@pytest.mark.parametrize(("n", "cost"), [(1, 2), (2, 3), (4, 4), (9, 6), (10, 7), (16, 8), (64, 12), (3**12, 36)])
def test_the_growth_bound_is_exact_on_a_run(n, cost):
    assert n > 10 or Case(["a" * n]).optimum() == cost
    assert growth_of(Case(["a" * n])) == cost


def test_free_tokens_cost_nothing_in_the_growth_bound():
    case = Case(["abc"], tau=1, free_tokens=True)

    assert growth_of(case) == case.optimum() == 3
