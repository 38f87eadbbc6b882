import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from dracula_milp import InputError
from dracula_milp.store.atomic import atomic_write

WRITER = """
import os, resource, signal, sys
from dracula_milp.store.atomic import atomic_write
with atomic_write(sys.argv[1]) as file:
    {}
"""


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    return tmp_path / "old"


def write_in_child(path, statement, **keywords):
    return subprocess.run([sys.executable, "-B", "-c", WRITER.format(statement), path], **keywords)


def test_an_error_leaves_the_old_file_and_nothing_else(old):
    with pytest.raises(KeyboardInterrupt), atomic_write(old) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def test_a_kill_while_writing_leaves_the_old_file(old):
    child = write_in_child(old, "file.write(bytes(10**5)); os.kill(os.getpid(), signal.SIGKILL)")
    assert (child.returncode, old.read_bytes()) == (-signal.SIGKILL, b"old")


def test_running_out_of_room_leaves_the_old_file(old):
    statement = "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); file.write(bytes(100))"
    assert b"InputError: cannot write" in write_in_child(old, statement, capture_output=True).stderr
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def test_a_link_is_followed_and_the_mode_is_kept(old):
    link = old.with_name("link")
    link.symlink_to(old)
    old.chmod(0o640)
    with atomic_write(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_named_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        with atomic_write(pipe) as file:
            file.write(b"new")
    assert received.result() == b"new"
    assert pipe.is_fifo()


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_appended_to(old, name):
    with old.open("ab") as output:
        write_in_child(name, "file.write(b'new')", stdout=output, check=True)
    assert old.read_bytes() == b"oldnew"


@pytest.mark.parametrize(("name", "cause"), [(".", "a folder"), ("no/file", "does not exist"), ("old/x", "directory")])
def test_impossible_paths_name_the_cause(old, name, cause):
    with pytest.raises(InputError, match=cause), atomic_write(old.parent / name):
        pass
