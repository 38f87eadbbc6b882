import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from dracula_milp import Costs, InputError, solve, verify
from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.core.options import MAX_SOLVER_POINTERS
from dracula_milp.run.driver import carry_out
from dracula_milp.run.tuning import Tuning
from dracula_milp.stages.solving import PROOF
from oracle import CAP, ngram_counts
from problems import case_problem, feasible_case, mixed_case, problem_of
from runs import run_of
from stepping import stepped

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")


def least_sum_with_product(n):
    return min([n] + [k + least_sum_with_product(math.ceil(n / k)) for k in range(2, min(n, 7))])


@pytest.mark.parametrize("n", [4, 5, 6, 7, 9, 10, 13, 16, 19])
def test_the_law_of_a_run_of_one_letter(n):
    result = solve(["a" * n], tokens="char", max_n=0, method="exact")

    assert (result.status, result.objective) == ("optimal", least_sum_with_product(n))


@pytest.mark.parametrize(
    ("name", "keywords", "optimum"),
    [
        ("mr200", {}, 5684),
        ("mr200", {"shallow": True}, 5687),
        ("mr200", {"tau": 0.5, "lam": 2, "alpha": 0.75}, 7470.5),
        ("mr1000", {}, 23_872),
        ("mr2000", {}, 43_746),
        ("mr4000", {}, 80_206),
        ("prot1", {}, 381),
    ],
)
def test_known_optima(instance, name, keywords, optimum):
    corpus = instance(name)

    result = solve(corpus.documents, **corpus.keywords, **keywords, method="exact")

    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", optimum, optimum, 0)
    assert verify(result).objective == optimum


@pytest.mark.parametrize("seed", range(80))
def test_the_proof_alone_finds_the_optimum_from_a_poor_start(seed):
    """With no search the reductions, the parts and the cuts have to do all the work."""
    case, optimum = mixed_case(seed)
    keywords = case.keywords(Costs) | {"method": "exact", "form": ["cover", "flow"][seed % 2]}
    run = run_of(case.documents, Tuning(part_pointers=1), **keywords)

    carry_out([PROOF], run)

    result = run.result()
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("seed", range(24))
def test_the_proof_goes_on_from_a_certificates_cuts(seed):
    case, optimum = mixed_case(seed, ruled=seed % 2 == 1)
    run = run_of(case.documents, Tuning(part_pointers=1), **case.keywords(Costs), method="exact")
    certificate, _ = stepped(Relaxation.listed(run.route.problem), 100).certificate()
    run.standing.certify(certificate, Fraction(-(10**6)))

    carry_out([PROOF], run)

    assert run.standing.proved and run.standing.best.cost == pytest.approx(optimum)


@pytest.mark.parametrize("factor", [1e-12, 1e12])
@pytest.mark.parametrize("seed", range(20))
def test_bounds_hold_whatever_the_scale_of_the_costs(seed, factor):
    case, optimum = feasible_case(seed, general=True)
    case.general = {name: lambda *key, price=price: factor * price(*key) for name, price in case.general.items()}

    bound = stepped(Relaxation.listed(case_problem(case)), [15, 40, 120][seed % 3]).certificate()[1]
    result = solve(case.documents, method="exact", **case.keywords(Costs))

    assert bound / factor <= optimum + 1e-9
    assert (result.status, result.objective / factor) == ("optimal", pytest.approx(optimum))
    assert not any("solver" in text for text in result.warnings)


@pytest.mark.parametrize("seed", range(8))
def test_the_certificate_agrees_with_the_plain_model_on_sparse_text(seed):
    rng = random.Random(seed)
    stock = [[rng.randrange(40) for _ in range(rng.randint(1, 4))] for _ in range(30)]
    documents = [[word for phrase in rng.choices(stock, k=5) for word in phrase] for _ in range(25)]
    optimum = solve(documents, method="exact", cuts="none", no_start=True).objective

    bound = stepped(Relaxation.listed(problem_of(documents, tokens="word", max_n=5)), 400).certificate()[1]

    assert optimum - 1 < bound <= optimum


@pytest.mark.parametrize("method", ["exact", "relax", "search", "auto"])
def test_all_negative_costs_give_the_bag_of_ngrams(method):
    documents = ["abracadabra", "cadabra", "aa"]
    costs = Costs(entry=-1, document_pointer=-1, entry_pointer=-1, character_pointer=-1)

    compression = solve(documents, tokens="char", max_n=3, min_count=1, costs=costs, method=method).compression

    for number, document in enumerate(documents):
        used = Counter(compression.dictionary[source] for _, source in compression.document_pointers.of(number))
        assert used == ngram_counts([document], 3)


def test_costs_with_no_common_unit_are_still_proved():
    case, _ = mixed_case(0)
    case.lam = math.pi / 3

    result = solve(case.documents, method="exact", **case.keywords(Costs))

    assert (result.status, result.objective) == ("optimal", pytest.approx(case.optimum()))


def test_a_gap_stops_early_without_a_claim(instance):
    corpus = instance("prot2")

    result = solve(corpus.documents, **corpus.keywords, method="exact", gap=0.1)

    assert result.status == "feasible" and 0 < result.gap <= 0.1


def test_a_model_too_large_for_pyomo_is_refused_by_relax_and_left_to_the_search_by_exact(monkeypatch):
    monkeypatch.setitem(MAX_SOLVER_POINTERS, "pyomo", 10)

    with pytest.raises(InputError, match="--method search"):
        solve(CAP, tokens="char", method="relax", interface="pyomo")
    assert verify(solve(CAP, tokens="char", max_n=3, method="exact", interface="pyomo")).objective == 34
