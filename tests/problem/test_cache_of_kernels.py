"""Whatever is wrong with the machine code on disk, a kernel gives its answer and says what it will cost."""

import errno
import importlib
import os
import shutil
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching, codegen

from dracula_milp.problem import jit, kernel_cache

SOURCE = """
from dracula_milp.problem.jit import Kernel

@Kernel
def doubled(values):
    return 2 * values[0]
"""
ONE = np.ones(1, np.int64)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "__pycache__"


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Gives the kernel as a new process would have it."""
    (tmp_path / "tiny_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def new():
        sys.modules.pop("tiny_kernel", None)
        kernel_cache._lack_of_room.cache_clear()
        kernel = importlib.import_module("tiny_kernel").doubled
        kernel.compile_from_now()
        return kernel

    yield new
    sys.modules.pop("tiny_kernel", None)
    jit._source_digest.cache_clear()


def is_loaded_from_disk(kernel):
    return kernel.cache_state is True and kernel(ONE) == 2 and not kernel._load().stats.cache_misses


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2),
    "zeros": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "a flipped bit": flip_a_bit,
    "missing": Path.unlink,
    "no folder": lambda path: shutil.rmtree(path.parent),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("asks_first", [True, False])
def test_damaged_code_is_compiled_anew_and_replaced(new_kernel, folder, damage, asks_first):
    new_kernel()(ONE)
    (path,) = folder.glob("*.nbc")
    DAMAGE[damage](path)
    kernel = new_kernel()

    if asks_first:
        assert (kernel.cache_state, kernel.cache_trouble) == (False, None)
    assert kernel(ONE) == 2
    assert is_loaded_from_disk(new_kernel())


def test_each_signature_has_its_own_code_and_damage_to_one_is_not_forgotten(new_kernel, folder):
    kernel = new_kernel()
    kernel(ONE), kernel(ONE / 4)
    kernel = new_kernel()
    assert kernel(ONE / 4) == 0.5 and is_loaded_from_disk(kernel)

    DAMAGE["truncated"](min(folder.glob("*.nbc")))

    assert [kernel.cache_state, kernel.cache_state] == [False, False]


def test_intact_code_that_does_not_load_is_compiled_anew(new_kernel, monkeypatch):
    new_kernel()(ONE)
    monkeypatch.setattr(kernel_cache.KernelFiles, "load", lambda *_: ("not", "code"))

    assert new_kernel()(ONE) == 2


def test_damage_that_cannot_be_removed_is_reported(new_kernel, folder):
    new_kernel()(ONE)
    (path,) = folder.glob("*.nbc")
    path.unlink(), path.mkdir()
    kernel = new_kernel()

    assert (kernel.cache_state, kernel(ONE)) == (None, 2)
    assert str(folder) in kernel.cache_trouble


def test_each_processor_has_its_own_code(new_kernel, monkeypatch):
    new_kernel()(ONE)
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(codegen.JITCPUCodegen, "magic_tuple", lambda _: ("another", "processor", ""))
        kernel = new_kernel()
        assert (kernel.cache_state, kernel(ONE), kernel.cache_state) == (False, 2, True)

    assert is_loaded_from_disk(new_kernel())


def test_numbas_setting_for_the_processor_counts_as_another(new_kernel, monkeypatch):
    new_kernel()(ONE)
    monkeypatch.setattr(numba.config, "CPU_NAME", "some other")

    assert new_kernel().cache_state is False


def test_a_disk_that_is_full_beforehand(new_kernel, folder, monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python would keep a .pyc that the limit cuts short
    kernel, limits = new_kernel(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        outcome = kernel.cache_state, kernel(ONE), kernel.cache_state
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    assert outcome == (None, 2, None)
    assert str(folder) in kernel.cache_trouble and "NUMBA_CACHE_DIR" in kernel.cache_trouble
    assert [path for path in folder.iterdir() if path.suffix != ".pyc"] == []


def test_a_disk_that_fills_up_meanwhile(new_kernel, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    kernel = new_kernel()
    assert kernel.cache_state is False
    monkeypatch.setattr(Path, "write_bytes", full)

    assert (kernel(ONE), kernel.cache_state) == (2, None)
    assert "No space left on device" in kernel.cache_trouble


def test_code_that_is_kept_still_loads_from_a_full_disk(new_kernel, monkeypatch):
    new_kernel()(ONE)
    kernel = new_kernel()
    with monkeypatch.context() as full:
        full.setattr(kernel_cache, "_lack_of_room", lambda _: "No space left on device")
        assert is_loaded_from_disk(kernel) and kernel.cache_trouble is None


def test_no_writable_folder(new_kernel, monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    kernel = new_kernel()

    assert (kernel(ONE), kernel.cache_state) == (2, None)
    assert "NUMBA_CACHE_DIR" in kernel.cache_trouble


def test_switching_numba_off_is_no_trouble(new_kernel, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    kernel = new_kernel()

    assert (kernel(ONE), kernel.cache_state, kernel.cache_trouble) == (2, None, None)
