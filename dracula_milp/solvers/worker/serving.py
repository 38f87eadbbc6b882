"""The worker's side: take a job, run it, send back what it finds, and wait for the next."""

import gc
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, NoReturn

from dracula_milp.core.errors import DraculaError, is_exhaustion
from dracula_milp.solvers.blame import as_own_error
from dracula_milp.solvers.worker.wire import GREETING, Kind, read_frame, write_frame

IDLE_SECONDS = 120.0
LOG_NAME = "output.log"


def serve() -> NoReturn:
    try:
        requests, replies = _take_pipes()
        _leave_signals_to_the_parent()
        replies.write(GREETING)
        n_modules = 0
        while (request := _next_request(requests)) is not None:
            _answer(request, replies)
            del request
            gc.collect()  # a solver's objects hold its memory and its licence
            if len(sys.modules) != n_modules:
                n_modules = len(sys.modules)
                gc.freeze()  # so that later collections pass over the libraries
    finally:
        os._exit(0)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move them to where no solver reads or prints, and no child inherits them."""
    pipes = open(os.dup(0), "rb", buffering=0), open(os.dup(1), "wb", buffering=0)  # noqa: SIM115
    _point_at(os.devnull, 0, 1, 2)
    sys.stdout = sys.stderr
    return pipes


def _point_at(path: str, *descriptors: int) -> None:
    opened = os.open(path, os.O_RDWR | os.O_APPEND)
    for descriptor in descriptors:
        os.dup2(opened, descriptor)
    os.close(opened)


def _leave_signals_to_the_parent() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if sys.platform == "win32":
        from dracula_milp.solvers.worker.windows import take_children_along

        take_children_along()
    else:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if the parent ignores it, a program's exit status is lost


def _next_request(requests: IO[bytes]) -> bytes | None:
    retirement = threading.Timer(IDLE_SECONDS, _retire)
    retirement.start()
    kind, body = read_frame(requests)
    retirement.cancel()
    return body if kind is Kind.JOB else None


def _retire() -> None:
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def _answer(request: bytes, replies: IO[bytes]) -> None:
    lock = threading.Lock()  # solvers call back from their own threads

    def reply(kind: Kind, value: Any = None) -> None:
        body = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        with lock:
            write_frame(replies, kind, body)

    surroundings, scratch, parcel = pickle.loads(request)
    surroundings.adopt(scratch)
    with _working_in(scratch):
        last = _run(parcel, reply)
    reply(*last)


def _run(parcel: bytes, reply: Callable[..., None]) -> tuple[Kind, DraculaError | None]:
    with ExitStack() as stack:
        try:
            job, plugins = pickle.loads(parcel)
            if plugins is not None:
                stack.enter_context(plugins.installed())
        except Exception as error:
            return (Kind.FAILED, as_own_error(error)) if is_exhaustion(error) else (Kind.UNREADABLE, None)
        reply(Kind.STARTED)
        try:
            job(lambda message: reply(Kind.MESSAGE, message))
        except Exception as error:
            return Kind.FAILED, as_own_error(error)
    return Kind.DONE, None


@contextmanager
def _working_in(scratch: str | None) -> Iterator[None]:
    """What is printed goes to a file that the parent passes on. Afterwards no file or folder is held open."""
    if scratch is not None:
        _point_at(os.path.join(scratch, LOG_NAME), 1, 2)
    try:
        yield
    finally:
        with suppress(OSError, ValueError):
            sys.stderr.flush()
        _point_at(os.devnull, 1, 2)
        with suppress(OSError):
            os.chdir(os.sep)
