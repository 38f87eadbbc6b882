"""What a solver tells besides its answer: its log, its version and the duals of the tokens."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from dracula_milp import InputError, load, solve
from dracula_milp.cli.main import main
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_problem
from dracula_milp.solvers.duals import token_duals
from dracula_milp.solvers.log import begin_log
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.solvers.versions import solver_version

TEXTS = ["abcab", "", "aabaabaax", "abcab"]
LAST_WORDS = {
    "highs": "Solving report",
    "gurobi": "Best objective",
    "scip": "SCIP Status",
    "cbc": "Result - Optimal",
    "glpk": "INTEGER OPTIMAL",
}


def session_for(problem, **changes):
    tolerance = Tolerance(problem.scale, problem.program.n_variables)
    return Session(problem.program, replace(SolverSettings.of(problem.options, tolerance, math.inf), **changes))


def test_each_run_of_a_solver_adds_to_the_log(solver, tmp_path, capfd):
    problem, path = build_problem(TEXTS, Options(tokens="char", solver=solver)), tmp_path / "a log.txt"
    path.write_text("an older log")

    begin_log(str(path), solver)
    for interface in ("pyomo", "arrays" if solver == "highs" else "pyomo"):
        session_for(problem, log=str(path), interface=interface).branch(None, True, lambda _: None)

    assert path.read_text().count(LAST_WORDS[solver]) == 2 and "older" not in path.read_text()
    assert capfd.readouterr() == ("", "")


def test_the_command_writes_the_log_and_saves_the_solvers_version(solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text("aabaabaax")
    command = f"solve in.txt --tokens char --method exact --no-start --cuts none --solver {solver} -o out.json".split()

    assert main([*command, "--solver-log", "in.txt"]) == 2
    assert main([*command, "--solver-log", "solver.log"]) == 0

    assert LAST_WORDS[solver] in (tmp_path / "solver.log").read_text()
    assert load("out.json").solver_version == solver_version(solver)


def test_relax_gives_each_documents_duals_in_the_users_order():
    # Nothing repeats but "z", so any other token costs its entry and its pointer.
    duals = solve(["z z", "", "b a", "z z"], method="relax", max_n=1, tau=2).token_duals

    assert [len(each) for each in duals] == [2, 0, 2, 2]
    assert duals[2].tolist() == pytest.approx([4, 4]) and duals[0].tolist() == duals[3].tolist()
    assert 2 * duals[0].sum() == pytest.approx(4 + 3)


def test_a_log_that_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cannot write the solver's log.*No such file"):
        begin_log(str(tmp_path / "missing" / "log"), "highs")


def test_each_solver_has_a_version(solver):
    assert re.fullmatch(r"\d+(\.\d+)+|devel|[Tt]runk", solver_version(solver))
    assert solver_version("another") is None


@pytest.mark.parametrize("form", ["cover", "flow"])
def test_the_duals_of_the_rows_prove_the_relaxations_value(solver, form):
    options = Options.from_keywords(tokens="char", solver=solver, form=form, lam=0.5, max_n=3)
    problem = build_problem(TEXTS, options)
    program = problem.program
    for interface in ("pyomo", "arrays")[: 1 + (solver == "highs")]:
        session = session_for(problem, interface=interface)
        session.wants_row_duals = True
        answer = session.relax()
        if solver == "scip":
            assert answer.row_duals is None
            return

        # The Lagrangian of the cover rows, minimised over all that is left: 0 <= w <= t <= 1.
        y = answer.row_duals
        reduced = program.cost - [y[r : r + n].sum() for r, n in zip(program.row, program.length, strict=True)]
        gains = np.minimum(reduced, 0)
        entries = (
            program.entry_cost + program.per_entry(program.row_entry, y) + program.per_entry(program.source, gains)
        )
        duals = token_duals(problem.documents, y)
        value = sum(map(np.sum, duals)) + gains[program.source < 0].sum() + np.minimum(entries, 0).sum()
        assert y.min() > -1e-6 and value == pytest.approx(answer.objective, abs=1e-5)
        assert list(map(len, duals)) == list(map(len, TEXTS))
