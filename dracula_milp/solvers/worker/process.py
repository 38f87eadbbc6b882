"""The parent's side of one worker: start it, hand it jobs, kill it."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, cast

from dracula_milp.solvers.worker.surroundings import Surroundings
from dracula_milp.solvers.worker.wire import GREETING, Kind, read_frame, write_frame

Replies = SimpleQueue[tuple[Kind, bytes]]

_HERE = Path(__file__).absolute().parent
# It takes the package from where its parent did, and never imports the user's script.
_PROGRAM = (
    "import sys, typing; sys.path[:] = sys.argv[1:]; import dracula_milp; del sys.path[0];"
    "from dracula_milp.solvers.worker.serving import serve; serve()"
)


def has_interpreter() -> bool:
    """In a frozen or embedding program, ``sys.executable`` would start that program again."""
    name = os.path.basename(os.path.realpath(sys.executable or os.sep)).lower()
    return ("python" in name or "pypy" in name) and not getattr(sys, "frozen", False) and _HERE.is_dir()


class NoThread(Exception):
    """No thread could be started to talk to the worker."""


class Worker:
    """No method waits for the process to answer, and no thread is left while it is idle."""

    def __init__(self, surroundings: Surroundings) -> None:
        self.owner, self.lasting, self.temporary = os.getpid(), surroundings.lasting(), tempfile.gettempdir()
        self.scratch = os.path.join(self.temporary, f"dracula-{os.urandom(8).hex()}")  # it exists during a job
        self.preloaded: set[Hashable] = set()
        self.greeted = False
        self._talk: threading.Thread | None = None
        flags = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
        arguments = [*flags, "-P", "-c", _PROGRAM, str(_HERE.parents[2]), *surroundings.path]
        self._process = _start(sys.executable, arguments, subprocess.PIPE, group=0)
        self._requests, self._replies = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._family = [self._process]
        arguments = ["-I", "-S", str(_HERE / "keeper.py"), str(self.owner), str(self._process.pid), self.scratch]
        try:
            # Not a virtual environment's launcher, which on Windows is one more process.
            python = getattr(sys, "_base_executable", sys.executable) if sys.platform == "win32" else sys.executable
            self._family.append(_start(python, arguments, subprocess.DEVNULL, group=self._process.pid))
        except BaseException:
            self.end()
            raise

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def is_free(self, within: float) -> bool:
        """Whether it has answered all that it was asked."""
        if self._talk is not None:
            self._talk.join(within)
        return self._talk is None or not self._talk.is_alive()

    def ask(self, surroundings: Surroundings, scratch: str | None, parcel: bytes) -> Replies:
        """Queue a job behind any others. Threads do the waiting, since Windows cannot poll a pipe."""
        request, replies = pickle.dumps((surroundings, scratch, parcel)), Replies()
        talk = threading.Thread(target=self._converse, args=(self._talk, request, replies), daemon=True)
        try:
            talk.start()
        except RuntimeError as error:
            raise NoThread from error
        self._talk = talk
        return replies

    def end(self) -> int:
        """Kill it and all that it started, remove its files, and return its exit status."""
        if self.owner != os.getpid():
            return 0
        # Once all are reaped, the group's number may be someone else's.
        if sys.platform != "win32" and any(process.poll() is None for process in self._family):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        for process in self._family:
            process.kill()
            process.wait()
        if self.is_free(within=1.0):
            self._close_pipes()
        shutil.rmtree(self.scratch, ignore_errors=True)
        return self._process.returncode

    def disown(self) -> None:
        """In a forked child: the processes are the parent's."""
        self._close_pipes()
        for process in self._family:
            process.returncode = 0

    def _close_pipes(self) -> None:
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()

    def _converse(self, earlier: threading.Thread | None, request: bytes, replies: Replies) -> None:
        if earlier is not None:
            earlier.join()
        if hasattr(signal, "pthread_sigmask"):  # the host program may have made a broken pipe fatal
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
        last = Kind.GONE, b""
        try:
            self.greeted = self.greeted or any(line.endswith(GREETING) for line in self._replies)
            write_frame(self._requests, Kind.JOB, request)
            while (frame := read_frame(self._replies))[0] in (Kind.STARTED, Kind.MESSAGE):
                replies.put(frame)
            last = frame
        except (OSError, ValueError):  # the pipe is broken, or closed
            pass
        finally:
            replies.put(last)


def _start(python: str, arguments: list[str], pipes: int, group: int) -> "subprocess.Popen[bytes]":
    """In a group apart from ours: the terminal's Ctrl-C misses it, and one kill ends all of it."""
    apart: dict[str, Any] = {"process_group": group}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return subprocess.Popen([python, *arguments], 0, stdin=pipes, stdout=pipes, stderr=subprocess.DEVNULL, **apart)
