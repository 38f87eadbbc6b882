"""Finding solvers, and saying what to do about those that are missing."""

import json
import subprocess
import sys

import pytest

from dracula_milp import InputError, solve
from dracula_milp.cli.main import main
from dracula_milp.solvers.registry import check_solver, is_available


def listed(capsys):
    assert main(["solvers", "--json"]) == 0
    return {report["name"]: report for report in json.loads(capsys.readouterr().out)}


def test_checking_highs_loads_no_pyomo():
    code = "import sys, dracula_milp.solvers.registry as r; r.check_solver('highs'); sys.exit('pyomo' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_list_agrees_with_what_is_installed(capsys):
    reports = listed(capsys)

    assert list(reports) == ["highs", "gurobi", "scip", "cbc", "glpk"]
    for name, report in reports.items():
        assert report["usable"] == is_available(name) == (report["version"] is not None)


def test_missing_solvers_come_with_a_remedy(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "pyscipopt", None)

    with pytest.raises(InputError, match=r"cbc is not installed.*coinor-cbc"):
        solve(["a b a b"], solver="cbc")
    with pytest.raises(InputError, match=r"scip is not installed.*pip install"):
        check_solver("scip")
    assert main(["solvers"]) == 0
    assert "glpk-utils" in capsys.readouterr().out


def test_a_broken_program_is_not_listed_as_usable(monkeypatch, tmp_path, capsys):
    (tmp_path / "cbc").write_text("#!/bin/sh\necho missing library\nexit 127\n")
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))

    report = listed(capsys)["cbc"]

    assert not report["usable"] and "missing library" in report["note"]


@pytest.mark.parametrize(("name", "message"), [("HiGHS", "did you mean highs"), ("true", "unknown solver 'true'")])
def test_an_unknown_name_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        check_solver(name)


def test_a_solver_that_pyomo_knows_but_cannot_run(monkeypatch, tmp_path, capfd):
    monkeypatch.setenv("PATH", str(tmp_path))

    with pytest.raises(InputError, match=r"Pyomo knows the solver asl:.* but cannot run it"):
        check_solver("asl:no-such-program")
    assert capfd.readouterr() == ("", "")


def test_a_model_past_gurobis_pip_licence_is_refused(capsys):
    if "pip licence" not in (listed(capsys)["gurobi"]["note"] or ""):
        pytest.skip("needs Gurobi with its pip licence")

    with pytest.raises(InputError, match=r"allows 2,000 variables.*--solver highs"):
        solve(["ab" * 300], tokens="char", solver="gurobi", method="relax")
