import csv
import json

import pytest

OPTIONS = "gaps a.txt --tokens char --max-n 0"


@pytest.fixture(autouse=True)
def text(folder):
    (folder / "a.txt").write_text("aabaabaax\n")


def test_json_csv_and_plot_hold_the_same_rows(command, folder):
    pytest.importorskip("matplotlib")

    status, output, _ = command(f"{OPTIONS} --json -o gaps.csv --plot gaps.png")

    rows = json.loads(output)
    assert status == 0
    assert [row["cuts"] for row in rows] == ["none", "suffix", "suffix-all", "derivation", "all", "cycle"]
    assert rows[0]["lp_objective"] == pytest.approx(48 / 7) and (rows[0]["objective"], rows[0]["status"]) == (
        9,
        "optimal",
    )
    with open(folder / "gaps.csv") as file:
        assert [float(row["lp_objective"]) for row in csv.DictReader(file)] == [row["lp_objective"] for row in rows]
    assert (folder / "gaps.png").read_bytes().startswith(b"\x89PNG")


def test_the_table_says_whether_the_optimum_is_proved(command, folder):
    assert b"Optimum: 9 (proved)" in command(OPTIONS)[1]
    (folder / "a.txt").write_text("a" * 16 + "b" * 16)
    assert b"(unproved)" in command(f"{OPTIONS} --method search --time-limit 0.2")[1]


def test_first_use_rows_come_on_request_and_stand_alone_if_the_listed_model_is_too_large(command, folder):
    rows = json.loads(command(f"{OPTIONS} --first-use 3,2 --json")[1])
    assert [row["first_use"] for row in rows] == [None] * 5 + [2, 2, 3, 3, None]
    assert "first_use" not in json.loads(command(f"{OPTIONS} --json")[1])[0]

    status, output, _ = command(f"{OPTIONS} --first-use 2 --max-pointers 50")
    assert status == 0 and b"first-use, k = 2, derivation" in output and b"suffix" not in output
    assert b"listed model that is too large" in output
    assert command(f"{OPTIONS} --first-use 2 --max-pointers 5")[0] == 2


@pytest.mark.parametrize(
    "option",
    [
        "--first-use 0",
        "--first-use 2,99",
        "--first-use two",
        "--cuts none",
        "--method relax",
        "--plot gaps.doc",
        "-o a.txt",
    ],
)
def test_options_that_make_no_sense_are_refused(command, option):
    status, output, errors = command(f"{OPTIONS} {option}")

    assert (status, output, errors.count("\n")) == (2, b"", 1)
