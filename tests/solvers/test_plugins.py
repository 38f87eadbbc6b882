"""Solvers that the user has registered with Pyomo in their own program."""

import os
import shutil
import threading
from contextlib import ExitStack
from importlib import import_module
from unittest.mock import patch

import pytest
from pyomo.common import Executable
from pyomo.contrib.solver.common.factory import SolverFactory as NewSolverFactory
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.environ import SolverFactory

from dracula_milp import Status, solve

needs_cbc = pytest.mark.skipif(shutil.which("cbc") is None, reason="needs cbc")


@pytest.fixture(autouse=True)
def own_factories(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        for factory in (SolverFactory, NewSolverFactory):
            stack.enter_context(patch.dict(factory._cls))
            stack.enter_context(patch.dict(factory._doc))
        yield


def where_it_ran(solver, mark="mark"):
    """Solve, and read the process id that the solver's class has left, if any."""
    result = solve(["aabaabaax"], tokens="char", solver=solver, method="exact", cuts="none", no_start=True)
    assert (result.status, result.objective, result.warnings) == (Status.OPTIMAL, 9, ())
    if not os.path.exists(mark):
        return None
    with open(mark) as file:
        process = int(file.read())
    os.remove(mark)
    return "here" if process == os.getpid() else "worker"


def marking(base, baggage=None):
    class Marking(base):
        def solve(self, *arguments, **keywords):
            with open("mark", "w") as file:
                file.write(str((baggage, os.getpid())[1]))
            return super().solve(*arguments, **keywords)

    return Marking


def test_a_class_goes_to_the_worker_if_it_can():
    NewSolverFactory.register("mine")(marking(Highs))
    assert where_it_ran("mine") == "worker"

    NewSolverFactory.register("mine")(marking(Highs, threading.Lock()))
    assert where_it_ran("mine") == "here"


@pytest.mark.parametrize(
    ("name", "base"), [("appsi_highs", "appsi_highs"), pytest.param("cbc", "_cbc_shell", marks=needs_cbc)]
)
def test_a_class_that_shadows_a_name_lasts_as_long_as_it_is_registered(name, base):
    original = SolverFactory.get_class(name)

    SolverFactory.register(name)(marking(SolverFactory.get_class(base)))
    assert where_it_ran(name) == "worker"

    SolverFactory.register(name)(original)
    assert where_it_ran(name) is None


def test_a_solver_may_call_another_of_the_users():
    NewSolverFactory.register("inner")(marking(Highs))
    SolverFactory.register("outer")(lambda **keywords: SolverFactory("inner", **keywords))

    assert where_it_ran("outer") == "worker"


def test_a_module_of_the_users_keeps_what_their_program_set_in_it(tmp_path, monkeypatch):
    (tmp_path / "house_solver.py").write_text(
        "import os, pathlib\n"
        "from pyomo.contrib.solver.common.factory import SolverFactory\n"
        "from pyomo.contrib.solver.solvers.highs import Highs\n"
        "MARK = 'as imported'\n"
        "@SolverFactory.register('house')\n"
        "class House(Highs):\n"
        "    def solve(self, model, **keywords):\n"
        "        pathlib.Path(MARK).write_text(str(os.getpid()))\n"
        "        return super().solve(model, **keywords)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    module = import_module("house_solver")

    for module.MARK in ("set", "set again"):
        assert where_it_ran("house", module.MARK) == "worker"


@needs_cbc
def test_a_path_that_was_given_to_pyomo(tmp_path):
    program = tmp_path / "my-cbc"
    program.write_text(f'#!/bin/sh\n[ $# -gt 4 ] && echo $PPID > {tmp_path}/mark\nexec {shutil.which("cbc")} "$@"\n')
    program.chmod(0o755)
    Executable("cbc").set_path(str(program))
    try:
        assert where_it_ran("_cbc_shell") == "worker"
    finally:
        Executable("cbc").set_path(None)
    assert where_it_ran("_cbc_shell") is None
