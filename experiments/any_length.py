"""`solve --method search --max-n 0` on real files beside Re-Pair, on a genome, on hard shapes, and as text grows."""

import gzip
import tempfile
from pathlib import Path

import numpy as np

from commands import Measured, command, measure, warm_the_compiler
from dracula_milp import Corpus, load
from generated import copied_text, hard_shapes
from instances import Instance, experiment_parser, load_uncapped
from re_pair import re_pair
from tables import print_header, print_row

FILES = {
    "grammar.lsp": 20,
    "xargs.1": 30,
    "fields.c": 30,
    "progc": 30,
    "alice29.txt": 30,
    "Apache_2k.log": 30,
    "prot": 30,
    "mr": 20,
}
GRAMMARS = ["grammar.lsp", "xargs.1", "fields.c", "alice29.txt"]
GENOME = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
PARTS = ["files", "grammars", "genome", "shapes", "growth", "huge"]


def searched(instance: Instance, options: str, saved: Path | None = None) -> Measured:
    """Solve and save, and check the saved file's cost and bound."""
    with tempfile.TemporaryDirectory() as folder:
        saved = saved or Path(folder) / "result.json"
        arguments = [*instance.write(Path(folder)), "--method", "search", *options.split(), "-o", str(saved)]
        run = command("solve", *arguments, "--json")
        if run.json["bound"] is None or not command("verify", str(saved), "--json").json["bound_checked"]:
            raise SystemExit(f"the bound of {instance.name} did not verify")
        return run


def figures(run: Measured) -> list[object]:
    return [run.json["objective"], run.json["bound"], f"{run.json['gap']:.1%}"]


def files(data: Path, seed: int) -> None:
    untimed = ["with no limit: cost", "bound", "seconds"]
    print_header(["instance", "tokens", "Re-Pair", "limit, s", "cost", "bound", "gap", *untimed])
    for name, limit in FILES.items():
        instance = load_uncapped(name, data)
        greedy = re_pair(Corpus.from_documents(instance.documents, tokens=instance.tokens).documents, 0).cost
        timed, quick = searched(instance, f"--seed {seed} --time-limit {limit}"), searched(instance, f"--seed {seed}")
        with_no_limit = [*figures(quick)[:2], round(quick.seconds, 1)]
        print_row([f"`{name}`", timed.json["n_tokens"], greedy, limit, *figures(timed), *with_no_limit])


def grammars(data: Path, seed: int) -> None:
    print_header(["instance", "cost at `tau=1`", "as a grammar's size"])
    options = f"--seed {seed} --tau 1 --time-limit 60"
    for name in GRAMMARS:
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder) / "result.json"
            cost = searched(load_uncapped(name, data), options, saved).json["objective"]
            n_single_tokens = int(np.sum(load(saved).compression.entries.lengths == 1))
        print_row([f"`{name}`", cost, cost - 2 * n_single_tokens + 1])


def large(instances: list[Instance], options: str) -> None:
    print_header(["corpus", "tokens", "cost", "bound", "gap", "seconds", "peak MB"])
    for instance in instances:
        run = searched(instance, options)
        print_row([instance.name, run.json["n_tokens"], *figures(run), round(run.seconds, 1), run.megabytes])


def growth(seed: int) -> None:
    print_header(["tokens", "cost", "seconds", "MB", "bytes per token"])
    with tempfile.TemporaryDirectory() as folder:
        for size in (500_000, 5_000_000):
            path = copied_text(size, seed).write(Path(folder))[0]
            alone = measure(str(Path(__file__).with_name("search_alone.py")), path).json
            print_row([size, alone["cost"], alone["seconds"], alone["bytes"] // 10**6, alone["bytes"] // size])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--genome", type=Path, default=GENOME, help="gzipped FASTA; Debian's bowtie-examples has this")
    args = parser.parse_args()
    seed = f"--seed {args.seed}"
    warm_the_compiler()
    if "files" in args.only:
        files(args.data, args.seed)
    if "grammars" in args.only:
        grammars(args.data, args.seed)
    if "genome" in args.only:
        bases = "".join(gzip.decompress(args.genome.read_bytes()).decode().splitlines()[1:])
        large([Instance("genome", [bases], "char", 0)], f"{seed} --time-limit 200")
    if "shapes" in args.only:
        large(hard_shapes(1_000_000, args.seed), seed)
    if "growth" in args.only:
        growth(args.seed)
    if "huge" in args.only:
        large([copied_text(50_000_000, args.seed)], seed)


if __name__ == "__main__":
    main()
