"""How far the certified bound gets with no solver: whole files in bytes with no cap, and the capped instances."""

import time
import warnings
from dataclasses import replace
from pathlib import Path

from dracula_milp import DraculaWarning, solve, verify
from instances import Instance, experiment_parser, load_instance, load_uncapped
from repetitive_text import load_repetitive
from tables import print_header, print_row

# Seconds for each. NAME:N is the first N bytes of a file, or the first N lines of the log.
LIMITS = {
    "grammar.lsp": 30,
    "Apache_2k.log:100": 30,
    "Apache_2k.log:300": 30,
    "fields.c:5000": 30,
    "progc:2000": 30,
    "mr2000": 10,
    "mr": 60,
    "xargs.1": 30,
    "fields.c": 30,
    "progc": 60,
    "Apache_2k.log": 60,
    "alice29.txt": 150,
    "prot2": 20,
    "alice1000": 20,
    "prot": 60,
}


def load(name: str, data: Path) -> Instance:
    """Also ``fibN``, ``tmN`` and ``runN``."""
    file, _, size = name.partition(":")
    if not (data / file).is_file():
        is_periodic = name.startswith(("fib", "tm", "run"))
        return load_repetitive(name, data) if is_periodic else load_instance(name, data)
    whole, end = load_uncapped(file, data), int(size) if size else None
    return replace(whole, documents=whole.documents[:end] if file.endswith(".log") else [whole.documents[0][:end]])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("names", nargs="*", default=list(LIMITS))
    parser.add_argument("--limit", type=float, help="seconds for each solve, in place of its own; 0 for fixed work")
    parser.add_argument("--method", default="search")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DraculaWarning)
    solve([(args.data / "grammar.lsp").read_bytes()[:900]], tokens="byte", max_n=0, method=args.method)  # compiles
    print_header(["instance", "tokens", "status", "cost", "certified", "program", "cuts", "seconds", "to verify"])
    for name in args.names:
        instance, limit = load(name, args.data), LIMITS.get(name, 30) if args.limit is None else args.limit
        options = {"method": args.method, "seed": args.seed, "time_limit": limit or None}
        result = solve(instance.documents, **instance.keywords, **options)
        started, checked = time.perf_counter(), verify(result)
        figures = [result.compression.corpus.n_tokens, result.status.value, checked.objective, checked.certified_bound]
        program = result.certificate and result.certificate.program
        seconds = round(result.seconds, 1), round(time.perf_counter() - started, 1)
        print_row([f"`{name}`", *figures, program, result.n_cuts, *seconds])


if __name__ == "__main__":
    main()
