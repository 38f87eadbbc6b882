"""CPU time of each step after a solve, on very long or deep entries at two sizes, and the size of the page."""

import argparse
import tempfile
import time
from pathlib import Path

from dracula_milp import Dictionary, Result, dictionary_tree, load, save, save_picture
from long_entries import doubling, fibonacci, ladder
from tables import print_header, print_row

STEPS = ("save", "load", "Dictionary", "transform", "names", "tree", "page")


def measure(result: Result, folder: Path) -> list[int]:
    dictionary = Dictionary.from_result(result)
    steps = (
        lambda: save(result, folder / "result.json"),
        lambda: load(folder / "result.json"),
        lambda: Dictionary.from_result(result),
        lambda: dictionary.transform(result.compression.corpus),
        lambda: dictionary.names,
        lambda: dictionary_tree(result),
        lambda: save_picture(result, folder / "page.html"),
    )
    times = []
    for step in steps:
        started = time.process_time()
        step()
        times.append(round(1000 * (time.process_time() - started)))
    return [*times, (folder / "page.html").stat().st_size // 1000]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    cases = {
        "equal letters": (doubling(16), doubling(19)),
        "Fibonacci word": (fibonacci(23), fibonacci(28)),
        "100 layers": (ladder(100, 20), ladder(100, 200)),
    }
    print_header(["text", "tokens", "longest entry", *(f"{step}, ms" for step in STEPS), "page, KB"])
    with tempfile.TemporaryDirectory() as folder:
        measure(doubling(15), Path(folder))  # loads the compiled kernels
        for name, results in cases.items():
            for result in results:
                sizes = result.compression.corpus.n_tokens, int(result.compression.entries.lengths.max())
                print_row([name, *sizes, *measure(result, Path(folder))])


if __name__ == "__main__":
    main()
