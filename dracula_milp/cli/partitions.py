"""``features --dictionary`` by partition, for a corpus larger than memory."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from dracula_milp.cli.columns import dictionary_of
from dracula_milp.cli.terminal import tell
from dracula_milp.core.errors import InputError
from dracula_milp.readers import limits
from dracula_milp.store.atomic import atomic_write
from dracula_milp.store.features import write_features, write_svmlight

if TYPE_CHECKING:
    from dracula_milp.core.result import Result


def add_cluster_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("applying --dictionary by partition")
    group.add_argument("--workers", type=int, metavar="N", help="on this many local workers")
    group.add_argument("--scheduler", metavar="ADDRESS", help="on this Dask scheduler")


def apply_by_partition(
    args: argparse.Namespace, saved: "Result | None", kind: str, names_path: str | None, labels: Sequence[str]
) -> int:
    from dracula_milp.readers.files import list_files
    from dracula_milp.readers.request import TABLE_OPTIONS, ReadOptions
    from dracula_milp.readers.streamed import stream_documents
    from dracula_milp.studies.cluster import Cluster
    from dracula_milp.studies.partitions import PARTITION_SIZE, by_partition

    if saved is None or not args.inputs:
        raise InputError("--workers and --scheduler apply a saved --dictionary to an INPUT: give both")
    steps, dictionary = saved.compression.corpus.preparation, dictionary_of(args, saved)
    if any(getattr(args, name) not in (None, getattr(steps, name)) for name in ("tokens", "lowercase", "rare")):
        raise InputError("the saved dictionary sets --tokens, --lowercase and --rare: leave them out")
    docs = args.docs or ("line" if steps.docs == "record" else steps.docs)
    table = {name: getattr(args, name) for name in TABLE_OPTIONS}
    request = ReadOptions(steps.tokens, docs, args.format, args.column, args.encoding, **table)
    documents = stream_documents(
        list_files(args.inputs, args.include, args.exclude), request, args.max_input_bytes or limits.MAX_INPUT_BYTES
    )
    job = dictionary.apply
    tally = _Tally(labels)
    with closing(by_partition(job, documents, PARTITION_SIZE, Cluster(args.workers, args.scheduler))) as parts:
        _write(tally.count(parts), args.output, kind, dictionary.names, names_path)
    if not args.quiet:
        size = f"{tally.rows:,} rows, {dictionary.n_columns:,} columns"
        tell(f"{args.output}: {size}, {tally.skipped:,} unknown tokens skipped")
    return 0


class _Tally:
    def __init__(self, labels: Sequence[str]) -> None:
        self.labels, self.rows, self.skipped = labels, 0, 0

    def count(self, parts: Iterable[Any]) -> Iterator[tuple[Any, Sequence[str]]]:
        """Each partition's matrix, with its labels."""
        for matrix, skipped in parts:
            first, self.rows = self.rows, self.rows + matrix.shape[0]
            self.skipped += int(skipped.sum())
            if self.labels and self.rows > len(self.labels):
                raise InputError(f"--labels has {len(self.labels):,} labels, and there are more documents")
            yield matrix, self.labels[first : self.rows] or ["0"] * matrix.shape[0]
        if self.rows == 0:
            raise InputError("the corpus is empty: the input holds no text")
        if len(self.labels) > self.rows:
            raise InputError(f"--labels has {len(self.labels):,} labels for {self.rows:,} documents")


def _write(parts: Iterable[Any], path: str, kind: str, names: list[str], names_path: str | None) -> None:
    """Only SVMlight can be written before the whole matrix is known."""
    from scipy.sparse import vstack

    if kind != "svmlight":
        write_features(vstack([matrix for matrix, _ in parts], "csr"), path, kind, names, names_path)
        return
    with ExitStack() as stack:
        if names_path is not None:
            stack.enter_context(atomic_write(names_path)).write("\n".join([*names, ""]).encode())
        file = stack.enter_context(atomic_write(path))
        for matrix, labels in parts:
            write_svmlight(file, matrix, labels)
