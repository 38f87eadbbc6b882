"""Signals, pipes, terminals and full disks, with real processes."""

import os
import pty
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from dracula_milp import load, save, solve, verify

QUICK = "solve rhymes.txt --method relax"
SOLVER_STARTS = "dracula_milp.stages.delegation", "run_isolated"
SIGNALS = pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])


def signal_before(module, function, name, times=1):
    """Statements that make the process signal itself each time it calls this function."""
    return (
        f"import {module} as m\nreal = m.{function}\n"
        f"def call(*a):\n    for _ in range({times}): signal.raise_signal(signal.{name})\n    return real(*a)\n"
        f"m.{function} = call"
    )


def finish(child):
    output, errors = child.communicate()
    return child.returncode, output, errors


@SIGNALS
def test_a_signal_while_reading_stops_cleanly(spawn, folder, name):
    os.mkfifo("pipe")
    child = spawn("solve pipe -o out.json")
    with open("pipe", "wb"):  # returns once the child is reading
        child.send_signal(getattr(signal, name))
    assert finish(child) == (130, b"", b"interrupted\n")
    assert not (folder / "out.json").exists()


def test_an_interrupt_that_a_library_disguises_is_still_an_interrupt(spawn):
    setup = (
        "import dracula_milp.cli.arguments as m\n"
        "def load(*_):\n    try: signal.raise_signal(signal.SIGINT)\n    except BaseException: raise ImportError\n"
        "m.read_saved = load"
    )
    assert finish(spawn("verify rhymes.json", setup)) == (130, b"", b"interrupted\n")


@SIGNALS
def test_a_signal_while_solving_writes_the_best_result(spawn, name):
    status, output, errors = finish(spawn(f"{QUICK} -o out.json", signal_before(*SOLVER_STARTS, name)))
    assert (status, errors) == (130, b"")
    assert b"interrupted" in output
    assert verify(load("out.json")).objective >= 93


@SIGNALS
def test_signals_during_the_last_write_do_not_lose_it(spawn, name):
    status, _, errors = finish(spawn(f"{QUICK} -o out.json", signal_before("os", "fsync", name, times=3)))
    assert (status, errors) == (130, b"")
    assert verify(load("out.json")).objective >= 93


def test_a_killed_solve_leaves_a_checkpoint_to_go_on_from(spawn, command):
    setup = "import dracula_milp.methods.solve as s\ns.TUNING = type(s.TUNING)(checkpoint_seconds=0)\n"
    child = spawn(f"{QUICK} -o out.json", setup + signal_before(*SOLVER_STARTS, "SIGKILL"))
    assert finish(child)[0] == -signal.SIGKILL
    assert load("out.json").status == "interrupted"
    assert command("solve --start out.json --method exact -o out.json")[0] == 0
    assert load("out.json").objective == 93


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_gives_one_line_and_a_spare_copy(spawn, folder):
    status, _, errors = finish(spawn(f"{QUICK} -o /dev/full", f"os.environ['TMPDIR'] = {str(folder)!r}"))
    [spare] = folder.glob("dracula-milp-*.json")
    assert (status, errors.count(b"\n")) == (2, 1)
    assert b"No space left" in errors
    assert bytes(spare) in errors
    assert verify(load(spare)).objective >= 93
    with open("/dev/full", "wb") as full:
        assert finish(spawn("verify rhymes.json", stdout=full)) == (1, None, b"error: No space left on device\n")


@pytest.mark.parametrize("line", ["decode rhymes.json", f"{QUICK} -o out.json"])
def test_a_closed_pipe_is_quiet_and_the_result_is_saved(spawn, folder, line):
    reader, writer = os.pipe()
    os.close(reader)
    child = spawn(line, stdout=writer)
    os.close(writer)
    assert finish(child) == (141, None, b"")
    assert (folder / "out.json").exists() == ("out.json" in line)


def test_commands_chain_through_pipes_in_an_ascii_locale(spawn):
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    text = "鐘 é 鐘 é\n".encode()

    def through(line, data):
        return spawn(line, stdin=subprocess.PIPE, env=environment).communicate(data)[0]

    assert through("decode -", through("solve - --method relax -o /dev/stdout", text)) == text
    assert b"\\u9418" in through("solve - --method relax --lam 0.1", text)


def on_terminal(spawn, line, stream):
    ours, theirs = pty.openpty()
    child, shown = spawn(line, env={**os.environ, "TERM": "xterm"}, **{stream: theirs}), b""
    os.close(theirs)
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            shown += chunk
    assert finish(child)[0] == 0
    return shown


def test_progress_shows_on_a_terminal_unless_quiet(spawn):
    shown = on_terminal(spawn, QUICK, "stderr")
    assert all(word in shown for word in (b"cost", b"bound", b"gap", b"%"))
    assert on_terminal(spawn, f"{QUICK} --quiet", "stderr") == b""


def test_decoded_text_cannot_steer_a_terminal(spawn):
    save(solve(["\x1b[2J a a \x9b"], method="relax"), "out.json")
    assert on_terminal(spawn, "decode out.json", "stdout") == b"\\x1b[2J a a \\x9b\r\n"
