"""A changed model through every solver, against the brute force."""

import math
import os
import random
import re
import signal

import pyomo.environ as pyo
import pytest

from dracula_milp import (
    Costs,
    DraculaWarning,
    InputError,
    NoSolutionError,
    Status,
    VerificationError,
    build_model,
    find_candidate,
    load,
    read_solution,
    save,
    solve,
    solve_model,
    verify,
)
from oracle import Case
from problems import feasible_case
from processes import load_solver

pytestmark = pytest.mark.filterwarnings("error::dracula_milp.DraculaWarning")

SMALL = Case(["aabaabaax", "baab"], max_n=3)
OPTIMUM = SMALL.optimum()
HARD = ["".join(random.Random(1).choices("abc", k=130))]


def model_of(case=SMALL, **more):
    return build_model(case.documents, **case.keywords(Costs), **more)


def stored(model):
    """The tokens of all entries together."""
    return sum(model.length[s] * model.t[s] for s in model.candidates)


def best(case, allows=lambda dictionary: True, value=None):
    feasible = (d for d in case.dictionaries() if allows(d) and case.cost(d) < math.inf)
    return min(map(value or case.cost, feasible), default=math.inf)


def tokens_in(dictionary):
    return sum(map(len, dictionary))


def with_longest(model, domain=pyo.Integers):
    model.longest = pyo.Var(domain=domain)
    model.is_longest = pyo.Constraint(model.candidates, rule=lambda m, s: m.longest >= m.length[s] * m.t[s])
    return model


def with_objective(model, expression, sense=pyo.minimize):
    model.total_cost.deactivate()
    model.own = pyo.Objective(expr=expression, sense=sense)
    return model


def all_tokens(documents=SMALL.documents):
    return solve_model(build_model(documents, tokens="char", max_n=1))


@pytest.mark.parametrize("seed", range(5))
def test_a_constraint_gives_the_oracles_optimum(solver, seed):
    case, _ = feasible_case(seed, general=seed == 1, restricted=seed == 2, ruled=seed == 3, most_candidates=8)
    most = best(case, value=tokens_in) + seed % 3
    model = model_of(case, form=("cover", "flow")[seed % 2])
    model.storage = pyo.Constraint(expr=stored(model) <= most)

    result = solve_model(model, solver=solver, cuts=(None, "derivation", "all")[seed % 3])

    assert result.status is Status.OPTIMAL and result.bound == result.objective
    assert result.objective == pytest.approx(best(case, lambda dictionary: tokens_in(dictionary) <= most))
    assert result.objective == pytest.approx(pyo.value(model.total_cost)) == verify(result).objective
    assert read_solution(model).dictionary == result.compression.dictionary
    assert result.changed_model.constraints == ("storage",) and result.changed_model.sense is None
    assert result.certified_bound is None and result.solver_version and 0 < result.solver_seconds < result.seconds


def test_an_objective_of_ones_own_decides_the_status(solver):
    model = with_longest(model_of())
    model.cheap = pyo.Constraint(expr=model.total_cost.expr <= OPTIMUM + 1)
    with_objective(model, 20 - 0.5 * stored(model) - 3 * model.longest, pyo.maximize)
    seen = []

    result = solve_model(model, solver=solver, interface="pyomo", progress=seen.append)

    def loss(dictionary):
        return 0.5 * tokens_in(dictionary) + 3 * max(map(len, dictionary))

    change, expected = result.changed_model, 20 - best(SMALL, lambda d: SMALL.cost(d) <= OPTIMUM + 1, loss)
    assert (result.status, result.bound) == (Status.OPTIMAL, None)
    assert change.objective == change.bound == pyo.value(model.own) == seen[-1].objective == expected
    assert (change.sense, change.variables, change.constraints) == ("maximize", ("longest",), ("is_longest", "cheap"))
    assert result.objective == result.compression.cost <= OPTIMUM + 1


def test_an_objective_with_no_constant_or_with_nothing_else(solver):
    for expression, value in ((stored, 3), (lambda model: 0, 0), (lambda model: 2.5, 2.5)):
        model = model_of()
        result = solve_model(with_objective(model, expression(model)), solver=solver, interface="pyomo")

        assert (result.status, result.changed_model.objective) == (Status.OPTIMAL, value)


def test_a_continuous_objective_is_not_called_optimal():
    model = with_longest(model_of(), pyo.Reals)
    with pytest.warns(DraculaWarning, match="continuous variable longest"):
        result = solve_model(with_objective(model, model.longest))

    assert result.status is Status.FEASIBLE and 0.999 < result.changed_model.bound < result.changed_model.objective == 1


