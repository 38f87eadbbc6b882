"""Each solver behind the Pyomo backend, called directly."""

import random
from dataclasses import replace

import numpy as np
import pytest

from dracula_milp import InputError
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.listed_cover import select
from dracula_milp.problem.matrix import Rows, sparse
from dracula_milp.solvers.interface import Ending, Request
from dracula_milp.solvers.pyomo_backend import PyomoBackend
from dracula_milp.solvers.registry import is_available

SMALL = build_problem(["aabaabaax"], Options(tokens="char"))
HARD = build_problem(["".join(random.Random(1).choices("abc", k=100))], Options(tokens="char", max_n=4))
ONE_NODE = {
    "highs": {"mip_max_nodes": 0},
    "gurobi": {"NodeLimit": 0, "Heuristics": 0, "Cuts": 0},
    "scip": {"limits/nodes": 0},
    "cbc": {"maxNodes": 0, "heuristicsOnOff": "off", "cuts": "off"},
}


def ignore(answer):
    pass


def at_least(program, counts):
    """A row per count: at least so many entries. An empty row for None."""
    full = np.array([k for k, count in enumerate(counts) if count is not None])
    terms = (np.repeat(full, program.n_entries), np.tile(np.arange(program.n_entries), len(full)), 1)
    lower = np.array([count or 0 for count in counts], float)
    return Rows("many", sparse((len(counts), len(program.objective)), terms), lower, np.full(len(counts), np.inf))


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_cuts_come_and_go_between_solves(solver, form, capfd):
    program = SMALL.program
    backend = PyomoBackend(program, form, solver)

    plain = backend.relax(Request())
    backend.add_cuts(at_least(program, [1, None, 8]))
    tight = backend.relax(Request(seconds=600, threads=1))
    backend.keep_cuts(np.array([True, True, False]))
    binary = backend.branch(Request(seed=3, threads=2), None, True, ignore)
    again = backend.relax(Request())

    assert [answer.ending for answer in (plain, tight, binary, again)] == [Ending.FINISHED] * 4
    assert [plain.objective, binary.objective, again.objective] == pytest.approx([48 / 7, 9, 48 / 7])
    assert tight.objective > 9 and tight.point[: program.n_entries].sum() == pytest.approx(8)
    assert tight.cut_duals is None if solver == "scip" else (abs(tight.cut_duals) > 1e-9).tolist() == [0, 0, 1]
    assert binary.bound == pytest.approx(9) and binary.nodes >= 0 and plain.bound is None
    assert program.violation(binary.point) < 1e-6 and program.objective @ binary.point == pytest.approx(9)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_a_persistent_solver_restarts_from_its_basis(solver):
    if not is_available(solver):
        pytest.skip(f"{solver} is not installed")
    backend = PyomoBackend(HARD.program, "cover", solver)
    no_steps = Request(options={"simplex_iteration_limit": 1} if solver == "highs" else {"IterationLimit": 1})

    cold = backend.relax(no_steps)
    first = backend.relax(Request())
    backend.add_cuts(at_least(HARD.program, [1]))

    assert (cold.ending, cold.objective) == (Ending.LIMIT, None)
    assert backend.relax(no_steps).objective == pytest.approx(first.objective)


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_the_start_reaches_the_solver(solver, form):
    if solver not in ONE_NODE:
        pytest.skip("GLPK takes no start")
    start = select(HARD, HARD.candidates.length <= 2)
    request = Request(options=ONE_NODE[solver])

    cold = PyomoBackend(HARD.program, form, solver).branch(request, None, False, ignore)
    warm = PyomoBackend(HARD.program, form, solver).branch(request, start.point, False, ignore)

    assert cold.ending is warm.ending is Ending.LIMIT
    assert warm.objective <= start.cost + 1e-6
    assert cold.point is None or cold.objective != pytest.approx(warm.objective)


def test_a_gap_ends_the_search_with_a_true_bound(solver):
    reports = []
    answer = PyomoBackend(HARD.program, "cover", solver).branch(Request(relative_gap=0.9), None, False, reports.append)

    assert answer.ending is Ending.FINISHED
    assert 0.1 * answer.objective <= answer.bound < answer.objective - 1
    points = [report for report in reports if report.point is not None]
    assert bool(points) == (solver in ("highs", "gurobi", "scip"))
    assert all(HARD.program.objective @ report.point == pytest.approx(report.objective) for report in points)


def test_reduced_programs(solver):
    program, none = SMALL.program, np.zeros(0, np.int64)
    no_t = program.part(none, np.array([0]))
    no_rows = replace(program.part(np.arange(3), none), entry_cost=np.array([-1.0, 2, 4]), forced=np.arange(3) == 1)
    free = replace(program, cost=0 * program.cost, forced=np.arange(program.n_entries) == 2)
    bare = program.part(none, np.array([0]), usable=program.row > 0)

    def branch(part):
        return PyomoBackend(part, "cover", solver).branch(Request(), None, False, ignore)

    assert [(branch(part).objective, branch(part).bound) for part in (no_t, no_rows)] == [(3, 3), (1, 1)]
    assert (branch(free).objective, branch(free).point[2]) == (0, 1)
    assert branch(bare).ending is Ending.INFEASIBLE


def test_an_infeasible_program_is_called_so(solver):
    backend = PyomoBackend(SMALL.program, "cover", solver)
    backend.add_cuts(at_least(SMALL.program, [100]))

    assert backend.relax(Request()).ending is backend.branch(Request(), None, True, ignore).ending is Ending.INFEASIBLE


def test_the_largest_settings_are_accepted(solver):
    request = Request(seconds=1e299, relative_gap=1.0, seed=2**31 - 1, threads=65 if solver == "scip" else 2)

    assert PyomoBackend(SMALL.program, "cover", solver).branch(request, None, True, ignore).ending is Ending.FINISHED


def test_a_misspelt_option_is_refused(solver, capfd):
    backend = PyomoBackend(SMALL.program, "cover", solver)

    with pytest.raises(InputError, match=f"{solver} refuses a --solver-option.*nonsense"):
        backend.relax(Request(options={"nonsense": 1}))
    assert capfd.readouterr() == ("", "")
