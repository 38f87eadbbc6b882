"""Solvers that hang, die or lie. The user still gets a verified compression, a warning, and no false claim."""

import os
import shutil
import signal
import time
from functools import partial
from types import SimpleNamespace

import highspy
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from dracula_milp import DraculaWarning, Status, solve, verify
from dracula_milp.methods.solve import solve_with
from dracula_milp.run.tuning import Tuning
from processes import has_ended, load_solver, wait_for

TEXT, OPTIMUM = "aabaabaax", 9
WAYS = {
    "as it stands": {"method": "exact", "cuts": "none", "no_start": True},
    "with rounds": {"method": "exact", "cuts": "all", "no_start": True},
    "relax": {"method": "relax"},
}
PROGRAMS = {"cbc": "cbc", "glpk": "glpsol"}


def survives(solver, warning, **options):
    with pytest.warns(DraculaWarning, match=warning):
        result = solve_with(Tuning(grace_seconds=0.2), [TEXT], tokens="char", solver=solver, **options)

    assert verify(result).objective == result.objective >= OPTIMUM
    assert result.compression.decode() == [list(TEXT)]
    assert result.bound is None or result.bound <= OPTIMUM
    assert result.status is not Status.OPTIMAL or result.certified_bound == OPTIMUM
    return result


@pytest.fixture
def fake_program(tmp_path, monkeypatch):
    """Put a shell script on the PATH in a solver's place. It tells its version, and then does as it is told."""

    def install(solver, script):
        path = tmp_path / PROGRAMS[solver]
        path.write_text(f'#!/bin/sh\n[ $# -lt 4 ] && echo "Version: 5.0.0" && exit 0\n{script}\n')
        path.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


@pytest.fixture
def fake_solver():
    """Register HiGHS with Pyomo under another name, with a function that tampers with its results."""

    def register(tamper):
        @SolverFactory.register("fake")
        class Fake(Highs):
            def solve(self, model, **keywords):
                results = super().solve(model, **keywords)
                tamper(results)
                return results

        return "fake"

    yield register
    SolverFactory.unregister("fake")


@pytest.mark.parametrize("solver", PROGRAMS)
@pytest.mark.parametrize(
    ("script", "warning"),
    [
        ("kill -SEGV $$", "ended by SIGSEGV"),
        ("kill -KILL $$", "want of memory"),
        ("echo std::bad_alloc; exit 3", "exit status 3.*bad_alloc"),
        ("echo gibberish", "failed"),
    ],
)
def test_a_program_that_dies(fake_program, solver, script, warning):
    fake_program(solver, script)

    assert survives(solver, warning, **WAYS["as it stands"]).status is Status.FEASIBLE


@pytest.mark.parametrize("solver", PROGRAMS)
def test_a_program_that_overruns_is_killed_with_its_children(fake_program, tmp_path, solver):
    fake_program(solver, f"trap '' TERM INT\nsleep 600 &\necho $$ $! > {tmp_path}/pids\nwait")
    load_solver(solver)

    result = survives(solver, "overran the time limit", time_limit=1, **WAYS["as it stands"])

    assert result.status is Status.TIME_LIMIT
    for pid in map(int, (tmp_path / "pids").read_text().split()):
        wait_for(partial(has_ended, pid))


@pytest.mark.skipif(shutil.which("cbc") is None, reason="needs cbc")
@pytest.mark.parametrize(
    ("in_log", "in_solution", "warning"),
    [
        ("", "1s/value .*/value 8/", "claimed a cost of 8"),
        ("", "s/^\\( *[0-9]* x[0-9]* *\\)1 /\\10 /", "infeasible point"),
        ("s/^Result.*/Lower bound: 10.500/", "1s/Optimal/Stopped on time/", "claimed a bound of 10.4"),
    ],
)
def test_cbc_with_its_output_altered(fake_program, in_log, in_solution, warning):
    real = shutil.which("cbc")
    fake_program("cbc", f"{real} \"$@\" | sed '{in_log}'\nfor last; do :; done\nsed -i '{in_solution}' \"$last\"")

    survives("cbc", warning, **WAYS["as it stands"])


def set_point(results, value):
    values = results.solution_loader.get_vars()
    for variable in values:
        values[variable] = value(values[variable])
    results.solution_loader = SimpleNamespace(get_vars=lambda: values, get_duals=results.solution_loader.get_duals)


def fractional(results):
    """Midway between the solver's point and all ones, which is feasible too."""
    set_point(results, lambda x: (x + 1) / 2)
    results.incumbent_objective = None


def out_of_memory(results):
    bytearray(2**60)


def nothing(results):
    results.solution_status = SolutionStatus.noSolution


LIES = {
    "infeasible point": lambda results: set_point(results, lambda x: 0.0),
    "infeasible point|failed": lambda results: set_point(results, lambda x: float("nan")),
    "claimed a cost": lambda results: setattr(results, "incumbent_objective", results.incumbent_objective + 5),
    "called the model infeasible": lambda results: setattr(
        results, "termination_condition", TerminationCondition.provenInfeasible
    ),
    "status 'error'": lambda results: setattr(results, "termination_condition", TerminationCondition.error),
    "no solution": nothing,
    "out of memory": out_of_memory,
}
DEATHS = {
    "SIGKILL": lambda results: os.kill(os.getpid(), signal.SIGKILL),
    "exit status 7": lambda results: os._exit(7),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("warning", LIES)
def test_a_solver_that_fails_or_lies(fake_solver, warning, way):
    assert survives(fake_solver(LIES[warning]), warning, **WAYS[way]).lp_objective is None


@pytest.mark.parametrize(("warning", "way"), [("SIGKILL", "with rounds"), ("exit status 7", "relax")])
def test_a_solver_that_takes_its_process_down(fake_solver, warning, way):
    assert survives(fake_solver(DEATHS[warning]), warning, **WAYS[way]).lp_objective is None


def test_a_fractional_point_is_no_solution(fake_solver):
    survives(fake_solver(fractional), "fractional point", **WAYS["as it stands"])


def test_a_bound_above_the_solvers_own_point_is_discarded(fake_solver):
    name = fake_solver(lambda results: setattr(results, "objective_bound", 11.0))

    assert survives(name, "bound is discarded", **WAYS["as it stands"]).objective == OPTIMUM


def test_a_bound_above_a_verified_cost_is_discarded(fake_solver):
    def calls_all_ones_optimal(results):
        set_point(results, lambda x: 1.0)
        results.incumbent_objective, results.objective_bound = None, 30.0

    survives(fake_solver(calls_all_ones_optimal), "above a verified cost", **WAYS["as it stands"])


def test_a_solver_that_reports_no_bound_proves_nothing(fake_solver):
    name = fake_solver(lambda results: setattr(results, "objective_bound", None))

    result = solve([TEXT], tokens="char", solver=name, **WAYS["as it stands"])

    assert (result.status, result.objective) == (Status.FEASIBLE, OPTIMUM)


def test_an_embedded_solver_that_hangs(fake_solver):
    name = fake_solver(lambda results: time.sleep(600))
    load_solver(name)

    assert survives(name, "overran", time_limit=0.5, **WAYS["relax"]).status is Status.TIME_LIMIT


def test_highs_may_have_run_with_threads_in_the_users_own_process():
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 4)
    highs.minimize(highs.addBinary())
    try:
        result = solve([TEXT], tokens="char", **WAYS["as it stands"])
    finally:
        highspy.Highs.resetGlobalScheduler(True)

    assert (result.status, result.warnings) == (Status.OPTIMAL, ())
