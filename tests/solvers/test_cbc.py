"""CBC with any log: 2.10's, the development line's, or none."""

import os
import random
import shutil

import pytest

from dracula_milp import Status, solve, verify
from dracula_milp.solvers.adapter import Job
from dracula_milp.solvers.cbc import Cbc
from dracula_milp.solvers.executable import Transcript
from dracula_milp.solvers.interface import Request
from processes import PATIENCE

PLAIN = {"tokens": "char", "solver": "cbc", "no_start": True, "time_limit": PATIENCE}
needs_cbc = pytest.mark.skipif(shutil.which("cbc") is None, reason="needs cbc")


@pytest.fixture(params=["log=0", "a strange log"])
def unreadable(request, tmp_path, monkeypatch):
    """Options that leave CBC with no log to read."""
    if request.param == "log=0":
        return {"log": 0}
    program = tmp_path / "cbc"
    program.write_text(f'#!/bin/sh\n{shutil.which("cbc")} "$@" >/dev/null\necho "✔ Done"\necho "Objective value: ?"\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return {}


@needs_cbc
def test_a_finished_solve_needs_no_log(unreadable):
    relaxed = solve(["aabaabaax"], method="relax", cuts="none", solver_options=unreadable, **PLAIN)
    result = solve(["aabaabaax"], method="exact", cuts="none", solver_options=unreadable, **PLAIN)

    assert relaxed.lp_objective == pytest.approx(
        solve(["aabaabaax"], tokens="char", method="relax", cuts="none").lp_objective
    )
    assert (result.status, result.objective, result.warnings) == (Status.OPTIMAL, 9, ())


@needs_cbc
@pytest.mark.filterwarnings("ignore:the solver cbc stopped at its")
@pytest.mark.parametrize("early", [{"maxSolutions": 1}, {"ratio": 0.9}])
def test_an_early_stop_with_no_log_loses_only_the_bound(unreadable, early):
    text = "".join(random.Random(1).choices("abc", k=100))

    result = solve([text], method="exact", cuts="none", max_n=4, solver_options=unreadable | early, **PLAIN)

    assert result.status is Status.FEASIBLE and result.bound == result.certified_bound
    assert verify(result).objective == result.objective < 80


@pytest.mark.parametrize(
    ("verdict", "log", "gap", "lowest", "highest"),
    [
        ("Stopped on time", "Lower bound:   1234566.500", 0, 1234566.499, 1234566.4995),
        ("Stopped on time", "Lower bound:   1.23457e+06", 0, 1234560, 1234565),
        ("Stopped on time", "Lower bound:   123457", 0, 123456, 123456.5),
        # The development line prints the cost as its bound when the gap is met.
        ("Optimal (within gap tolerance)", "Obj: 2e+06  Bound: 2e+06\nLower bound: 1.6e+06", 0.3, 1599990, 1599995),
        ("Optimal", "", 0.25, 1.5e6, 1.5e6),
    ],
)
def test_a_bound_allows_for_rounding_and_gaps(verdict, log, gap, lowest, highest):
    job, transcript = (
        Job(Request(relative_gap=gap), 0.0, integer=True),
        Transcript(log, verdict, False, None, 2e6, None),
    )

    assert lowest <= Cbc.__new__(Cbc).interpret(job, transcript).bound <= highest
