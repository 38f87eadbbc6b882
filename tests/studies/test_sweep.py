import json
import math
import os
import signal
import sys

import pytest

from dracula_milp import Costs, DraculaWarning, InputError, solve
from dracula_milp.cli.main import main
from dracula_milp.report.profile import performance_ratios
from dracula_milp.report.sweep_plot import plot_sweep
from dracula_milp.studies.sweep import sweep
from oracle import Case
from sweeps import FLAGS, QUICK, TEXTS, run, table


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text("\n".join(TEXTS))
    return tmp_path


def test_every_combination_reaches_the_brute_force_optimum(tmp_path):
    rows, _ = run({"lam": [0.5, 2], "shallow": [False, True]}, tmp_path / "t.csv")
    cells = [(0.5, False), (0.5, True), (2, False), (2, True)]
    assert [(row["lam"], row["shallow"]) for row in rows] == cells
    optima = [Case(TEXTS, max_n=3, lam=lam, shallow=shallow).optimum() for lam, shallow in cells]
    assert [row["objective"] for row in rows] == optima
    assert [float(row["objective"]) for row in table(tmp_path / "t.csv")] == optima


def test_a_row_has_its_settings_and_the_keys_of_solve():
    (row,), _ = run({}, gap=0.25)
    expected = solve(TEXTS, gap=0.25, threads=1, **QUICK).to_dict()
    assert {key: row[key] for key in expected} == expected | {key: row[key] for key in expected if "seconds" in key}
    assert (row["gap_limit"], row["threads"], row["min_count"], row["solver"]) == (0.25, 1, 2, "highs")


def test_a_second_run_does_only_what_is_missing(tmp_path):
    first, _ = run({"lam": [1, 2, 2.0]}, tmp_path / "t.csv", forced=["aa"], solver_options={"presolve": "on"})
    same = {"forced": [["a", "a"]], "solver_options": {"presolve": "on"}, "min_count": 2, "threads": 1}
    rows, solved = run({"lam": [3, 2, 1.0]}, tmp_path / "t.csv", **same)
    assert [row["lam"] for row in solved] == [3]
    assert rows[:0:-1] == first
    assert [row["lam"] for row in table(tmp_path / "t.csv")] == ["3.0", "2.0", "1.0"]
    assert len(run({"lam": [1]}, tmp_path / "t.csv", tau=1, **same)[1]) == 1


def test_a_table_that_went_through_a_spreadsheet_still_resumes(tmp_path):
    path = tmp_path / "t.csv"
    run({"lam": [1, 2]}, path)
    header, row, _ = path.read_text().replace(".0,", ",").replace("False", "FALSE").splitlines()
    path.write_text(f"\ufeff{header},note\n{row},mine\n", "utf-8")
    assert [row["lam"] for row in run({"lam": [1, 2]}, path)[1]] == [2]
    assert [row["note"] for row in table(path)] == ["mine", ""]


def test_a_changed_corpus_is_solved_again(tmp_path):
    run({"lam": [1]}, tmp_path / "t.csv")
    with pytest.warns(DraculaWarning, match="different corpus"):
        _, solved = run({"lam": [1]}, tmp_path / "t.csv", ["aabaabaay", "baab"])
    assert len(solved) == 1
    assert len({row["corpus"] for row in table(tmp_path / "t.csv")}) == 2


def test_a_failed_cell_is_recorded_and_tried_again(tmp_path):
    for expected in (["=cmd()", "highs"], ["=cmd()"]):
        rows, solved = run({"solver": ["=cmd()", "highs"]}, tmp_path / "t.csv")
        assert [row["solver"] for row in solved] == expected
        assert [row["status"] for row in rows] == ["failed", "optimal"]
        assert [row["solver"] for row in table(tmp_path / "t.csv")] == ["'=cmd()", "highs"]
    assert "works with HiGHS only" in table(tmp_path / "t.csv")[0]["error"]
    assert rows[0].keys() == rows[1].keys()


def test_ctrl_c_keeps_the_finished_rows(tmp_path):
    def interrupt(*_):
        os.kill(os.getpid(), signal.SIGINT)

    rows = sweep(TEXTS, {"lam": [1, 2, 3]}, output=tmp_path / "t.csv", progress=interrupt, **QUICK)
    assert [row["status"] for row in rows] == ["optimal", "interrupted", "interrupted"]
    assert len(table(tmp_path / "t.csv")) == 1
    assert [row["lam"] for row in run({"lam": [1, 2, 3]}, tmp_path / "t.csv")[1]] == [2, 3]


