"""This process's workers. A solve has one to itself, and hands it back for the next."""

import atexit
import os
import tempfile
import threading

from dracula_milp.solvers.worker.process import Worker
from dracula_milp.solvers.worker.surroundings import Surroundings

MOST_IDLE = max(os.cpu_count() or 1, 4)

_all: set[Worker] = set()
_idle: list[Worker] = []
_lock = threading.RLock()


def take(surroundings: Surroundings) -> Worker:
    """The worker that was used last, if it still suits, or else a new one. Raises OSError if none can start."""
    wanted = os.getpid(), surroundings.lasting(), tempfile.gettempdir()
    with _lock:
        while _idle:
            worker = _idle.pop()
            if (worker.owner, worker.lasting, worker.temporary) == wanted and worker.is_alive():
                return worker
            end(worker)
        worker = Worker(surroundings)
        _all.add(worker)
        return worker


def hand_back(worker: Worker) -> None:
    with _lock:
        _idle.append(worker)
        if len(_idle) > MOST_IDLE:
            end(_idle.pop(0))


def end(worker: Worker) -> int:
    status = worker.end()
    with _lock:
        _all.discard(worker)
    return status


@atexit.register
def end_all() -> None:
    with _lock:
        _idle.clear()
        for worker in list(_all):
            end(worker)


def _start_afresh() -> None:
    global _lock
    _lock = threading.RLock()
    for worker in _all:
        worker.disown()
    _all.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    # A fork waits while a worker starts: the child would inherit a pipe whose closing the starter is waiting for.
    os.register_at_fork(
        before=lambda: _lock.acquire(), after_in_parent=lambda: _lock.release(), after_in_child=_start_afresh
    )
