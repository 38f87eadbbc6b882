"""Sweeps over several instances and over the rules, the files that they keep, and their plots."""

import json
import math
import os
import shutil
from pathlib import Path

import pytest

from dracula_milp import DraculaWarning, InputError, load, plot_progress, plot_sweep, solve, sweep, verify
from dracula_milp.cli.main import main
from dracula_milp.report.profile import performance_ratios
from dracula_milp.solvers.worker import pool
from dracula_milp.studies import cell_solver
from oracle import Case
from released_files import FOLDERS
from sweeps import FLAGS, QUICK, TEXTS, run, table

CORPORA = {"1": TEXTS, "../$b": ["abcabc", "cab"]}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a/in.txt": "abab abc\nabab", "b/in.txt": "aabaab", "c.txt": "aabaab"}.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    return tmp_path


def command(capsys, *arguments):
    assert main(["sweep", *arguments, "--workers", "1", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_each_instance_gets_the_whole_grid_and_is_a_problem_of_the_profile(tmp_path):
    rows, _ = run({"form": ["cover", "flow"]}, tmp_path / "t.csv", CORPORA)

    optima = [(name, Case(texts, max_n=3).optimum()) for name, texts in CORPORA.items() for _ in range(2)]
    assert [(row["instance"], row["objective"]) for row in rows] == optima
    assert next(iter(table(tmp_path / "t.csv")[0])) == "instance"
    assert [len(ratios) for ratios in performance_ratios(rows, "form").values()] == [2, 2]
    assert run({"form": ["cover", "flow"]}, tmp_path / "t.csv", CORPORA) == (rows, [])


def test_a_row_is_reused_under_a_new_name_or_none(tmp_path):
    path = tmp_path / "t.csv"
    run({}, path)

    for documents in ({"old": TEXTS}, {"new": TEXTS}, TEXTS):
        assert run({}, path, documents)[1] == []
    assert [row["instance"] for row in table(path)] == ["old", "new"]


def test_the_command_names_instances_apart_even_if_their_text_is_the_same(folder, capsys):
    rows = command(capsys, "a/in.txt", "b/in.txt", "c.txt", "--each", *FLAGS, "-o", "t.csv")

    assert [(row["instance"], row["n_tokens"]) for row in rows] == [("a/in.txt", 12), ("b/in.txt", 6), ("c.txt", 6)]
    assert len(table("t.csv")) == 3


@pytest.mark.parametrize(
    ("documents", "options", "cause"),
    [
        ({}, {}, "expected names"),
        ({1: TEXTS}, {}, "must be some text"),
        ({"a": TEXTS, "b": "one text"}, {}, "instance 'b': expected a list"),
        (TEXTS, {"solver_log": "log"}, "--save-to DIR keeps a log"),
        (TEXTS, {"save_to": __file__}, "is not a folder"),
    ],
)
def test_bad_instances_and_files_are_refused(documents, options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(documents, {}, **options)


def test_the_rules_are_axes():
    grid = {"no_overlap": [False, True], "free_tokens": [False, True], "max_entries": [None, 3, 4]}
    rows, _ = run(grid, tau=1)

    cases = [Case(TEXTS, max_n=3, tau=1, **{name: row[name] for name in grid}) for row in rows]
    assert len(rows) == 12 and [row["objective"] for row in rows] == [case.optimum() for case in cases]


def test_presets_and_documents_are_axes_and_a_flag_overrides_a_preset(folder, capsys):
    flags = ["a/in.txt", "--tokens", "char", "--method", "exact", "--tau", "2", "-o", "t.csv"]
    grammar, vocabulary = command(capsys, *flags, "--preset", "grammar,vocabulary")
    lines, words, file = command(capsys, *flags, "--preset", "grammar", "--docs", "line,word,file")

    ruled, split = {"tau": 2, "no_overlap": True, "free_tokens": True}, ["abab", "abc", "abab"]
    assert grammar["objective"] == Case(["abab abc", "abab"], **ruled).optimum()
    assert vocabulary["objective"] == Case(split, shallow=True, lam=0, **ruled).optimum()
    assert words["objective"] == Case(split, **ruled).optimum()
    assert [(row["docs"], row["n_documents"]) for row in (lines, words, file)] == [
        ("line", 2),
        ("word", 3),
        ("file", 1),
    ]
    assert (lines["seconds"], lines["grammar_size"]) == (grammar["seconds"], grammar["grammar_size"])  # it is reused
    texts, grid = ["abab abc", "abab"], {"max_entries": [3, 4]}
    assert [row["pieces_per_word"] for row in sweep(texts, grid, preset="vocabulary")] == [11 / 3, 5 / 3]


def test_each_cell_keeps_its_result_and_its_log(solver, tmp_path):
    rows, _ = run({}, tmp_path / "t.csv", CORPORA, save_to=tmp_path / "kept", solver=solver, interface="auto")

    assert len(os.listdir(tmp_path / "kept")) == 4
    for row in rows:
        assert verify(load(row["result_file"])).objective == row["objective"]
        assert len(Path(row["log_file"]).read_text().splitlines()) > 3
        assert 0 < row["solver_seconds"] <= row["seconds"]


def test_reused_rows_without_files_are_named(tmp_path):
    run({"lam": [1]}, tmp_path / "t.csv")
    with pytest.warns(DraculaWarning, match="holds 1 of the cells with no saved result"):
        rows, _ = run({"lam": [1, 2]}, tmp_path / "t.csv", save_to=tmp_path / "kept")

    assert [row["result_file"] is None for row in rows] == [True, False]


def test_the_worker_has_loaded_before_the_first_cell_begins(monkeypatch):
    def watched(*arguments, **options):
        ready.append([worker.is_free(0) and "dracula_milp.jobs.exact" in worker.preloaded for worker in pool._idle])
        return solve(*arguments, **options)

    ready = []
    pool.end_all()
    monkeypatch.setattr(cell_solver, "solve", watched)
    run({})

    assert ready == [[True]]


def test_a_comparison_of_solvers_that_never_ran_is_warned_of(tmp_path):
    pytest.importorskip("pyscipopt")
    grid = {"solver": ["highs", "scip"], "no_start": [False, True]}
    for _ in range(2):  # solved, and then reused
        with pytest.warns(DraculaWarning, match="2 of the 4 cells"):
            sweep(["a b a b"], grid, method="exact", output=tmp_path / "t.csv")


def test_a_table_is_plotted_as_its_rows_are(tmp_path):
    pytest.importorskip("matplotlib")
    rows, _ = run({"form": ["cover", "flow"]}, tmp_path / "t.csv", CORPORA)

    def drawn(figure):
        return [[line.get_xydata().tolist() for line in panel.lines] for panel in figure.axes]

    figure = plot_sweep(tmp_path / "t.csv", tmp_path / "p.png")
    assert drawn(figure) == drawn(plot_sweep(rows))
    assert list(figure.axes[0].lines[0].get_ydata()) == [row["objective"] / row["n_tokens"] for row in rows[::2]]
    assert len(plot_sweep(shutil.copy(FOLDERS[1] / "sweep.csv", tmp_path)).axes) >= 3
    (tmp_path / "t.csv").write_text((tmp_path / "t.csv").read_text().replace("optimal,", "optimal,about "))
    for bad, cause in ((tmp_path / "t.csv", "no number"), (__file__, "CSV|cells"), ([{"objective": 1}], "rows of")):
        with pytest.raises(InputError, match=cause):
            plot_sweep(bad)


def test_progress_is_plotted_from_results_files_or_a_table(folder):
    pytest.importorskip("matplotlib")
    rows, _ = run({"form": ["cover", "flow"]}, "t.csv", CORPORA, save_to="kept")
    results = [load(row["result_file"]) for row in rows]

    for given in ("t.csv", rows, results, [row["result_file"] for row in rows]):
        figure = plot_progress(given)
        costs = [list(line.get_ydata()) for panel in figure.axes for line in panel.lines[::2]]
        assert costs == [[*(moment.objective for moment in r.history), r.objective] for r in results]
        assert [text.get_text() for text in figure.legends[0].texts] == ["form cover", "form flow"]
    (bound,) = plot_progress({"_mine": solve(TEXTS, **QUICK)}, "p.svg").axes[0].lines[1::2]
    assert math.isnan(bound.get_ydata()[0]) and bound.get_ydata()[-1] == rows[0]["bound"]
    for arguments in (["t.csv"], ["t.csv", "--progress"], [rows[0]["result_file"], rows[1]["result_file"]]):
        assert main(["plot", *arguments, "-o", "p.svg"]) == 0
        assert ("over time" in Path("p.svg").read_text()) == (len(arguments) == 2)
    with pytest.raises(InputError, match="--save-to"):
        plot_progress(run({})[0])
