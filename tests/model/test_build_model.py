"""What a user does with build_model: look things up, add a constraint, solve, and read the solution back."""

import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest

from common import solve as solve_model
from dracula_milp import Costs, DraculaWarning, InputError, VerificationError, build_model, read_solution
from dracula_milp.model.candidates import find_candidate
from dracula_milp.model.cuts import add_cycle_cuts, add_derivation_cuts
from oracle import CAP, Case, random_case

PYOMO_NAMES = {"gurobi": "gurobi_direct", "scip": "scip_direct"}
DOCUMENTS = ["b c d", "a b c d", "", "a b c", "b c d"]


def solved(documents=DOCUMENTS, **options):
    model = build_model(documents, **options)
    solve_model(model)
    return model


def test_the_default_is_a_plain_binary_model_with_no_cuts():
    model = build_model(CAP, tokens="char")

    assert type(model) is pyo.ConcreteModel
    assert all(variable.is_binary() for variable in model.component_data_objects(pyo.Var))
    assert model.component("suffix_cut") is None and model.component("derivation_cut") is None


def test_candidates_and_documents_are_described():
    model = build_model(DOCUMENTS)
    s = find_candidate(model, "b c d")

    assert (model.tokens[s], model.length[s], model.occurrences[s]) == (("b", "c", "d"), 3, 3)
    assert find_candidate(model, ["b", "c", "d"]) == s
    assert dict(model.copies.items()) == {0: 2, 1: 1, 3: 1}
    assert model.document[1].source[1, 3] == s
    assert model.document[0].cost[0, 3] == 2
    assert {p: model.tokens[z] for p, z in model.entry[s].source.items()} == {(0, 2): ("b", "c"), (1, 2): ("c", "d")}


def test_a_string_is_prepared_as_the_documents_were():
    model = build_model(["The End", "the end"], lowercase=True)
    in_bytes = build_model(["éé"], tokens="byte")

    assert model.tokens[find_candidate(model, "THE  end")] == ("the", "end")
    assert in_bytes.tokens[find_candidate(in_bytes, "é")] == (0xC3, 0xA9)


@pytest.mark.parametrize(
    ("string", "cause"), [("d a", "not a cand"), ("z", "not a cand"), ("", "not a cand"), ("b c", "forbidden")]
)
def test_a_string_without_a_variable_is_explained(string, cause):
    with pytest.raises(InputError, match=cause):
        find_candidate(build_model(DOCUMENTS, forbidden=["b c"]), string)


def test_a_users_constraint_holds_under_any_solver(solver):
    case = Case(["xaxabxabxacxac"])
    model = build_model(case.documents, **case.keywords(Costs))
    model.small = pyo.Constraint(expr=sum(model.length[s] * model.t[s] for s in model.candidates) <= 7)

    solve_model(model, PYOMO_NAMES.get(solver, solver))
    compression = read_solution(model)

    small = [d for d in Case(case.documents, max_n=3).dictionaries() if sum(map(len, d)) <= 7]
    assert sum(map(len, compression.dictionary)) <= 7
    assert 11 < compression.cost == min(map(case.cost, small))
    assert compression.decode() == [list(case.documents[0])]


def test_entries_and_pointers_are_kept_as_they_are():
    model = build_model(DOCUMENTS)
    model.t[find_candidate(model, "a b")].fix(1)
    for pointer in [(0, 1), (0, 3), (1, 3)]:
        model.document[1].w[pointer].fix(1)

    cost = solve_model(model)
    compression = read_solution(model)

    assert compression.cost == pytest.approx(cost)
    assert ("a", "b") in compression.dictionary
    assert [(at, len(compression.dictionary[z])) for at, z in compression.document_pointers.of(1)] == [
        (0, 1),
        (0, 3),
        (1, 3),
    ]
    assert compression.decode() == [document.split() for document in DOCUMENTS]


