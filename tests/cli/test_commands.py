import json
import random
import subprocess
import sys

import pytest

from dracula_milp import InputError, __version__, load, solve
from dracula_milp.cli.main import COMMANDS


def test_solve_verify_decode(command, folder):
    status, output, errors = command("solve --method exact rhymes.txt --json -o out.json")
    printed = json.loads(output)
    assert (status, errors) == (0, "")
    assert (printed["status"], printed["objective"], printed["bound"]) == ("optimal", 93, 93)
    assert printed == load("out.json").to_dict()
    assert command("verify out.json")[0] == 0
    assert command("decode out.json") == (0, (folder / "rhymes.txt").read_bytes(), "")


def test_flags_reach_the_solve(command):
    line = "solve rhymes.txt --method relax rhymes.txt --lam 0.5 --max-n 3 --solver-option threads=1 -o out.json"
    status, output, _ = command(line, "--force", "the owl", "--forbid", "the bell", "--forbid", "in the", "--lowercase")
    result = load("out.json")
    assert (status, result.options.costs.lam, result.options.solver_options) == (0, 0.5, {"threads": 1})
    assert {("the", "owl"), ("the", "bell"), ("in", "the")} & set(result.compression.dictionary) == {("the", "owl")}
    assert b"24 documents" in output
    assert b"will not give the original bytes" in output


def test_verify_tells_a_checked_bound_from_a_solvers(command, folder):
    members = json.loads((folder / "rhymes.json").read_text())
    assert b"not checked" in command("verify rhymes.json")[1]
    assert json.loads(command("verify rhymes.json --json")[1])["bound_checked"] is False
    members.update(status="feasible", bound=members["certified_bound"])
    (folder / "rhymes.json").write_text(json.dumps(members))
    assert b"proved by the certificate" in command("verify rhymes.json")[1]
    assert json.loads(command("verify rhymes.json --json")[1])["bound_checked"] is True


@pytest.mark.parametrize("line", ["verify cut.json", "decode cut.json", "solve --start cut.json"])
def test_a_damaged_file_exits_with_1(command, folder, line):
    (folder / "cut.json").write_bytes((folder / "rhymes.json").read_bytes()[:900])
    status, output, errors = command(line)
    assert (status, output, errors.count("\n")) == (1, b"", 1)
    assert json.loads(command("verify cut.json --json")[1])["valid"] is False


def test_any_file_decodes_byte_for_byte(command, folder):
    data = random.Random(0).randbytes(40) * 3 + b"\r\n\0\xff"
    (folder / "blob.csv").write_bytes(data)
    status, output, _ = command(
        "solve blob.csv rhymes.txt --tokens byte --docs file --max-n 2 --method relax -o b.json"
    )
    assert status == 0
    assert b"original bytes" not in output
    assert command("decode b.json --document blob.csv")[1] == data
    assert command("decode b.json")[1] == data + (folder / "rhymes.txt").read_bytes()
    assert command("decode b.json --document 1 -o back")[:2] == (0, b"")
    assert (folder / "back").read_bytes() == data


def test_a_guessed_encoding_is_announced_and_empty_records_keep_their_line(command, folder):
    (folder / "t.csv").write_bytes(b"id;text\r\n1;caf\xe9  caf\xe9\r\n2;\r\n3;caf\xe9\r\n")
    errors = command("solve t.csv --method relax -o t.json")[2]
    assert errors.startswith("warning: t.csv: not UTF-8, so read as cp1252")
    assert command("decode t.json")[1].decode() == "café café\n\ncafé\n"


def test_start_goes_on_from_a_saved_result(command):
    assert json.loads(command("solve rhymes.txt --method relax --json")[1])["objective"] > 93
    for inputs in ("rhymes.txt", ""):
        output = command(f"solve {inputs} --method relax --json --start rhymes.json -o rhymes.json")[1]
        assert json.loads(output)["objective"] == 93


def test_start_alone_keeps_the_saved_model_unless_a_flag_changes_it(command):
    command("solve rhymes.txt --method relax --lam 0.5 --max-n 3 --force owl -o a.json")
    command("solve --start a.json --method relax --max-n 4 -o b.json")
    options = load("b.json").options
    assert (options.costs.lam, options.max_n, options.forced) == (0.5, 4, (("owl",),))


def test_saving_to_standard_output_prints_nothing_else(command):
    assert json.loads(command("solve rhymes.txt --method relax -o -")[1])["format"] == "dracula-milp"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("slove", "invalid choice"),
        ("solve", "INPUT"),
        ("solve absent.txt", "No such file"),
        ("solve absent.txt --lam nan", "--lam"),
        ("solve absent.txt --tau -1", "--tau"),
        ("solve absent.txt --alpha 1.5", "--alpha"),
        ("solve absent.txt --max-n 2.5", "--max-n"),
        ("solve absent.txt --time-limit inf", "--time-limit"),
        ("solve absent.txt --max-input-bytes 0", "--max-input-bytes"),
        ("solve absent.txt --encoding klingon", "--encoding"),
        ("solve absent.txt --solver-option threads", "KEY=VALUE"),
        ("solve absent.txt --solver nonesuch", "nonesuch"),
        ("solve absent.txt --low", "unrecognized"),
        ("solve absent.txt -o no/folder.json", "does not exist"),
        ("solve absent.txt -o .", "a folder"),
        ("solve rhymes.txt -o ./rhymes.txt", "also an input"),
        ("solve . -o rhymes.json", "also an input"),
        ("solve rhymes.txt -o - --json", "standard output"),
        ("solve rhymes.txt --max-input-bytes 10", "--max-input-bytes"),
        ("solve rhymes.txt --method relax --max-pointers 10", "--max-pointers"),
        ("solve /dev/null", "empty"),
        ("solve --start rhymes.json --lowercase", "needs an INPUT"),
        ("verify absent.json", "No such file"),
        ("verify rhymes.json --max-decoded-tokens 10", "--max-decoded-tokens"),
        ("decode rhymes.json -o rhymes.json", "also an input"),
        ("decode rhymes.json --document 13", "from 1 to 12"),
    ],
)
def test_bad_requests_exit_with_2_and_one_line(command, folder, line, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    status, output, errors = command(line)
    assert (status, output, errors.count("\n")) == (2, b"", 1)
    assert cause in errors
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_python_and_the_command_give_the_same_message(command):
    with pytest.raises(InputError) as raised:
        solve(["a a"], lam=-1.0)
    assert command("solve rhymes.txt --lam -1")[2] == f"error: {raised.value}\n"


def test_a_file_name_cannot_steer_the_terminal(command):
    assert "a\\x1b[2J\\nb" in command("solve", "a\x1b[2J\nb")[2]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(command, name):
    status, output, _ = command(f"{name} --help")
    assert (status, output.split()[:3]) == (0, [b"usage:", b"dracula-milp", name.encode()])


@pytest.mark.parametrize("line", ["--help", "--version", "solve --help"])
def test_help_loads_nothing_heavy(line):
    arguments = [sys.executable, "-X", "importtime", "-m", "dracula_milp", *line.split()]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    loaded = {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"numpy", "scipy", "pyomo", "numba", "sklearn", "matplotlib", "dask"}
    assert (__version__ if line == "--version" else "usage:") in done.stdout
