"""How good an answer a short time limit gives on millions of tokens.

The text is 4 MB of sentences that follow the word pairs of the film reviews. Re-Pair here is plain Python, and takes
about a minute for each corpus.
"""

import gzip
import random
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from any_length import GENOME
from commands import solve_command, warm_the_compiler
from instances import Instance, experiment_parser, reviews
from re_pair import re_pair
from tables import print_header, print_row

PARTS = ["genome", "text"]
TEXT_BYTES = 4_000_000


def review_like_text(data: Path, seed: int) -> Instance:
    words, after = " ".join(reviews(data, "pos") + reviews(data, "neg")).encode().split(), defaultdict(list)
    for word, following in pairwise([*words, words[0]]):
        after[word].append(following)
    rng, word, text = random.Random(seed), words[0], bytearray()
    while len(text) < TEXT_BYTES:
        word = rng.choice(after[word])
        text += word + (b"\n" if word == b"." else b" ")
    return Instance("text", [bytes(text[:TEXT_BYTES])], "byte", 0)


def short_limits(instances: list[Instance], limits: list[float], seed: int, with_re_pair: bool) -> None:
    """Re-Pair comes last, since a command's peak memory counts that of the process which started it."""
    options = [f"--method search --time-limit {limit} --seed {seed}" for limit in limits]
    all_runs = [[solve_command(instance, each) for each in options] for instance in instances]
    print_header(["corpus", "limit, s", "seconds", "allowed", "peak MB", "cost", "bound", "Re-Pair", "against it"])
    for instance, runs in zip(instances, all_runs, strict=True):
        greedy = re_pair(instance.documents, 0).cost if with_re_pair else None
        for limit, run in zip(limits, runs, strict=True):
            cost = run.json["objective"]
            measured = [round(run.seconds, 1), 1.1 * limit + 2, run.megabytes, cost, run.json["bound"]]
            print_row([instance.name, limit, *measured, greedy, greedy and f"{cost / greedy - 1:+.1%}"])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--limits", nargs="+", type=float, default=[3, 6, 10, 20], metavar="SECONDS")
    parser.add_argument("--genome", type=Path, default=GENOME, help="gzipped FASTA; Debian's bowtie-examples has this")
    parser.add_argument("--no-re-pair", action="store_true")
    args = parser.parse_args()
    warm_the_compiler()
    instances = []
    if "genome" in args.only:
        bases = "".join(gzip.decompress(args.genome.read_bytes()).decode().splitlines()[1:])
        instances.append(Instance("genome", [bases], "char", 0))
    if "text" in args.only:
        instances.append(review_like_text(args.data, args.seed))
    short_limits(instances, args.limits, args.seed, not args.no_re_pair)


if __name__ == "__main__":
    main()