@pytest.mark.parametrize("copy", [lambda model: model.clone(), lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_stands_alone(copy):
    model = build_model(DOCUMENTS, form="flow")
    other = copy(model)
    other.t[find_candidate(other, "b c d")].fix(0)

    assert solve_model(other) == pytest.approx(Case([d.split() for d in DOCUMENTS], forbidden=["bcd"]).optimum())
    assert ("b", "c", "d") not in read_solution(other).dictionary
    assert other.entry[find_candidate(other, "b")].pointers.model() is other
    with pytest.raises(InputError, match="no solution"):
        read_solution(model)


@pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
@pytest.mark.parametrize("seed", range(24))
def test_the_optimum_is_the_brute_forces(seed):
    case = random_case(seed, general=seed % 3 > 0, restricted=seed % 4 == 0, most_candidates=8)
    options = {"form": ["cover", "flow"][seed % 2], "cuts": ["none", "all", "suffix", "derivation"][seed // 6]}
    if (optimum := case.optimum()) == math.inf:
        with pytest.raises(InputError):
            build_model(case.documents, **options, **case.keywords(Costs))
        return

    compression = read_solution(solved(case.documents, **options, **case.keywords(Costs)))

    assert compression.cost == pytest.approx(optimum)
    assert compression.decode() == list(map(list, case.documents))


def test_unsafe_suffix_cuts_come_with_a_warning():
    with pytest.warns(DraculaWarning, match="can lose the optimum"):
        model = solved(CAP, tokens="char", max_n=3, cuts="suffix-all")

    assert (len(model.suffix_cut), read_solution(model).cost) == (7, 36)
    assert read_solution(solved(CAP, tokens="char", max_n=3, cuts="suffix")).cost == 34


def test_derivation_cuts_raise_the_relaxation_by_either_route():
    options = {"tokens": "char", "max_n": 0, "relax": True}
    model = solved(["aabaabaax"], **options)
    plain = pyo.value(model.total_cost)

    added = add_derivation_cuts(model)

    assert added == len(model.derivation_cut) > 0
    assert all(cut.slack() < -1e-4 for cut in model.derivation_cut.values())
    assert plain <= solve_model(model) <= 9 + 1e-6
    assert plain + 1 < solve_model(build_model(["aabaabaax"], cuts="derivation", **options)) <= 9 + 1e-6
    assert add_derivation_cuts(solved()) == 0


def test_cycle_cuts_close_an_odd_cycle_by_either_route():
    case = Case(["abc", "bca", "cab"], max_n=2, forced=("a", "b", "c"), lam=0.25)
    options = {"relax": True, **case.keywords(Costs)}
    model = solved(case.documents, cuts="derivation", **options)
    assert pyo.value(model.total_cost) < case.optimum() - 0.1

    while add_cycle_cuts(model):
        solve_model(model := model.clone())

    built = solved(case.documents, cuts="cycle", **options)
    assert len(model.cycle_cut) > 0 and len(built.cycle_cut) > 0
    assert pyo.value(model.total_cost) == pytest.approx(case.optimum()) == pyo.value(built.total_cost)


def test_models_with_derivation_cuts_can_be_built_in_two_threads_at_once():
    both_ready = threading.Barrier(2, timeout=60)

    def with_cuts(text):
        return build_model([text], tokens="char", max_n=0, relax=True, cuts="derivation", time_limit=120)

    def side_by_side(text):
        both_ready.wait()
        return with_cuts(text)

    texts = ["aabaabaax", "abababababc"] * 2
    with ThreadPoolExecutor(2) as pool:
        models = list(pool.map(side_by_side, texts))

    alone = {text: solve_model(with_cuts(text)) for text in set(texts)}
    assert all(len(model.derivation_cut) > 0 for model in models)
    assert [solve_model(model) for model in models] == pytest.approx([alone[text] for text in texts])


def test_rounds_that_run_out_of_time_say_so():
    with pytest.warns(DraculaWarning, match="stopped after 0 of 4 rounds"):
        model = solved(["aabaabaax"], tokens="char", cuts="derivation", time_limit=1e-9)

    assert read_solution(model).cost == 9


def test_what_is_no_solution_is_refused():
    with pytest.raises(InputError, match="made by build_model"):
        read_solution(pyo.ConcreteModel())
    with pytest.raises(InputError, match="no solution"):
        add_derivation_cuts(build_model(DOCUMENTS))
    with pytest.raises(VerificationError, match=r"not binary \(t\[\d+\] is 0\."):
        read_solution(solved(["aabaabaax"], tokens="char", relax=True))


@pytest.mark.parametrize(
    ("cleared", "message"),
    [
        (lambda model: model.document[3].w.values(), "no pointer covers token 0 of document 3"),
        (lambda model: model.entry[find_candidate(model, "b c d")].w.values(), "no pointer covers token 0 of entry"),
        (lambda model: [model.t[s] for s in model.candidates if "a" in model.tokens[s]], "uses 'a.*', not an entry"),
        (lambda model: [model.t[find_candidate(model, "c")]], "forced entry 'c'"),
    ],
)
def test_an_invalid_point_is_refused(cleared, message):
    model = solved(forced=["b c d", "c"])
    for variable in cleared(model):
        variable.set_value(0)

    with pytest.raises(VerificationError, match=message):
        read_solution(model)


def test_bad_options_and_sizes_are_refused():
    with pytest.raises(InputError, match="did you mean max_n"):
        build_model(DOCUMENTS, maxn=3)
    with pytest.raises(InputError, match="True or False"):
        build_model(DOCUMENTS, relax="no")
    with pytest.raises(InputError, match="--method search"):
        build_model(["a" * 400_000], tokens="char")
