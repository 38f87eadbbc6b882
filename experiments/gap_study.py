"""Relaxation gaps by kind of text, size, lam and depth; and what the paper's cuts do for a proof."""

import warnings
from pathlib import Path

from dracula_milp import DraculaWarning, compare_gaps, solve
from dracula_milp.report.figures import new_figure, save_figure
from instances import experiment_parser, load_instance
from repetitive_text import load_repetitive
from tables import print_header, print_row

SIZES = {
    "words": ("mr200", "mr500", "mr1000"),
    "tags": ("pos10", "pos20", "pos40"),
    "residues": ("prot1", "prot2"),
    "characters": ("alice250", "alice500"),
}
LAMS = (0.5, 1, 2, 5)  # on the first size of each kind
CUTS = ("none", "suffix", "suffix-all", "derivation", "all")
REPETITIVE = ("run16", "fib55", "fib233", "tm64", "tm128", "apache6", "apache20", "lisp600")
KS, MOST_LISTED = (2, 3, 6), 30_000  # the latter in pointers
PROOFS = ("pos10", "prot1")
OPEN_SOLVERS = ("highs", "scip", "cbc", "glpk")

Study = dict[tuple[str, float], dict[str, float]]  # the tokens, and the gap under each of CUTS and "shallow"


def percent_below(value: float, cost: float) -> float:
    return max(100 * (1 - value / cost), 0.0)


def study_gaps(data: Path, seed: int) -> Study:
    """No solve has a time limit, so no figure depends on the machine's speed."""
    study: Study = {}
    print_header(["instance", "tokens", "`lam`", "best cost", "bound", *(f"`{cuts}`" for cuts in CUTS), "shallow"])
    for names in SIZES.values():
        for name, lam in [*((names[0], lam) for lam in LAMS), *((name, 1) for name in names[1:])]:
            instance = load_instance(name, data)
            options = {**instance.keywords, "lam": lam, "seed": seed}
            comparison = compare_gaps(instance.documents, method="search", **options)
            best, tokens = comparison.best, comparison.best.compression.corpus.n_tokens
            gaps = {row.cuts: percent_below(row.lp_objective, best.objective) for row in comparison.rows}
            relaxed = solve(instance.documents, shallow=True, method="relax", cuts="none", **options)
            shallow = solve(instance.documents, shallow=True, method="search", start=relaxed, **options)
            gaps["shallow"] = percent_below(relaxed.lp_objective, shallow.objective)
            study[name, lam] = {"tokens": tokens, **gaps}
            print_row([f"`{name}`", tokens, lam, best.objective, best.bound, *(f"{g:.2f}" for g in gaps.values())])
    return study


def study_repetitive(data: Path, seed: int) -> None:
    print_header(["instance", "tokens", "optimum", "listed", *(f"first-use, k = {k}" for k in KS)])
    for name in REPETITIVE:
        instance = load_repetitive(name, data)
        options = {"method": "exact", "max_pointers": MOST_LISTED, "seed": seed}
        comparison = compare_gaps(instance.documents, **instance.keywords, first_use=KS, **options)
        best, value = comparison.best, {(row.first_use, row.cuts): row.lp_objective for row in comparison.rows}
        cells = [
            f"{value[k, 'none']:.1f} / {value[k, 'derivation']:.1f}" if (k, "none") in value else "too large"
            for k in (None, *KS)
        ]
        cost = best.objective if best.status == "optimal" else f"{best.bound:g} to {best.objective:g}"
        print_row([f"`{name}`", best.compression.corpus.n_tokens, cost, *cells])


def plot_gaps(study: Study, path: Path) -> None:
    figure = new_figure(figsize=(11, 5.6))
    for (kind, names), (by_size, by_lam) in zip(SIZES.items(), figure.subplots(2, len(SIZES)).T, strict=True):
        for axes, values, keys in (
            (by_size, [study[name, 1]["tokens"] for name in names], [(name, 1) for name in names]),
            (by_lam, LAMS, [(names[0], lam) for lam in LAMS]),
        ):
            for line, style in (("none", "oC0-"), ("suffix", "xC1-"), ("derivation", "sC2-"), ("shallow", "^C3--")):
                axes.plot(values, [study[key][line] for key in keys], style, label=line, markersize=5)
            axes.grid(alpha=0.25)
        by_size.set(title=kind, xlabel="tokens (lam = 1)")
        by_lam.set(xlabel=f"lam ({names[0]})")
    figure.supylabel("relaxation below the best cost, %")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    save_figure(figure, path)


def study_proofs(data: Path, seed: int, limit: float) -> None:
    """Seconds and nodes for the paper's model, with no start and no reductions."""
    modes = ("none", "suffix", "suffix-all")
    print_header(["instance", "solver", *(f"`{mode}`" for mode in modes)])
    for solver in OPEN_SOLVERS:
        solve(["a b a b"], method="exact", no_start=True, solver=solver, interface="pyomo")  # loads its libraries
    for name in PROOFS:
        instance = load_instance(name, data)
        for solver in OPEN_SOLVERS:
            options = {"solver": solver, "interface": "pyomo", "time_limit": limit, "seed": seed, "threads": 1}
            cells = []
            for cuts in modes:
                result = solve(
                    instance.documents, **instance.keywords, method="exact", no_start=True, cuts=cuts, **options
                )
                seconds = f"over {limit:g}" if result.status == "time_limit" else f"{result.seconds:.1f}"
                cells.append(seconds + ("" if result.nodes is None else f" ({result.nodes:,})"))
            print_row([f"`{name}`", solver, *cells])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", choices=("gaps", "repetitive", "proofs"))
    parser.add_argument("--limit", type=float, default=10, help="seconds for each timed proof")
    parser.add_argument("--out", type=Path, default=Path("docs/images"), help="the folder for the plot")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DraculaWarning)
    if args.only in (None, "gaps"):
        plot_gaps(study_gaps(args.data, args.seed), args.out / "gaps.png")
    if args.only in (None, "repetitive"):
        study_repetitive(args.data, args.seed)
    if args.only in (None, "proofs"):
        study_proofs(args.data, args.seed, args.limit)


if __name__ == "__main__":
    main()
