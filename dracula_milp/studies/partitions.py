"""Apply a dictionary to more documents than memory holds, a partition at a time."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from contextlib import closing
from functools import partial
from typing import Any

from dracula_milp.core.checks import check_whole
from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import Document
from dracula_milp.learn.dictionary import Dictionary
from dracula_milp.studies.cluster import Cluster
from dracula_milp.studies.jobs import run_jobs

PARTITION_SIZE = 4_000_000  # characters, bytes or tokens: whatever the documents' lengths count


def transform_partitions(
    dictionary: Dictionary,
    documents: Iterable[Document],
    *,
    features: str | None = None,
    rho: float | None = None,
    binary: bool | None = None,
    partition_size: int = PARTITION_SIZE,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Any, None, None]:
    """``dictionary.transform(partition, features, rho, binary)`` for each run of documents, in order.

    ``documents`` may be a generator or an open file: only a few partitions per worker are held at a time.
    The dictionary goes to the cluster once, and the workers need no access to the files.
    """
    check_whole("partition_size", partition_size, 1)
    if isinstance(documents, str | bytes) or not isinstance(documents, Iterable):
        raise InputError(f"expected documents, not a single {type(documents).__name__}")
    keywords: dict[str, Any] = {"features": features, "rho": rho, "binary": binary}
    job = partial(dictionary.transform, **{name: value for name, value in keywords.items() if value is not None})
    return by_partition(job, documents, partition_size, Cluster(workers, scheduler))


def _partitions(documents: Iterable[Document], size: int) -> Iterator[list[Document]]:
    partition: list[Document] = []
    filled = 0
    for document in documents:
        partition.append(document)
        filled += max(1, len(document)) if isinstance(document, Sized) else 1
        if filled >= size:
            yield partition
            partition, filled = [], 0
    if partition:
        yield partition


def by_partition(
    job: Callable[..., Any], documents: Iterable[Document], size: int, cluster: Cluster
) -> Generator[Any, None, None]:
    """What ``job`` makes of each partition, in order."""
    early: dict[int, Any] = {}
    due = 0
    with closing(run_jobs(job, _partitions(documents, size), cluster, bounded=True)) as outcomes:
        for outcome in outcomes:
            if isinstance(outcome.error, InputError):
                raise InputError(f"partition {outcome.number}: {outcome.error}") from None
            if outcome.error is not None:
                raise outcome.error
            early[outcome.number] = outcome.value
            while due in early:
                yield early.pop(due)
                due += 1
