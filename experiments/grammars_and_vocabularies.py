"""The three rules on real files: grammars, vocabularies beside BPE, and a budget of entries beside bisection on tau."""

import math
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from commands import Measured, command, solve_command
from dracula_milp import solve
from instances import Instance, experiment_parser, load_instance, load_uncapped
from tables import print_header, print_row

GRAMMARS = {"grammar.lsp": 40, "xargs.1": 40, "fields.c": 40, "progc": 40, "alice29.txt": 120}  # and their seconds
VOCABULARIES = [("alice29.txt", 512, 60), ("alice29.txt", 1024, 60), ("mr", 4000, 270)]  # entries and seconds
PROVED_BYTES, PROOF_SECONDS = 300, 10
BUDGET, BUDGET_SECONDS, BISECTIONS, HIGHEST_TAU = 1000, 60, 8, 256
PARTS = ["grammars", "proofs", "vocabularies", "budgets"]


def verified(instance: Instance, options: str) -> Measured:
    """Solve and save, and check the saved file's cost and bound."""
    with tempfile.TemporaryDirectory() as folder:
        saved = str(Path(folder) / "result.json")
        run = solve_command(instance, f"{options} -o {saved}")
        if not command("verify", saved, "--json").json["bound_checked"]:
            raise SystemExit(f"the bound of {instance.name} did not verify")
        return run


def grammars(data: Path, names: list[str], seed: int, scale: float) -> None:
    """A grammar's size is the cost plus one, for the document's own rule."""
    print_header(["file", "limit, s", "size", "certified bound", "gap", "seconds", "peak MB"])
    for name in (name for name in GRAMMARS if name in names):
        limit = scale * GRAMMARS[name]
        run = verified(load_uncapped(name, data), f"--preset grammar --time-limit {limit} --seed {seed}")
        size, bound = run.json["objective"] + 1, run.json["certified_bound"] + 1
        print_row([f"`{name}`", limit, size, bound, f"{1 - bound / size:.2%}", round(run.seconds, 1), run.megabytes])


def proofs(data: Path, names: list[str], seed: int, scale: float) -> None:
    print_header([f"the first {PROVED_BYTES} bytes of", "status", "size", "bound", "seconds"])
    for name in (name for name in GRAMMARS if name in names):
        whole = load_uncapped(name, data)
        options = f"--preset grammar --method exact --time-limit {scale * PROOF_SECONDS} --seed {seed}"
        run = solve_command(replace(whole, documents=[whole.documents[0][:PROVED_BYTES]]), options)
        print_row([f"`{name}`", run.json["status"], run.json["objective"] + 1, run.json["bound"] + 1, run.seconds])


def bpe_pieces(words: list[str], n_entries: int) -> int:
    try:
        from tokenizers import Tokenizer, models, pre_tokenizers, trainers
    except ImportError:
        raise SystemExit("BPE needs the trainer that tokenizers 1.0 lacks: pip install 'tokenizers<1'") from None
    tokenizer = Tokenizer(models.BPE())
    tokenizer.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    tokenizer.train_from_iterator(words, trainers.BpeTrainer(vocab_size=n_entries, show_progress=False))
    return len(tokenizer.encode(" ".join(words)).ids)


def vocabularies(data: Path, names: list[str], seed: int, scale: float) -> None:
    measures = ["BPE's pieces", "pieces", "against BPE", "certified bound", "gap", "seconds", "peak MB"]
    print_header(["words of", "words", "entries", "limit, s", *measures])
    for name, n_entries, seconds in (row for row in VOCABULARIES if row[0] in names):
        texts = load_instance(name, data).documents if name == "mr" else [(data / name).read_text()]
        words, limit = [word for text in texts for word in text.split()], scale * seconds
        options = f"--preset vocabulary --docs word --max-entries {n_entries} --time-limit {limit} --seed {seed}"
        bpe, run = bpe_pieces(words, n_entries), verified(Instance(name, words, "char", 0), options)
        pieces, bound = run.json["objective"], run.json["certified_bound"]
        found = [bpe, pieces, f"{pieces / bpe - 1:+.1%}", bound, f"{1 - bound / pieces:.2%}"]
        print_row([f"`{name}`", len(words), n_entries, limit, *found, round(run.seconds, 1), run.megabytes])


def bisected(instance: Instance, seconds: float, **keywords: object) -> tuple[float, int]:
    """The cheapest dictionary within the budget, priced at tau=0, and its size."""
    low, high, best, ends = 1.0, float(HIGHEST_TAU), (math.inf, 0), time.monotonic() + seconds
    for left in range(BISECTIONS, 0, -1):
        tau, limit = round(math.sqrt(low * high), 2), max(ends - time.monotonic(), 1.0) / left
        result = solve(instance.documents, **instance.keywords, **keywords, method="search", tau=tau, time_limit=limit)
        size = len(result.compression.entries)
        if size <= BUDGET:
            best = min(best, (result.objective - tau * size, size))
        low, high = (low, tau) if size <= BUDGET else (tau, high)
    return best


def budgets(data: Path, names: list[str], seed: int, scale: float) -> None:
    print_header(
        ["corpus", "limit, s", f"`max_entries={BUDGET}`: cost", "entries", "bound", "bisection: cost", "entries"]
    )
    for name, keywords in (("mr", {"rare": "merge", "min_count": 30}), ("alice29.txt", {})):
        if name in names:
            instance = load_instance(name, data) if name == "mr" else load_uncapped(name, data)
            limit, keywords = scale * BUDGET_SECONDS, {**keywords, "seed": seed}
            result = solve(instance.documents, **instance.keywords, **keywords, max_entries=BUDGET, time_limit=limit)
            found = [result.objective, len(result.compression.entries), result.bound]
            print_row([f"`{name}`", limit, *found, *bisected(instance, limit, **keywords)])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--corpora", nargs="+", choices=[*GRAMMARS, "mr"], default=[*GRAMMARS, "mr"])
    parser.add_argument("--scale", type=float, default=1.0, help="multiply every time limit by this")
    args = parser.parse_args()
    warm = replace(load_instance("alice5000", args.data), max_n=0)
    for options in ("", "--preset grammar", "--preset grammar --max-n 5"):
        solve_command(warm, f"{options} --method search --time-limit 1")
    for part in (grammars, proofs, vocabularies, budgets):
        if part.__name__ in args.only:
            part(args.data, args.corpora, args.seed, args.scale)


if __name__ == "__main__":
    main()
