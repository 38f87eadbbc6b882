import json
from pathlib import Path

import pytest

from dracula_milp import load, solution_path
from dracula_milp.cli.main import main
from dracula_milp.report.path import path_figure


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.txt").write_text("a b c\na\nb\nc\n")


def path(arguments):
    return main(["path", "in.txt", "--min-count", "1", "--shallow", "--over", "lam", *arguments.split()])


def test_json_plot_and_saved_segments(capsys):
    assert path("--from 0.5 --to 2 --json --plot p.png --save-to out") == 0

    output = capsys.readouterr()
    keys = ("from", "to", "cost_from", "cost_to", "dictionary_size", "n_pointers", "depth", "mnl", "approximate")
    assert [[segment[key] for key in keys] for segment in json.loads(output.out)] == [
        [0.5, 2 / 3, 7, 8, 4, 10, 1, 1.5, False],
        [2 / 3, 2, 8, 12, 3, 9, 1, 1, False],
    ]
    assert output.err == ""
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert [load(file).compression.dictionary_size for file in sorted(Path("out").iterdir())] == [4, 3]


def test_the_table_shows_fractions(capsys):
    assert path("--from 0.5 --to 2") == 0

    title, _, _, first, _ = capsys.readouterr().out.splitlines()
    assert title == "The exact path of the binary program over lam: 2 segments"
    assert first.split() == ["0.5", "2/3", "7", "8", "4", "10", "1", "1.5", "yes"]


@pytest.mark.parametrize("flags", ["--method search", "--time-limit 0.000001"])
def test_an_approximate_path_says_so(flags, capsys):
    assert path(f"--from 0 --to 2 --json {flags}") == 0

    output = capsys.readouterr()
    assert all(segment["approximate"] for segment in json.loads(output.out))
    assert "the path is approximate" in output.err


def test_the_plot_draws_the_segments():
    traced = solution_path(["a b c", "a", "b", "c"], "lam", 0.5, 2, min_count=1, shallow=True)

    cost, entries, *_ = path_figure(traced).axes

    assert cost.lines[-1].get_xydata().tolist() == [[0.5, 7], [2 / 3, 8], [2, 12]]
    assert [step.tolist() for step in entries.collections[0].get_segments()] == [
        [[0.5, 4], [2 / 3, 4]],
        [[2 / 3, 3], [2, 3]],
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--from 2 --to 1", "is above"),
        ("--from nan --to 1", "--from must be"),
        ("--from 0", "--to"),
        ("--from 0 --to 1 --lam 2", "cannot be fixed"),
        ("--from 0 --to 1 --plot p.txt", "must end in"),
        ("--from 0 --to 1 --save-to .", "new or empty"),
        ("--from 0 --to 1 --save-to no/such", "not a folder"),
    ],
)
def test_a_bad_request_gets_one_line(arguments, message, capsys):
    assert path(arguments) == 2

    output = capsys.readouterr()
    assert output.out == "" and output.err.count("\n") == 1 and message in output.err


def test_a_presets_cost_may_be_the_one_that_varies_and_one_log_holds_every_solve(capsys):
    Path("in.txt").write_text("a b c a b c a b c")
    flags = "--preset grammar --over tau --from 0 --to 5 --no-start --solver-log log --json"

    assert main(["path", "in.txt", *flags.split()]) == 0

    # One rule for "a b c" costs tau + 3 + 3, and none costs 9.
    segments = json.loads(capsys.readouterr().out)
    assert [(segment["to"], segment["cost_from"], segment["cost_to"]) for segment in segments] == [(3, 6, 9), (5, 9, 9)]
    assert Path("log").read_text().count("Model status") >= 3
