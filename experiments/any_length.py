"""`solve --method search --max-n 0` on real files beside Re-Pair, on a genome, and on hard shapes."""

import gzip
import tempfile
from pathlib import Path

from commands import Measured, command, warm_the_compiler
from dracula_milp import Corpus
from generated import copied_text, hard_shapes
from instances import Instance, experiment_parser, load_uncapped
from re_pair import re_pair
from tables import print_header, print_row

FILES = ["grammar.lsp", "xargs.1", "fields.c", "progc", "alice29.txt", "Apache_2k.log", "prot", "mr"]
GENOME = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
PARTS = ["files", "genome", "shapes", "huge"]


def searched(instance: Instance, options: str) -> Measured:
    """Solve and save, and check the saved file's cost and bound."""
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "result.json"
        arguments = [*instance.write(Path(folder)), "--method", "search", *options.split(), "-o", str(saved)]
        run = command("solve", *arguments, "--json")
        if run.json["bound"] is None or not command("verify", str(saved), "--json").json["bound_checked"]:
            raise SystemExit(f"the bound of {instance.name} did not verify")
        return run


def figures(run: Measured) -> list[object]:
    return [run.json["objective"], run.json["bound"], f"{run.json['gap']:.1%}"]


def files(data: Path, seed: int) -> None:
    print_header(["instance", "tokens", "Re-Pair", "cost", "bound", "gap", "seconds"])
    for name in FILES:
        instance = load_uncapped(name, data)
        greedy = re_pair(Corpus.from_documents(instance.documents, tokens=instance.tokens).documents, 0).cost
        run = searched(instance, f"--seed {seed}")
        print_row([f"`{name}`", run.json["n_tokens"], greedy, *figures(run), round(run.seconds, 1)])


def large(instances: list[Instance], options: str) -> None:
    print_header(["corpus", "tokens", "cost", "bound", "gap", "seconds", "peak MB"])
    for instance in instances:
        run = searched(instance, options)
        print_row([instance.name, run.json["n_tokens"], *figures(run), round(run.seconds, 1), run.megabytes])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--genome", type=Path, default=GENOME, help="gzipped FASTA; Debian's bowtie-examples has this")
    args = parser.parse_args()
    seed = f"--seed {args.seed}"
    warm_the_compiler()
    if "files" in args.only:
        files(args.data, args.seed)
    if "genome" in args.only:
        bases = "".join(gzip.decompress(args.genome.read_bytes()).decode().splitlines()[1:])
        large([Instance("genome", [bases], "char", 0)], f"{seed} --time-limit 200")
    if "shapes" in args.only:
        large(hard_shapes(1_000_000, args.seed), seed)
    if "huge" in args.only:
        large([copied_text(50_000_000, args.seed)], seed)


if __name__ == "__main__":
    main()