@pytest.mark.parametrize(
    ("grid", "options", "cause"),
    [
        ({"lamb": [1]}, {}, "did you mean lam"),
        ({"lam": [1, -1]}, {}, "--lam must be"),
        ({"solver": "highs"}, {}, "needs a list"),
        ({"lam": []}, {}, "needs a list"),
        ({"lam": [1]}, {"lam": 2}, "both in the grid"),
        ({}, {"costs": Costs()}, "cannot record"),
        ({"lam": range(400), "tau": range(400)}, {}, "160,000 cells"),
        ({}, {"workers": 2, "scheduler": "127.0.0.1:1"}, "leave it out"),
    ],
)
def test_a_bad_grid_is_refused(grid, options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(TEXTS, grid, **options)


def test_the_command_sweeps_tokens_and_switches(folder, capsys):
    arguments = ["sweep", "in.txt", *FLAGS, "--tokens", "word", "--both", "shallow", "--workers", "1", "-o", "t.csv"]
    assert main([*arguments, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    cells = [("char", False, 13), ("char", True, 13), ("word", False, 2), ("word", True, 2)]
    assert [(row["tokens"], row["shallow"], row["n_tokens"]) for row in rows] == cells
    before = (folder / "t.csv").read_bytes()
    assert main(arguments) == 0
    output = capsys.readouterr()
    assert (output.out.count("optimal"), output.err.count("optimal")) == (4, 0)
    assert (folder / "t.csv").read_bytes() == before


def test_the_command_fails_if_a_cell_does(folder, capsys):
    assert main(["sweep", "in.txt", *FLAGS, "--solver", "x,highs", "--workers", "1", "--quiet", "-o", "t.csv"]) == 1
    assert capsys.readouterr().err.splitlines()[1:] == ["error: 1 of 2 cells failed"]
    assert len(table("t.csv")) == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--lam", "1,,2"], "'' is not a number"),
        (["--cuts", "none,some"], "'some' is not one of"),
        (["--solver-log", "log"], "--save-to DIR keeps"),
        (["in.txt", "--each"], "given twice"),
        (["--workers", "0"], "--workers must be"),
        (["--scheduler", "no address"], "must be an address"),
        (["--plot", "p.doc"], "must end in"),
        (["-o", "in.txt"], "also an input"),
        (["-o", "other.csv"], "not a sweep's table"),
    ],
)
def test_the_command_refuses_in_one_line(folder, capsys, arguments, cause):
    (folder / "other.csv").write_text("a,b\n")
    assert main(["sweep", "in.txt", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert (folder / "other.csv").read_text() == "a,b\n"


def test_without_dask_one_worker_runs_and_more_name_the_extra(folder, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "dask.distributed", None)
    assert main(["sweep", "in.txt", *FLAGS, "--lam", "1,2"]) == 0
    assert main(["sweep", "in.txt", *FLAGS, "--workers", "2"]) == 2
    assert ".[dask]" in capsys.readouterr().err


@pytest.fixture(scope="module")
def timed():
    """Rows for two solvers on three problems, with made-up times. None is a run that hit its limit."""
    (row,), _ = run({})
    times = {"highs": [1.0, 4.0, None], "_$x^{$": [3.0, 2.0, 5.0]}
    limit = {"status": "time_limit", "gap": 0.1, "seconds": 0.5}
    return [
        row | {"solver": solver, "lam": lam} | ({"seconds": seconds} if seconds else limit)
        for solver, own in times.items()
        for lam, seconds in enumerate(own)
    ]


def test_the_profile_counts_only_solved_runs(timed):
    assert performance_ratios(timed, "solver") == {"highs": [1, 2, math.inf], "_$x^{$": [1, 1, 3]}


def test_the_plot_draws_the_rows_and_keeps_names_as_text(timed, tmp_path):
    pytest.importorskip("matplotlib")
    _, _, time, profile = plot_sweep(timed, tmp_path / "p.png").axes
    assert [list(line.get_ydata()) for line in time.lines] == [[1, 4, 0.5], [3, 2, 5]]
    assert [line.get_ydata()[-1] for line in profile.lines] == pytest.approx([200 / 3, 100])
    assert len(profile.get_legend().get_texts()) == 2
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
