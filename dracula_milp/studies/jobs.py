"""Apply one function to many items on a cluster, sending the function and its data once."""

import pickle
import threading
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterable
from typing import Any, NamedTuple

from dracula_milp.core.errors import DraculaError, InputError, one_line, warn
from dracula_milp.studies.cluster import Cluster

POLL_SECONDS = 0.25
LEAD_PER_THREAD = 3


class Outcome(NamedTuple):
    """What became of the item with this number: a value, or an error."""

    number: int
    value: Any
    error: Exception | None = None


def run_jobs(
    job: Callable[[Any], Any],
    items: Iterable[Any],
    cluster: Cluster,
    stop: threading.Event | None = None,
    bounded: bool = False,
) -> Generator[Outcome, None, None]:
    """Outcomes as they finish, until ``stop`` is set. Items are drawn only as workers fall free.

    ``bounded`` keeps the workers from running far past a slow item, for a caller that puts outcomes in order.
    """
    stop = stop or threading.Event()
    if not cluster.is_serial:
        with cluster.connect() as client:
            yield from _on_dask(client, job, items, stop, bounded)
        return
    for number, item in enumerate(items):
        if stop.is_set():
            return
        yield _attempt(job, number, item)


def abandoned() -> bool:
    """Whether the Dask task that calls this has been cancelled. Dask cannot stop a task: it has to ask."""
    from dask.distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")


def error_text(error: Exception) -> str:
    return one_line(error) if isinstance(error, DraculaError) else f"{type(error).__name__}: {one_line(error)}"


def _attempt(job: Callable[[Any], Any], number: int, item: Any) -> Outcome:
    try:
        return Outcome(number, job(item))
    except Exception as error:
        return Outcome(number, None, error)


def _on_dask(
    client: Any, job: Callable[[Any], Any], items: Iterable[Any], stop: threading.Event, bounded: bool
) -> Generator[Outcome, None, None]:
    # Scattered data dies with its workers. The scheduler keeps a task, and can run it again.
    shared = _submit(client, pickle.loads, pickle.dumps(job))
    if not _threads(client):
        warn("the scheduler has no workers yet: waiting for one")
    waiting, drawn, woken = enumerate(items), 0, threading.Event()
    running: dict[Any, tuple[int, str | None]] = {}
    try:
        while not stop.is_set():
            threads = _threads(client)
            places = _free_places(threads, running.values())
            oldest = min((number for number, _ in running.values()), default=drawn)
            if bounded and drawn - oldest > LEAD_PER_THREAD * sum(threads.values()):
                places = []
            for worker, (number, item) in zip(places, waiting, strict=False):
                preference = {"workers": [worker], "allow_other_workers": True} if worker else {}
                future = _submit(client, _call, shared, number, pickle.dumps(item), **preference)
                future.add_done_callback(lambda _: woken.set())
                running[future], drawn = (number, worker), number + 1
            if not running:
                return
            woken.wait(POLL_SECONDS)
            woken.clear()
            for future in [future for future in running if future.done()]:
                yield _collect(future, running.pop(future)[0])
    finally:
        for future in [*running, shared]:
            future.release()


def _free_places(threads: dict[str, int], running: Collection[tuple[int, str | None]]) -> list[str | None]:
    """A worker for each idle thread. Left alone, Dask sends every task to the one that holds the shared data."""
    free = Counter(threads) - Counter(worker for _, worker in running if worker)
    return [*free.elements()] or ([] if running else [None])


def _call(job: Callable[[Any], Any], number: int, item: bytes) -> Outcome:
    """Items travel as bytes, since Dask would search a list for tasks, element by element.

    Errors travel back as values: the client waits for ever if one is raised with a traceback that will not pickle.
    """
    outcome = _attempt(job, number, pickle.loads(item))
    if outcome.error is None:
        return outcome
    kind = InputError if isinstance(outcome.error, InputError) else DraculaError
    return Outcome(number, None, kind(error_text(outcome.error)))


def _submit(client: Any, *call: Any, **keywords: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(*call, pure=False, **keywords)


def _threads(client: Any) -> dict[str, int]:
    try:
        return dict(client.nthreads())
    except (OSError, AttributeError, RuntimeError) as error:
        raise DraculaError(f"lost the Dask scheduler: {one_line(error)}") from None


def _collect(future: Any, number: int) -> Outcome:
    from dask.distributed import KilledWorker

    if future.cancelled():
        raise DraculaError("lost the Dask scheduler, or it cancelled the work")
    try:
        return future.result()
    except KilledWorker:
        return Outcome(number, None, DraculaError("every worker that tried this died: it may need more memory"))
    except Exception as error:
        return Outcome(number, None, error)
