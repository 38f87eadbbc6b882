"""A fault in the package, a solver's failure and a want of memory are three different errors."""

import errno
import os
import sys
import threading

import pytest

from dracula_milp import SolverError
from dracula_milp.core.errors import InternalError
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_problem
from dracula_milp.solvers.interface import Request
from dracula_milp.solvers.isolation import prestart, run_isolated
from dracula_milp.solvers.pyomo_backend import PyomoBackend
from processes import in_time


@pytest.fixture(params=["in the worker", "in place"])
def run(request, monkeypatch):
    if request.param == "in place":
        monkeypatch.setattr(sys, "frozen", True, raising=False)
    return lambda job: run_isolated(job, print, in_time())


def test_a_fault_in_a_job_comes_back_with_its_traceback(run):
    def off_by_one(send):
        [][0]

    with pytest.raises(InternalError, match="IndexError") as caught:
        run(off_by_one)

    assert not isinstance(caught.value, SolverError) and "\n" not in str(caught.value)
    assert "in off_by_one" in caught.value.traceback


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (MemoryError(), "out of memory"),
        (OSError(errno.ENOMEM, "no room"), "out of memory"),
        (RuntimeError("can't start new thread"), "threads"),
        (ImportError("libhighs.so: failed to map segment from shared object"), "out of memory"),
        (OSError(errno.ENOSPC, "No space left on device"), "No space left"),
    ],
)
def test_what_the_machine_lacks_is_no_fault(run, error, words):
    def job(send):
        raise error

    with pytest.raises(SolverError, match=words):
        run(job)


def test_a_fault_in_an_adapter_is_not_blamed_on_its_solver(solver):
    backend = PyomoBackend(build_problem(["a a"], Options()).program, "cover", solver)

    with pytest.raises(InternalError, match="TypeError"):
        backend.relax(Request(seconds="soon"))


def test_a_job_runs_in_place_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    heard = []
    monkeypatch.setattr(threading.Thread, "start", refuse)
    prestart(warm=["wave"])

    assert run_isolated(lambda send: send(os.getpid()), heard.append, in_time())
    assert heard == [os.getpid()]