def test_a_pointer_counts_only_inside_an_entry():
    model = model_of()
    model.few = pyo.Constraint(expr=sum(model.t.values()) <= 3)
    inner = sum(w for block in model.entry.values() for w in block.w.values())

    result = solve_model(with_objective(model, inner, pyo.maximize))

    assert result.changed_model.objective == len(result.compression.entry_pointers)


def test_fixed_variables_mutable_parameters_and_tiny_coefficients_count():
    case = Case(SMALL.documents, max_n=3, tau=0.1)
    model = model_of(case)
    model.t[find_candidate(model, "ab")].fix(1)
    model.most = pyo.Param(initialize=100, mutable=True)
    model.storage = pyo.Constraint(expr=1e-9 * stored(model) <= 1e-9 * model.most)

    for model.most.value in (100, 5):
        result = solve_model(model)
        expected = best(case, lambda d: ("a", "b") in d and tokens_in(d) <= model.most.value)
        assert result.objective == pytest.approx(expected) == result.bound


@pytest.mark.parametrize("cuts", [None, "all"])
def test_an_infeasible_model_is_called_so(solver, cuts):
    model = model_of()
    model.storage = pyo.Constraint(expr=stored(model) <= 2)

    with pytest.raises(NoSolutionError, match=r"the model is infeasible$") as caught:
        solve_model(model, solver=solver, cuts=cuts)
    assert caught.value.reason == "infeasible"


def test_a_constraint_that_can_never_hold_is_named():
    model = model_of()
    model.document[1].too_many = pyo.Constraint(expr=sum(model.document[1].w.values()) >= 100)

    with pytest.raises(NoSolutionError, match=r"infeasible.*document\[1\].too_many"):
        solve_model(model)


def test_an_unbounded_objective_is_not_called_infeasible_outright(solver):
    model = with_longest(model_of())
    with pytest.raises((NoSolutionError, DraculaWarning), match="unbounded"):
        solve_model(with_objective(model, model.longest, pyo.maximize), solver=solver)


def test_a_solver_that_fails_before_any_solution_is_named(tmp_path, monkeypatch):
    (tmp_path / "cbc").write_text('#!/bin/sh\n[ $# -lt 4 ] && echo "Version: 5.0.0" && exit 0\nexit 3\n')
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    with pytest.warns(DraculaWarning), pytest.raises(NoSolutionError, match="cbc failed: cbc crashed") as caught:
        solve_model(model_of(), solver="cbc")
    assert caught.value.reason == "limit"


def test_added_components_are_listed_once_by_name():
    model = model_of(cuts="derivation")
    model.mine = pyo.Block([1, 2])
    for block in [*model.mine.values(), *model.document.values()]:
        block.x = pyo.Var(bounds=(0, 1))
        block.row = pyo.Constraint(expr=block.x >= model.t[0])

    change = solve_model(model).changed_model

    assert (sorted(change.constraints), sorted(change.variables)) == (["mine", "row"], ["mine", "x"])


def test_without_time_there_is_an_error_or_the_start():
    model, start = model_of(), solve_model(model_of())
    with pytest.raises(NoSolutionError, match="time ran out") as caught:
        solve_model(model, time_limit=1e-9)
    assert caught.value.reason == "time_limit"

    result = solve_model(model, time_limit=1e-9, start=start)

    assert (result.status, result.objective, result.bound) == (Status.TIME_LIMIT, start.objective, None)
    assert read_solution(model).cost == start.objective


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_a_start_gets_values_for_the_users_variables_and_reaches_the_solver(solver, form, tmp_path):
    taken = {"highs": "(solution is|:) feasible", "gurobi": "Loaded user MIP start", "scip": "1/1 feasible"}
    taken["cbc"] = "MIPStart provided solution"
    model, seen, start = with_longest(model_of(form=form)), [], all_tokens().compression
    how = {"solver_log": tmp_path / "log", "solver_options": {"presolve": "off"} if solver == "highs" else {}}

    result = solve_model(model, solver=solver, start=start, progress=seen.append, **how)

    assert seen[0].objective == start.cost > result.objective == OPTIMUM
    assert solver == "glpk" or re.search(taken[solver], (tmp_path / "log").read_text())


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda m: m.add_component("storage", pyo.Constraint(expr=stored(m) <= 3)), "constraint storage,"),
        (lambda m: with_longest(m).longest.setub(2), r"constraint is_longest\[\d+\]"),
        (lambda m: m.t[find_candidate(m, "x")].fix(1) or m.t[find_candidate(m, "a")].fix(1), r"fixed value of t\["),
    ],
)
def test_a_start_that_breaks_a_constraint_is_named(change, named):
    start, model = solve_model(model_of()), model_of()
    change(model)

    with pytest.warns(DraculaWarning, match=f"the start breaks the {named}"):
        result = solve_model(model, start=start)

    assert result.status is Status.OPTIMAL and result.objective > start.objective


