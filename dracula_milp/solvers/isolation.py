"""Run a job in a worker process, where a solver can hang, crash or be stopped without taking the result along."""

import gc
import os
import pickle
import shutil
import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from importlib import import_module
from queue import Empty
from typing import IO, Any

import cloudpickle

from dracula_milp.core.errors import SolverError
from dracula_milp.solvers.plugins import plugins_for
from dracula_milp.solvers.registry import modules_for
from dracula_milp.solvers.worker import pool
from dracula_milp.solvers.worker.in_place import Send, run_in_place
from dracula_milp.solvers.worker.process import NoThread, Replies, Worker, has_interpreter
from dracula_milp.solvers.worker.serving import LOG_NAME
from dracula_milp.solvers.worker.surroundings import Surroundings
from dracula_milp.solvers.worker.wire import Kind

__all__ = ["Preload", "Send", "prestart", "run_isolated"]

Preload = str | Callable[[], object]  # a module to import, or a function to call

POLL_SECONDS = 0.05
GRACE_SECONDS = 0.2  # for a job that is no longer wanted to end by itself, which saves its worker
LONG_JOB_SECONDS = 20.0  # after one, a new worker costs little, and the old one may hold much memory


def prestart(solver: str | None = None, interface: str = "pyomo", warm: Iterable[Preload] = ()) -> None:
    """Have a worker load the solver, and whatever in ``warm`` it has not loaded before. This does not wait or fail."""
    if has_interpreter():
        with suppress(OSError, MemoryError, NoThread):
            surroundings = Surroundings.here()
            worker = pool.take(surroundings)
            try:
                _preload(worker, surroundings, [*modules_for(solver, interface), *warm])
            finally:
                pool.hand_back(worker)


def run_isolated(
    job: Callable[[Send], None],
    receive: Send,
    keep_going: Callable[[], bool],
    solver: str | None = None,
    interface: str = "pyomo",
    on_start: Callable[[], object] = lambda: None,
) -> bool:
    """Pass all that the job sends to ``receive``. Returns False if ``keep_going`` ended it early.

    The package's own errors are raised again here. A want of memory or disk space, or the worker's death, is raised
    as a SolverError, and any other exception as an InternalError. ``on_start`` is called as the job begins, once the
    worker has loaded ``solver``. A job that cannot reach a worker runs in this thread.
    """
    parcel = _parcel(job, solver)
    for attempt in range(2 if parcel else 0):  # an idle worker can end just as it is asked
        call = _WorkerCall(receive, keep_going, on_start)
        try:
            outcome = call.run(parcel, modules_for(solver, interface))
        except NoThread:
            break
        if outcome is None or outcome is Kind.DONE:
            return outcome is Kind.DONE
        if outcome is Kind.UNREADABLE:
            break
        if call.started or (attempt and call.worker.greeted):
            raise SolverError(f"its process died ({_cause(call.status)})")
    on_start()
    return run_in_place(job, receive, keep_going)


class _WorkerCall:
    """One job on one worker."""

    def __init__(self, receive: Send, keep_going: Callable[[], bool], on_start: Callable[[], object]) -> None:
        self._receive, self._keep_going, self._on_start = receive, keep_going, on_start
        self._surroundings, self._reusable = Surroundings.here(), True
        self.started, self.status = False, 0
        try:
            self.worker = pool.take(self._surroundings)
        except OSError as error:
            raise SolverError(f"no process could be started for it: {error.strerror}") from None

    def run(self, parcel: bytes, modules: list[str]) -> Kind | None:
        """The worker's last reply, or None if the job was called off."""
        worker = self.worker
        try:
            _preload(worker, self._surroundings, modules)
            while not worker.is_free(POLL_SECONDS):
                if not self._keep_going():
                    return None
            return self._hand_over(parcel) if self._keep_going() else None
        finally:
            if self._reusable:
                pool.hand_back(worker)
            else:
                self.status = pool.end(worker)

    def _hand_over(self, parcel: bytes) -> Kind | None:
        worker, began, self._reusable = self.worker, time.monotonic(), False
        try:
            os.mkdir(worker.scratch, 0o700)
            log = open(os.path.join(worker.scratch, LOG_NAME), "x+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise SolverError(f"it has no temporary folder in {worker.temporary}: {error.strerror}") from None
        with log:
            kind, body = self._listen(worker.ask(self._surroundings, worker.scratch, parcel), log)
            _pass_on(log)
        if kind is not Kind.GONE and time.monotonic() < began + LONG_JOB_SECONDS and worker.is_free(GRACE_SECONDS):
            shutil.rmtree(worker.scratch, ignore_errors=True)
            self._reusable = not os.path.exists(worker.scratch)
        if kind is Kind.FAILED:
            raise pickle.loads(body)
        return kind

    def _listen(self, replies: Replies, log: IO[bytes]) -> tuple[Kind | None, bytes]:
        while self._keep_going():
            _pass_on(log)
            try:
                kind, body = replies.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if kind is Kind.STARTED:
                self.started = True
                self._on_start()
            elif kind is Kind.MESSAGE:
                self._receive(pickle.loads(body))
            else:
                return kind, body
        return None, b""


def _parcel(job: Callable[[Send], None], solver: str | None) -> bytes:
    """Empty if there can be no worker, or the job or the solver's class cannot be pickled."""
    try:
        return cloudpickle.dumps((job, plugins_for(solver))) if has_interpreter() else b""
    except MemoryError:
        raise SolverError("it ran out of memory") from None
    except Exception:
        return b""


def _preload(worker: Worker, surroundings: Surroundings, preloads: Iterable[Preload]) -> None:
    if new := [preload for preload in preloads if preload not in worker.preloaded]:
        worker.ask(surroundings, None, cloudpickle.dumps((partial(_load_all, new), None)))
        worker.preloaded.update(new)


def _load_all(preloads: list[Preload], _: Any) -> None:
    """Idle BLAS threads and searches for garbage would take a third of the time of loading."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # until the next job brings its own environment
    gc.disable()
    for preload in preloads:
        with suppress(Exception):  # the job that needs it will fail in its turn, and say why
            import_module(preload) if isinstance(preload, str) else preload()
    gc.freeze()
    gc.enable()


def _pass_on(log: IO[bytes]) -> None:
    """Standard output is for results; a solver's log, if asked for, goes to standard error."""
    if printed := log.read():
        with suppress(OSError), open(2, "wb", closefd=False) as stream:
            stream.write(printed)


def _cause(status: int) -> str:
    with suppress(ValueError):
        name = signal.Signals(-status).name
        return name + (", perhaps out of memory" if name == "SIGKILL" else "")
    return f"exit status {status}"
