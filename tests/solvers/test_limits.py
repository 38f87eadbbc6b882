"""Limits of a solver's own, as opposed to time, and those of Gurobi's licence."""

import random

import pytest

from dracula_milp import DraculaWarning, InputError, Status, solve, verify
from dracula_milp.solvers import isolation
from dracula_milp.solvers.registry import is_available
from processes import PATIENCE, output_of

HARD = ["".join(random.Random(1).choices("abc", k=100))]
PLAIN = {"tokens": "char", "max_n": 4, "cuts": "none", "no_start": True, "time_limit": PATIENCE}
LIMITS = {
    "highs": {"node": {"mip_max_nodes": 0}, "solution": {"mip_max_improving_sols": 1}},
    "gurobi": {"node": {"NodeLimit": 0, "Cuts": 0}, "solution": {"SolutionLimit": 1}, "work": {"WorkLimit": 0}},
    "scip": {"node": {"limits/nodes": 0}, "solution": {"limits/solutions": 1}, "memory": {"limits/memory": 0}},
    "cbc": {"node": {"maxNodes": 0, "cuts": "off", "heuristicsOnOff": "off"}, "solution": {"maxSolutions": 1}},
    "glpk": {"memory": {"memlim": 1}},
}
ONE_ITERATION = {
    "highs": {"simplex_iteration_limit": 1},
    "gurobi": {"IterationLimit": 1},
    "cbc": {"maxIterations": 1},
}
needs_gurobi = pytest.mark.skipif(not is_available("gurobi"), reason="needs gurobipy")


def stops_at(limit, documents=HARD, **options):
    with pytest.warns(DraculaWarning, match=f"stopped at its {limit} limit"):
        result = solve(documents, **(PLAIN | options))

    assert result.status is Status.FEASIBLE and verify(result).objective == result.objective


def test_a_limit_in_branching_is_named(solver):
    documents = [HARD[0] * 4] if solver == "glpk" else HARD  # past its least limit, of a megabyte
    for limit, options in LIMITS[solver].items():
        stops_at(limit, documents, method="exact", solver=solver, solver_options=options)


@pytest.mark.parametrize("method", ["relax", "exact"])
@pytest.mark.parametrize("name", ONE_ITERATION)
def test_a_limit_in_a_relaxation_is_named(name, method):
    if not is_available(name):
        pytest.skip(f"needs {name}")
    stops_at("iteration", method=method, cuts="derivation", solver=name, solver_options=ONE_ITERATION[name])


def test_highs_names_its_limit_through_pyomo_too():
    stops_at("node", method="exact", interface="pyomo", solver_options=LIMITS["highs"]["node"])


def test_a_limit_that_only_pyomo_reports():
    stops_at(".*iteration", method="exact", solver="appsi_highs", solver_options=LIMITS["highs"]["solution"])


@needs_gurobi
@pytest.mark.parametrize("method", ["relax", "exact"])
def test_cuts_past_the_size_of_a_licence_are_left_out(method):
    from dracula_milp.solvers.gurobi import Gurobi

    if Gurobi.restriction() is None:
        pytest.skip("this licence has room for any cuts")
    text, options = ["".join(random.Random(2).choices("abc", k=163))], PLAIN | {"max_n": 5}
    plain = solve(text, method="relax", **options)
    options |= {"cuts": "all", "solver": "gurobi", "solver_options": {"NodeLimit": 0, "Cuts": 0}}

    with pytest.warns(DraculaWarning) as caught:
        result = solve(text, method=method, **options)

    assert str(caught[0].message).endswith("too few for the cuts as well, so some cuts are left out")
    assert not any("failed" in warning for warning in result.warnings)
    assert plain.lp_objective - 1e-4 <= result.bound <= result.objective == verify(result).objective


@needs_gurobi
def test_an_expired_licence_is_named(monkeypatch):
    import gurobipy
    from pyomo.contrib.solver.solvers.gurobi.gurobi_direct_base import GurobiDirectBase

    def expired():
        raise gurobipy.GurobiError(10009, "License expired 2026-11-23")

    monkeypatch.setattr(isolation, "has_interpreter", lambda: False)  # so that the solver sees the patches
    monkeypatch.setattr(GurobiDirectBase, "_gurobipy_env", None)
    monkeypatch.setattr(gurobipy, "Env", expired)

    with pytest.raises(InputError, match=r"License expired 2026-11-23.*upgrade gurobipy"):
        solve(HARD, method="relax", solver="gurobi", **PLAIN)


@needs_gurobi
def test_checking_the_licence_again_prints_nothing(tmp_path):
    source = """
        from dracula_milp.solvers.gurobi import Gurobi

        for _ in range(3):
            Gurobi.restriction()
    """

    assert output_of(tmp_path, source) == ""
