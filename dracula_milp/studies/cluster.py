"""Where jobs run: in this process, on a local Dask cluster, or on the user's own."""

import logging
import re
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from multiprocessing import resource_tracker
from typing import Any

from dracula_milp.core.checks import check_whole
from dracula_milp.core.errors import DraculaError, InputError, one_line, require

LOOPBACK = "127.0.0.1"
MOST_WORKERS = 1024
CONNECT_SECONDS = 10
_ADDRESS = re.compile(r"(\w+://)?(\[[\w:.%]+\]|[\w.-]+):\d{1,5}")
_LOCAL_SETTINGS: dict[str, Any] = {
    "distributed.scheduler.worker-ttl": None,  # a compiled loop can hold up heartbeats for a long time
    "distributed.scheduler.http.routes": [],  # Dask opens these ports even with no dashboard: serve nothing
    "distributed.worker.http.routes": [],
}


@dataclass(frozen=True)
class Cluster:
    """A choice of cluster, checked before any work. Nothing starts until ``connect``."""

    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            check_whole("workers", self.workers, 1, MOST_WORKERS)
        if self.scheduler is not None:
            if self.workers is not None:
                raise InputError("--workers sizes a local cluster: leave it out with --scheduler")
            if not isinstance(self.scheduler, str) or not _ADDRESS.fullmatch(self.scheduler):
                raise InputError(f"--scheduler must be an address such as tcp://HOST:8786, not {self.scheduler!r:.60}")
        if not self.is_serial:
            require("dask.distributed", "dask", "--scheduler" if self.scheduler else "more than one worker")

    @property
    def is_serial(self) -> bool:
        return self.scheduler is None and self.workers in (None, 1)

    def sized_for(self, jobs: int) -> "Cluster":
        """No more local workers than jobs, and no cluster at all for none."""
        if jobs == 0 or self.is_serial:
            return Cluster()
        return self if self.workers is None else Cluster(min(self.workers, jobs))

    @contextmanager
    def connect(self) -> Iterator[Any]:
        """A Dask client. A local cluster ends with the block; the user's own is left running."""
        with ExitStack() as stack:
            yield self._join(stack) if self.scheduler else self._start(stack)

    def _join(self, stack: ExitStack) -> Any:
        from dask.distributed import Client

        stack.enter_context(_logs_off())
        try:
            return stack.enter_context(Client(self.scheduler, timeout=CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {self.scheduler}: {one_line(error)}") from None

    def _start(self, stack: ExitStack) -> Any:
        import dask.config
        from dask.distributed import Client, LocalCluster

        stack.enter_context(_logs_off())
        stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
        with _ctrl_c_blocked():
            try:
                cluster = LocalCluster(
                    n_workers=self.workers,
                    threads_per_worker=1,
                    host=LOOPBACK,
                    dashboard_address=f"{LOOPBACK}:0",
                    scheduler_kwargs={"dashboard": False},
                    memory_limit=0,  # an equal share each would kill a large job that the machine can hold
                    silence_logs=logging.CRITICAL,
                )
            except (OSError, RuntimeError) as error:
                hint = 'a script must start workers under `if __name__ == "__main__":`'
                raise DraculaError(f"the local Dask cluster did not start ({one_line(error)}); {hint}") from None
            stack.enter_context(cluster)
            return stack.enter_context(Client(cluster, set_as_default=False))


def default_workers() -> int:
    """One for each core that this process may use; without Dask, one."""
    try:
        import dask.distributed
        import dask.system
    except ImportError:
        return 1
    return min(dask.system.CPU_COUNT, MOST_WORKERS)


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """Hold back Ctrl-C. Workers started meanwhile inherit that for good, and are stopped in order by their parent."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _logs_off() -> Iterator[None]:
    """Dask logs a traceback for what we report in a line."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        yield
