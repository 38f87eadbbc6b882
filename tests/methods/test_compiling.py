import importlib
import os
import sys

import pytest

from dracula_milp.problem import jit
from dracula_milp.run.kernels import KERNELS, is_compiled
from dracula_milp.stages.compiling import compile_kernels

KERNEL = """
from dracula_milp.problem.jit import Kernel
from some_helper import step

@Kernel
def stepped(values):
    return step(values[0])
"""
HELPER = """
from dracula_milp.problem.jit import inlined

@inlined
def step(value):
    return value + {}
"""


@pytest.mark.parametrize("exercise", KERNELS, ids=lambda exercise: exercise.__name__)
def test_each_exercise_compiles_all_its_kernels(exercise):
    compile_kernels(exercise)

    assert is_compiled(exercise)


def test_kept_machine_code_follows_the_source_of_its_helpers_and_not_its_date(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "some_kernel.py").write_text(KERNEL)

    def imported_with(increase):
        (tmp_path / "some_helper.py").write_text(HELPER.format(increase))
        for name in ("some_kernel", "some_helper"):
            monkeypatch.delitem(sys.modules, name, raising=False)
        jit._source_digest.cache_clear()
        kernel = importlib.import_module("some_kernel").stepped
        kernel.compile_from_now()
        return kernel.cache_state, kernel(b"\0")

    assert imported_with(1) == (False, 1)
    assert imported_with(20) == (False, 20)
    os.utime(tmp_path / "some_kernel.py", (2e9, 2e9))
    assert imported_with(20) == (True, 20)
