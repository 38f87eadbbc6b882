"""The worker: when it is kept, what a job finds there, and how it ends."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import pytest

from dracula_milp import Costs, InputError, solve
from dracula_milp.core.errors import InternalError
from dracula_milp.solvers import isolation
from dracula_milp.solvers.isolation import prestart, run_isolated
from dracula_milp.solvers.worker import pool
from processes import PATIENCE, has_ended, in_time, script, wait_for


def ask(question, **keywords):
    """What a function returns in the worker."""
    heard = []
    assert run_isolated(lambda send: send(question()), heard.append, in_time(), **keywords)
    return heard[0]


def test_one_fresh_worker_serves_job_after_job():
    first = ask(os.getpid)
    with pytest.raises(InputError, match="as it was raised"):
        ask(lambda: exec("raise error", {"error": InputError("as it was raised")}))
    with pytest.raises(InternalError, match="ZeroDivisionError"):
        ask(lambda: 1 / 0)

    assert ask(os.getpid) == first != os.getpid()
    assert not ask(lambda: "_pytest" in sys.modules)


def test_large_messages_go_both_ways():
    data = os.urandom(3_000_000)

    assert ask(lambda: data[::-1]) == data[::-1]


def test_each_job_finds_the_present_environment_folder_and_path(tmp_path, monkeypatch):
    def look():
        return os.getpid(), os.environ.get("SETTING"), os.getcwd()

    worker = ask(os.getpid)
    (tmp_path / "written_late.py").write_text("VALUE = 7")
    with monkeypatch.context() as changes:
        changes.setenv("SETTING", "new")
        changes.chdir(tmp_path)
        changes.syspath_prepend(tmp_path)

        assert ask(look) == (worker, "new", str(tmp_path))
        assert ask(lambda: __import__("written_late").VALUE) == 7
    assert ask(look) == (worker, None, os.getcwd())


def test_a_variable_that_is_read_only_once_gets_a_new_worker(monkeypatch):
    before = ask(os.getpid)
    monkeypatch.setenv("SOME_LICENSE_FILE", "other.lic")

    assert ask(os.getpid) != before and has_ended(before)


def test_a_jobs_files_go_and_its_output_is_no_result(capfd):
    def litter():
        print("from Python")
        os.write(1, b"from C\n")
        return tempfile.mkstemp()[1], sys.stdin.read()

    path, typed = ask(litter)

    assert not Path(path).parent.exists() and typed == ""
    assert capfd.readouterr() == ("", "from Python\nfrom C\n")


def test_a_job_that_is_called_off_is_killed_with_its_children():
    def job(send):
        send((os.getpid(), subprocess.Popen(["sleep", "600"]).pid, tempfile.gettempdir()))
        time.sleep(600)

    heard, deadline = [], in_time()

    assert not run_isolated(job, heard.append, lambda: not heard and deadline())
    worker, child, folder = heard[0]
    assert has_ended(worker) and not os.path.exists(folder)
    wait_for(partial(has_ended, child))


def test_a_job_that_is_called_off_but_ends_soon_keeps_its_worker(monkeypatch):
    monkeypatch.setattr(isolation, "GRACE_SECONDS", PATIENCE)
    heard = []

    assert not run_isolated(lambda send: [send(os.getpid()), send("late")], heard.append, lambda: not heard)
    assert heard == [ask(os.getpid)]


def test_prestart_waits_for_nothing_and_loads_each_thing_once(tmp_path):
    gate, tally = tmp_path / "gate", tmp_path / "tally"

    def preload():
        while not gate.exists():
            time.sleep(0.01)
        with tally.open("a") as file:
            print(os.getpid(), file=file)

    started = []
    try:
        prestart(warm=["no.such.module", "colorsys", preload])
        prestart(warm=[preload])
        assert not run_isolated(print, print, lambda: False, on_start=lambda: started.append(True))
    finally:
        gate.touch()

    assert ask(lambda: "colorsys" in sys.modules) and not started
    assert tally.read_text() == f"{ask(os.getpid)}\n"


def test_a_worker_that_died_while_idle_is_replaced():
    worker = ask(os.getpid)
    os.kill(worker, signal.SIGKILL)

    assert ask(os.getpid) not in (worker, os.getpid())


def test_an_idle_worker_retires_with_its_keeper():
    def shorten():
        sys.modules["dracula_milp.solvers.worker.serving"].IDLE_SECONDS = 0.01
        return os.getpid()

    worker = ask(shorten)

    wait_for(lambda: all(has_ended(p) for p in psutil.Process().children() if os.getpgid(p.pid) == worker))
    assert ask(os.getpid) != worker


def test_threads_get_a_worker_each(tmp_path):
    def meet():
        (tmp_path / str(os.getpid())).touch()
        while len(list(tmp_path.iterdir())) < 2:
            time.sleep(0.01)
        return os.getpid()

    with ThreadPoolExecutor(2) as threads:
        assert len(set(threads.map(ask, [meet, meet]))) == 2


def test_the_users_callbacks_and_costs_stay_behind(monkeypatch):
    lock = threading.Lock()  # which cannot be pickled
    monkeypatch.setattr(isolation, "run_in_place", lambda *_: pytest.fail("the job did not reach a worker"))
    options = {"costs": Costs(entry=lambda _: float(lock.locked())), "progress": lambda _: lock.locked()}
    options["cuts"] = "none"

    assert solve(["aabaabaax"], tokens="char", method="relax", **options).lp_objective == pytest.approx(48 / 7)
    assert solve(["aabaabaax"], tokens="char", method="exact", no_start=True, **options).objective == 9


def test_no_worker_outlives_a_parent_that_is_killed(tmp_path):
    """Even though the job holds the interpreter lock, and a forked child of the parent lives on."""
    source = """
        import ctypes, os, subprocess, tempfile, time
        from dracula_milp.solvers.isolation import run_isolated

        def job(send):
            send((os.getpid(), subprocess.Popen(["sleep", "600"]).pid, tempfile.gettempdir()))
            ctypes.PyDLL(None).sleep(600)

        def receive(message):
            if ctypes.PyDLL(None).fork() == 0:
                time.sleep(600)
            print(*message, flush=True)

        run_isolated(job, receive, lambda: True)
    """
    with script(tmp_path, source) as parent:
        watchdog = threading.Timer(PATIENCE, parent.kill)
        watchdog.start()
        worker, child, folder = parent.stdout.readline().split()
        watchdog.cancel()
        group = [p for p in psutil.Process(parent.pid).children() if os.getpgid(p.pid) == int(worker)]
        parent.kill()

        wait_for(lambda: all(map(has_ended, [int(worker), int(child), *group])))
        assert not os.path.exists(folder)


@pytest.mark.parametrize("why", ["frozen", "another program", "broken Python", "not pickled", "not unpickled"])
def test_a_job_that_cannot_reach_a_worker_runs_here(why, monkeypatch, tmp_path):
    class Unreadable:
        def __reduce__(self):
            return int, ("no number",)

    baggage = {"not pickled": threading.Lock(), "not unpickled": Unreadable()}.get(why)
    if why == "frozen":
        monkeypatch.setattr(sys, "frozen", True, raising=False)
    elif baggage is None:
        program = tmp_path / ("python" if why == "broken Python" else "server")
        program.write_text(f"#!/bin/sh\ntouch {tmp_path}/ran\n")
        program.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(program))
        monkeypatch.setattr(pool, "_idle", [])

    assert ask(lambda: (baggage, os.getpid())[1]) == os.getpid()
    assert (tmp_path / "ran").exists() == (why == "broken Python")


@pytest.mark.parametrize("interface", ["arrays", "pyomo"])
def test_a_solve_in_place_can_be_stopped_when_it_reports(interface, monkeypatch, capfd):
    def progress(state):
        if state.phase == "branching" and state.bound is not None:
            raise LookupError("the user's own")

    monkeypatch.setattr(sys, "frozen", True, raising=False)
    options = {"tokens": "char", "method": "exact", "cuts": "none", "no_start": True, "interface": interface}

    with pytest.raises(LookupError, match="the user's own"):
        solve(["xaxabxabxacxac" * 3], progress=progress, time_limit=PATIENCE, **options)
    assert solve(["aabaabaax"], **options).objective == 9
    assert capfd.readouterr() == ("", "")
