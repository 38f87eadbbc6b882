"""Ctrl-C and SIGTERM while each solver is at work, sent to a real process that runs the command."""

import os
import random
import signal
import sys
import tempfile
from multiprocessing import get_context

import psutil

from dracula_milp import Status, load, verify
from dracula_milp.cli.main import main
from dracula_milp.solvers.registry import KNOWN
from processes import PATIENCE, has_ended, wait_for

TEXT = "".join(random.Random(1).choices("abc", k=240))  # too hard to finish, and within Gurobi's pip licence


def run_command(arguments, scratch):
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)
    sys.exit(main(arguments))


def at_work(command, solver, scratch):
    """The command's descendants, once the solver itself has had some time."""
    assert command.is_alive(), "the command ended before it was signalled"
    if not any(scratch.iterdir()):  # the worker has a folder only while it has a job
        return None
    family, program = psutil.Process(command.pid).children(recursive=True), KNOWN[solver].executable
    if program:
        return family if any(p.name() == program and p.cpu_times().user > 0.1 for p in family) else None
    before = sum(p.cpu_times().user for p in family)
    return wait_for(lambda: sum(p.cpu_times().user for p in family) > before + 0.5) and family


def test_a_signal_saves_the_best_and_leaves_nothing_behind(solver, tmp_path):
    number = signal.SIGTERM if solver in ("scip", "glpk") else signal.SIGINT  # each meets a library and a program
    source, output, scratch = tmp_path / "in.txt", tmp_path / "out.json", tmp_path / "scratch"
    source.write_text(TEXT)
    scratch.mkdir()
    options = f"--tokens char --max-n 4 --method exact --cuts none --no-start --interface pyomo --solver {solver}"
    arguments = ["solve", str(source), "-o", str(output), "--threads", "1", *options.split()]
    command = get_context("fork").Process(target=run_command, args=(arguments, scratch))
    command.start()
    try:
        family = wait_for(lambda: at_work(command, solver, scratch))
        (os.killpg if number == signal.SIGINT else os.kill)(command.pid, number)  # a terminal signals the group
        command.join(PATIENCE)
        assert command.exitcode == 130
    finally:
        command.kill()

    wait_for(lambda: all(map(has_ended, family)))
    result = load(output)
    assert result.status is Status.INTERRUPTED and verify(result).objective == result.objective
    assert result.compression.decode() == [list(TEXT)]
    assert list(scratch.iterdir()) == []
