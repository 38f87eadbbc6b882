"""The search under a cap, beside Re-Pair, the paper's rounding and HiGHS, and on corpora with long repeats."""

from pathlib import Path
from statistics import median

from commands import solve_command, warm_the_compiler
from dracula_milp import Corpus, solve
from generated import long_repeats
from instances import Instance, experiment_parser, load_instance
from re_pair import re_pair
from tables import print_header, print_row

TIME_LIMITS = [("mr", 5), ("mr", 10), ("prot", 60), ("pos", 30), ("alice", 120)]


def re_pair_cost(instance: Instance) -> int:
    return re_pair(Corpus.from_documents(instance.documents, tokens=instance.tokens).documents, instance.max_n).cost


def searched(instance: Instance, limit: int, seeds: range) -> tuple[list[float], list[float], float]:
    """The cost and the bound for each seed, and the longest that a whole command took."""
    runs = [solve_command(instance, f"--method search --time-limit {limit} --seed {seed}") for seed in seeds]
    return [run.json["objective"] for run in runs], [run.json["bound"] for run in runs], max(r.seconds for r in runs)


def listed(values: list[float]) -> str:
    return " / ".join(f"{value:,.0f}" for value in values)


def against_re_pair(data: Path, seeds: range) -> None:
    print_header(["instance", "limit, s", "longest run, s", "cost by seed", "bound by seed", "Re-Pair"])
    for name, limit in TIME_LIMITS:
        instance = load_instance(name, data)
        costs, bounds, seconds = searched(instance, limit, seeds)
        print_row([f"`{name}`", limit, round(seconds, 1), listed(costs), listed(bounds), re_pair_cost(instance)])


def against_rounding(data: Path, seeds: range) -> None:
    print_header(["instance", "search by seed, 2 s", "Re-Pair", "`--method relax`"])
    for name in ("mr2000", "prot3", "pos30", "alice1500"):
        instance = load_instance(name, data)
        relaxed = solve(instance.documents, **instance.keywords, method="relax", time_limit=30)
        rounded = "not finished" if relaxed.lp_objective is None else relaxed.objective
        print_row([f"`{name}`", listed(searched(instance, 2, seeds)[0]), re_pair_cost(instance), rounded])


def against_highs(data: Path) -> None:
    documents = load_instance("mr", data).documents
    relaxed = solve(documents, method="relax", cuts="none", interface="arrays")
    assert relaxed.lp_objective is not None
    nearly = relaxed.lp_objective * (1 - 1e-4)
    solve(documents[:2000], method="search", time_limit=1)  # loads the compiled kernels
    print_header(["`mr`", "relaxation", "its rounding", "HiGHS, s", "search, s", "ratio"])
    for cuts in ("all", "none"):
        histories = (solve(documents, method="search", cuts=cuts, time_limit=5).history for _ in range(3))
        seconds = median(next(p.seconds for p in history if (p.bound or 0) >= nearly) for history in histories)
        figures = [relaxed.lp_objective, relaxed.objective, relaxed.seconds, seconds, relaxed.seconds / seconds]
        print_row([f"`--cuts {cuts}`", *figures])


def on_long_repeats(seeds: range) -> None:
    print_header(["corpus", "`max_n`", "cost by seed, 10 s", "bound by seed", "Re-Pair"])
    for instance in long_repeats(0):
        costs, bounds, _ = searched(instance, 10, seeds)
        print_row([instance.name, instance.max_n, listed(costs), listed(bounds), re_pair_cost(instance)])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", choices=("re-pair", "rounding", "highs", "repeats"))
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.seeds)
    warm_the_compiler()
    for name, part in (
        ("highs", lambda: against_highs(args.data)),
        ("rounding", lambda: against_rounding(args.data, seeds)),
        ("repeats", lambda: on_long_repeats(seeds)),
        ("re-pair", lambda: against_re_pair(args.data, seeds)),
    ):
        if args.only in (None, name):
            part()


if __name__ == "__main__":
    main()