def test_a_start_of_another_problem_gives_its_entries():
    start = solve_model(build_model(["aabaab", "z"], tokens="char"))

    with pytest.warns(DraculaWarning, match="other documents.*used where they fit"):
        result = solve_model(model_of(), start=start, time_limit=1e-9)

    assert ("a", "a", "b") in result.compression.dictionary


def test_a_gap_or_a_node_limit_leaves_a_true_bound():
    model = build_model(HARD, tokens="char", max_n=4)
    loose = solve_model(model, gap=0.9)
    with pytest.warns(DraculaWarning, match="node limit"):
        limited = solve_model(model, start=loose, solver_options={"mip_max_nodes": 0})

    assert loose.status is limited.status is Status.FEASIBLE and 0 < loose.gap <= 0.9
    assert limited.objective <= loose.objective and loose.bound < limited.objective


def test_ctrl_c_keeps_the_best_solution():
    def interrupt(state):
        if state.phase == "branching":
            os.kill(os.getpid(), signal.SIGINT)

    load_solver("highs")
    model = build_model(HARD, tokens="char", max_n=4)
    result = solve_model(model, start=all_tokens(HARD), progress=interrupt)

    assert result.status is Status.INTERRUPTED and read_solution(model).cost == result.objective


def test_rounds_of_cuts_raise_the_relaxation():
    result = solve_model(build_model(["aabaabaax"], tokens="char"), cuts="derivation")

    assert result.n_cuts > 0 and 48 / 7 + 1 < result.lp_objective <= result.objective + 1e-6 and result.objective == 9


@pytest.mark.parametrize("own_objective", [False, True])
def test_the_result_is_saved_and_verified_and_its_bound_never_leaks(own_objective, tmp_path):
    model = model_of()
    model.storage = pyo.Constraint(expr=stored(model) <= 3)
    result = solve_model(with_objective(model, -stored(model)) if own_objective else model)
    save(result, tmp_path / "result.json")
    loaded = load(tmp_path / "result.json")

    plain = solve(SMALL.documents, start=loaded, method="search", **SMALL.keywords(Costs))

    assert loaded.changed_model == result.changed_model and loaded.to_dict() == result.to_dict()
    assert not verify(loaded).bound_checked and "changed model" in repr(loaded)
    assert plain.changed_model is None and plain.bound <= OPTIMUM < result.objective


def test_a_model_that_no_longer_covers_the_text_is_refused():
    model = model_of()
    model.document[0].cover.deactivate()

    with pytest.raises(VerificationError, match="not a compression"):
        solve_model(model)


@pytest.mark.parametrize(
    ("change", "keywords", "words"),
    [
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.t[0] * m.t[1] <= 0)), {}, "c is not linear"),
        (lambda m: m.add_component("c", pyo.Constraint(expr=1e30 * m.t[0] <= 1)), {}, "c has the coefficient"),
        (lambda m: m.add_component("c", pyo.SOSConstraint(var=m.t, sos=1)), {}, "c is of the type SOS"),
        (lambda m: m.add_component("o", pyo.Objective(expr=m.t[0])), {}, "2 active objectives"),
        (lambda m: m.total_cost.deactivate(), {}, "0 active objectives"),
        (lambda m: setattr(m.t[0], "domain", pyo.UnitInterval), {}, r"t\[0\] is not binary"),
        (lambda m: m.t[0].fix(), {}, "fixed, but has no value"),
        (lambda m: None, {"cuts": "suffix"}, "suffix cuts can lose"),
        (lambda m: None, {"start": "result.json"}, "start must be"),
        (lambda m: None, {"solver": "hihgs"}, "did you mean highs"),
        (lambda m: None, {"time_limit": -1}, "time-limit"),
    ],
)
def test_what_cannot_be_solved_is_refused(change, keywords, words):
    change(model := model_of())

    with pytest.raises(InputError, match=words):
        solve_model(model, **keywords)
