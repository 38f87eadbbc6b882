"""What ``exact`` proves on small corpora with long repeats and no cap."""

import warnings

from dracula_milp import DraculaWarning, solve, verify
from instances import experiment_parser
from repetitive_text import load_repetitive
from tables import print_header, print_row

NAMES = ("run64", "fib55", "fib233", "fib987", "tm64", "tm128", "tm256", "apache6", "apache20", "apache50", "lisp600")


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--solver", default="highs")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DraculaWarning)
    options = {"method": "exact", "solver": args.solver, "seed": args.seed}
    for name in ("fib233", "apache6"):  # compiles and loads what the timed solves need
        instance = load_repetitive(name, args.data)
        solve(instance.documents, **instance.keywords, **options)
    print_header(["instance", "tokens", "cost", "bound", "certified", "seconds"])
    for name in args.names:
        instance = load_repetitive(name, args.data)
        result = solve(instance.documents, **instance.keywords, **options, time_limit=args.limit)
        tokens, checked = result.compression.corpus.n_tokens, verify(result)
        print_row(
            [f"`{name}`", tokens, checked.objective, result.bound, checked.certified_bound, round(result.seconds, 1)]
        )


if __name__ == "__main__":
    main()
