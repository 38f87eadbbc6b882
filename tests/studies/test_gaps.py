import csv
import json
import os
import signal

import pytest

from dracula_milp import Costs, DraculaWarning, InputError, compare_gaps, compare_gaps_each, find_candidate, verify
from dracula_milp.cli.main import main
from dracula_milp.report.gaps import gaps_figure, gaps_table
from oracle import CAP, Case
from problems import feasible_case

PAPER = {"tokens": "char", "max_n": 0}
ROWS = ["none", "suffix", "suffix-all", "derivation", "all", "cycle"]
CLOSURE_ROWS = [("none", True), ("derivation", True), ("cycle", True)]


@pytest.mark.filterwarnings("ignore:.*can lose the optimum")
def test_on_cap_the_unsafe_row_is_marked():
    comparison = compare_gaps(CAP, tokens="char", max_n=3)

    values = {row.cuts: (round(row.lp_objective, 6), row.safe) for row in comparison.rows}
    assert values == dict.fromkeys(ROWS, (34, True)) | {"suffix-all": (35.5, False)}
    assert (comparison.best.status, comparison.best.objective) == ("optimal", 34)


def test_each_row_has_its_share_of_the_gap_and_its_rounds():
    rows = compare_gaps(["aabaabaax"], **PAPER).rows
    none, suffix, _, derivation, both, cycle = rows

    assert [row.cuts for row in rows] == ROWS
    assert (none.lp_objective, none.gap_closed, none.rows_added) == (pytest.approx(48 / 7), 0, 0)
    assert (suffix.rows_added, suffix.gap_closed) == (3, 0) and none.n_fractional > 0 and none.rounded_cost >= 9
    assert derivation.gap_closed == pytest.approx((derivation.lp_objective - 48 / 7) / (9 - 48 / 7), abs=1e-5)
    assert 0.3 < derivation.gap_closed <= cycle.gap_closed <= both.gap_closed <= 1
    assert len(none.rounds) == 1 < len(derivation.rounds)
    for row in rows:
        assert (row.rounds[0], row.rounds[-1]) == (pytest.approx(48 / 7), row.lp_objective)
        assert row.ending == "finished" and row.rounds == pytest.approx(sorted(row.rounds))


def test_later_rows_and_keys_follow_the_released_ones():
    comparison = compare_gaps(["aabaabaax"], first_use=[2], **PAPER)

    listed = [(cuts, None) for cuts in ROWS]
    assert [(row.cuts, row.first_use) for row in comparison.rows] == [
        *listed[:5],
        ("none", 2),
        ("derivation", 2),
        listed[5],
    ]
    assert list(comparison.to_list()[0])[7:] == [
        "safe",
        "first_use",
        "objective",
        "bound",
        "status",
        "rounds",
        "ending",
    ]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore:.*(can lose the optimum|leave no solution)")
def test_under_each_rule_safe_rows_lie_below_the_optimum_and_roundings_above(seed):
    case, optimum = feasible_case(seed, ruled=True)
    comparison = compare_gaps(case.documents, first_use=[2], closure=True, **case.keywords(Costs))

    assert (comparison.best.status, verify(comparison.best).objective) == ("optimal", pytest.approx(optimum))
    for row in comparison.rows:
        assert row.safe or row.cuts == "suffix-all"
        assert not row.safe or row.lp_objective <= optimum + 1e-6
        assert row.rounded_cost is None or row.rounded_cost >= optimum - 1e-6


def test_closure_rows_come_last_and_stand_in_where_the_listed_model_is_too_large(capsys, folder):
    (folder / "twice.txt").write_text("the quick brown fox\n" * 2 + "jumps over the quick brown dog")
    flags = ["--tokens", "char", "--max-n", "0", "--closure", "--json"]
    assert main(["gaps", "a.txt", *flags]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [(row["cuts"], row["closure"]) for row in rows[5:]] == [("cycle", False), *CLOSURE_ROWS]

    assert main(["gaps", "twice.txt", *flags, "--max-pointers", "1500"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [(row["cuts"], row["closure"]) for row in rows] == CLOSURE_ROWS
    values = [*(row["lp_objective"] for row in rows), rows[0]["objective"]]
    assert values == pytest.approx(sorted(values))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("aabaabaax")
    (tmp_path / "=$b$.txt").write_text("abab abc abab")
    return tmp_path


@pytest.mark.filterwarnings("ignore:.*can lose the optimum")
def test_a_preset_splits_words_and_the_log_holds_every_row(folder, capsys):
    flags = ["--preset", "vocabulary", "--max-entries", "4", "--solver-log", "log", "--json"]
    assert main(["gaps", "=$b$.txt", *flags]) == 0

    case = Case(["abab", "abc", "abab"], shallow=True, lam=0, no_overlap=True, free_tokens=True, max_entries=4)
    assert {row["objective"] for row in json.loads(capsys.readouterr().out)} == {case.optimum()}
    assert (folder / "log").read_text().count("Model status") >= 5


def test_each_input_is_an_instance_in_the_table_and_the_plot(folder, capsys):
    pytest.importorskip("matplotlib")
    flags = ["--tokens", "char", "--max-n", "0", "-o", "t.csv", "--plot", "p.svg"]
    assert main(["gaps", "a.txt", "=$b$.txt", "--each", *flags]) == 0

    with open("t.csv", newline="") as file:
        rows = [(row["instance"], row["cuts"], float(row["objective"])) for row in csv.DictReader(file)]
    optima = {"a.txt": Case(["aabaabaax"]).optimum(), "'=$b$.txt": Case(["abab abc abab"]).optimum()}
    assert rows == [(name, cuts, optimum) for name, optimum in optima.items() for cuts in ROWS]
    assert "a.txt: Optimum: 9 (proved)" in capsys.readouterr().out
    assert "=$b$.txt" in (folder / "p.svg").read_text()


def test_every_instance_is_checked_before_any_is_solved():
    moments = []
    with pytest.raises(InputError, match=r"instance 'long': .*pointers"):
        compare_gaps_each({"short": ["abab"], "long": ["ab" * 40]}, max_pointers=100, progress=moments.append, **PAPER)
    assert moments == []
    with pytest.raises(InputError, match="compare_gaps_each"):
        compare_gaps({"short": ["abab"]})


def test_ctrl_c_keeps_the_rows_so_far_and_begins_no_other_instance():
    def interrupt(moment):
        if moment.bound is not None and not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    sent = []
    study = compare_gaps_each({"a": ["aabaabaax"], "b": ["abab"]}, progress=interrupt, **PAPER)

    assert list(study) == ["a"] and study["a"].best.status == "interrupted"
    assert [row.value for row in study["a"].rows] == [pytest.approx(48 / 7)]
    assert "6.8571" in gaps_table(study)
    pytest.importorskip("matplotlib")
    drawn = [x for line in gaps_figure(study).axes[0].lines[:-1] for x in line.get_xdata()]
    assert drawn == [pytest.approx(100 * (1 - 48 / 7 / study["a"].best.objective))]


def test_an_instance_that_fails_does_not_cost_the_others():
    def needs_x(model):
        yield model.t[find_candidate(model, "x")] >= 1

    with pytest.warns(DraculaWarning, match="instance 'b' is left out: .*'x' is not a candidate"):
        study = compare_gaps_each({"a": ["xax"], "b": ["abab"]}, families={"x": needs_x}, **PAPER)

    assert list(study) == ["a"]
