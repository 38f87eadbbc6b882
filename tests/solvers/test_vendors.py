"""CPLEX and Xpress. The real ones are tried where their pip packages are installed."""

import json
import random
from unittest.mock import patch

import pytest
from pyomo.environ import SolverFactory
from pyomo.solvers.plugins.solvers.cplex_direct import CPLEXDirect

from dracula_milp import DraculaWarning, Status, solve, verify
from dracula_milp.solvers.registry import is_available
from processes import PATIENCE, load_solver

PLAIN = {"tokens": "char", "method": "exact", "cuts": "none", "no_start": True, "threads": 1}
HARD = ["".join(random.Random(1).choices("abc", k=100))]  # within the size that both free editions allow
CPLEX = {"mip_tolerances_mipgap": 0, "mip_tolerances_absmipgap": 0.98, "threads": 1}
XPRESS = {"miprelstop": 0, "mipabsstop": 0.98, "miprelcutoff": 0, "mipaddcutoff": 0, "threads": 1}
INTERFACES = ["cplex_direct", "cplex_persistent", "appsi_cplex"]
INTERFACES += ["xpress", "xpress_direct", "xpress_persistent", "xpress_direct_v2"]
LIMITS = {
    "cplex": {"node": {"mip_limits_nodes": 0}, "solution": {"mip_limits_solutions": 1}},
    "xpress": {"node": {"maxnode": 1}, "solution": {"maxmipsol": 1}},
}
SLOW = {
    "cplex": {"mip_strategy_variableselect": -1, "mip_limits_cutpasses": -1, "preprocessing_presolve": 0},
    "xpress": {"branchchoice": 1, "varselection": 1, "sbbest": 0, "cutstrategy": 0, "presolve": 0},
}


def vendor(name):
    return "cplex" if "cplex" in name else "xpress"


def options_given_to(name, path, base=object, **options):
    class Recorder(base):
        def __init__(self):
            pass

        def available(self, exception_flag=False):
            return True

        def set_instance(self, model):
            pass

        def solve(self, model, options, **keywords):
            path.write_text(json.dumps(options))
            raise RuntimeError("only a stand-in")

    with patch.dict(SolverFactory._cls), patch.dict(SolverFactory._doc):
        SolverFactory.register(name)(Recorder)
        with pytest.warns(DraculaWarning, match="only a stand-in"):
            solve(["aabaabaax"], solver=name, time_limit=PATIENCE, **PLAIN, **options)
    return json.loads(path.read_text())


@pytest.mark.parametrize(
    ("name", "base", "expected"),
    [
        *((name, object, CPLEX) for name in ("cplex", "cplex_direct", "cplex_persistent", "appsi_cplex")),
        *((name, object, XPRESS) for name in ("xpress", "xpress_direct_v2")),
        ("mine", CPLEXDirect, CPLEX),
    ],
)
def test_the_limit_and_the_gaps_go_under_the_solvers_own_names(name, base, expected, tmp_path):
    given = options_given_to(name, tmp_path / "options", base)

    assert 0 < given.pop("timelimit") < PATIENCE and given == expected


def test_the_users_own_options_win(tmp_path):
    own = {"timelimit": 1000, "mipgap": 0.5}

    given = options_given_to("cplex_direct", tmp_path / "options", solver_options=own)

    assert own.items() <= given.items() and "mip_tolerances_mipgap" not in given


@pytest.fixture(params=INTERFACES)
def name(request):
    if not is_available(request.param):
        pytest.skip(f"{request.param} is not installed")
    return request.param


@pytest.mark.parametrize("cuts", ["none", "all"])
def test_a_proof(name, cuts):
    result = solve(["aabaabaax"], solver=name, time_limit=PATIENCE, **(PLAIN | {"cuts": cuts}))

    assert (result.status, result.objective, result.warnings) == (Status.OPTIMAL, 9, ())


def test_it_stops_by_itself_at_the_time_limit(name):
    load_solver(name)

    result = solve(HARD, max_n=4, solver=name, time_limit=2, solver_options=SLOW[vendor(name)], **PLAIN)

    assert (result.status, result.warnings) == (Status.TIME_LIMIT, ())
    assert result.bound <= verify(result).objective


def test_its_other_limits_are_named(name):
    for limit, options in LIMITS[vendor(name)].items():
        with pytest.warns(DraculaWarning, match=f"stopped at its .*{limit}.* limit"):
            result = solve(HARD, max_n=4, solver=name, solver_options=options, time_limit=PATIENCE, **PLAIN)

        assert result.status is Status.FEASIBLE and result.objective == verify(result).objective
        assert limit != "node" or result.objective < 100  # the trivial one costs 103
