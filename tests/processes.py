"""Waiting for processes, and running scripts, with a deadline."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from textwrap import dedent

import psutil

from dracula_milp.solvers.isolation import run_isolated

PATIENCE = 120


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while True:
        with suppress(psutil.NoSuchProcess):
            if found := condition():
                return found
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return psutil.Process(getattr(process, "pid", process)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def in_time():
    """A ``keep_going`` that turns a hang into a failure."""
    deadline = time.monotonic() + PATIENCE
    return lambda: time.monotonic() < deadline


def load_solver(name):
    """So that a short time limit is not spent on starting the worker."""
    assert run_isolated(lambda send: None, print, in_time(), solver=name)


@contextmanager
def script(folder, source, **environment):
    """A user's script, with no guard around its main part. It is killed with its group at the end."""
    (folder / "script.py").write_text(dedent(source))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "script.py"], cwd=folder, env=os.environ | environment, start_new_session=True, **pipes
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def output_of(folder, source, **environment):
    with script(folder, source, **environment) as process:
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (0, "")
    return output
