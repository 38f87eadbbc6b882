"""CPU time and peak memory of read_corpus on FASTQ and JSON of two sizes, each in a fresh process (Linux).

python experiments/read_speed.py [--megabytes 10 100]
"""

import argparse
import json
import random
import resource
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from dracula_milp import read_corpus

N_DISTINCT = 1000  # documents; making each one afresh would take longer than reading it


def reads() -> Iterator[str]:
    generator = random.Random(0)
    pool = ["".join(generator.choices("ACGT", k=150)) for _ in range(N_DISTINCT)]
    return (f"@read{i} lane 1\n{pool[i % N_DISTINCT]}\n+\n{'I' * 150}\n" for i in count())


def sentences() -> Iterator[tuple[int, str]]:
    generator = random.Random(0)
    words = ["".join(generator.choices("abcdefghij", k=generator.randint(2, 8))) for _ in range(5000)]
    pool = [json.dumps(" ".join(generator.choices(words, k=30))) for _ in range(N_DISTINCT)]
    return ((i, pool[i % N_DISTINCT]) for i in count())


def records() -> Iterator[str]:
    return (f'{{"id": {i}, "text": {text}}}' for i, text in sentences())


def cells() -> Iterator[str]:
    return (f'"{i}": {text}' for i, text in sentences())


LAYOUTS = {  # the start, the pieces, what joins them, and the end
    "reads.fastq": ("", reads, "", ""),
    "records.jsonl": ("", records, "\n", "\n"),
    "array.json": ("[", records, ",", "]"),
    "wrapped.json": ('{"data": [', records, ",", "]}"),
    "columns.json": ('{"text": {', cells, ",", "}}"),
}


def write(path: Path, size: int) -> None:
    start, make_pieces, joint, end = LAYOUTS[path.name]
    pieces = make_pieces()
    with path.open("w", encoding="ascii") as file:
        written = file.write(start + next(pieces))
        while written < size:
            written += file.write(joint + next(pieces))
        file.write(end)


def measure(path: Path) -> tuple[int, float, float]:
    """The documents, the CPU seconds, and the megabytes by which the process's peak grew."""
    warnings.simplefilter("ignore")
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    corpus = read_corpus(path)
    seconds = time.process_time() - start
    return len(corpus), seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, nargs="+", default=[10, 100])
    sizes = parser.parse_args().megabytes
    print("| File | MB | Documents | CPU, s | Peak, MB |\n|---|---|---|---|---|")
    for name in LAYOUTS:
        for size in sizes:
            with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
                write(path := Path(folder, name), int(size * 1e6))
                n_documents, seconds, peak = pool.submit(measure, path).result()
            print(f"| {name} | {size:g} | {n_documents:,} | {seconds:.2f} | {peak:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
