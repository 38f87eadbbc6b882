"""Relaxation gaps by kind of text, size, lam and depth; and what the paper's cuts do for a proof."""

import warnings
from pathlib import Path

from dracula_milp import DraculaWarning, compare_gaps, solve
from dracula_milp.report.figures import new_figure, save_figure
from dracula_milp.studies.gaps import GapComparison
from instances import experiment_parser, load_instance
from tables import print_header, print_row

SIZES = {
    "words": ("mr200", "mr500", "mr1000"),
    "tags": ("pos10", "pos20", "pos40"),
    "residues": ("prot1", "prot2", "prot4"),
    "characters": ("alice250", "alice500", "alice1000"),
}
LAMS = (0.5, 1, 2, 5)
PROOFS = ("mr500", "pos10", "prot1", "alice250")
OPEN_SOLVERS = ("highs", "scip", "cbc", "glpk")

Study = dict[tuple[str, float, bool], GapComparison]


def percent_below(comparison: GapComparison, cuts: str) -> float:
    """How far a relaxation lies below the best cost; NaN if it did not finish."""
    value = next(row.lp_objective for row in comparison.rows if row.cuts == cuts)
    return float("nan") if value is None else max(100 * (1 - value / comparison.best.objective), 0.0)


def study_gaps(data: Path, seed: int, limit: float) -> Study:
    study: Study = {}
    for shallow in (False, True):
        header = ["tokens", "`lam`", "best cost", "`none`", "`suffix`", "`suffix-all`", "`derivation`", "`all`"]
        print_header(["shallow" if shallow else "deep", *header])
        for names in SIZES.values():
            for name, lam in [(names[0], 1), *((names[1], lam) for lam in LAMS), (names[2], 1)]:
                instance = load_instance(name, data)
                options = {"lam": lam, "shallow": shallow, "time_limit": limit, "seed": seed}
                comparison = study[name, lam, shallow] = compare_gaps(
                    instance.documents, **instance.keywords, **options
                )
                best = comparison.best
                cost = f"{best.objective:,g}" + ("" if best.status == "optimal" else f" (bound {best.bound:,g})")
                gaps = [f"{percent_below(comparison, row.cuts):.2f}".replace("nan", "") for row in comparison.rows]
                print_row([f"`{name}`", best.compression.corpus.n_tokens, lam, cost, *gaps])
    return study


def plot_gaps(study: Study, path: Path) -> None:
    figure = new_figure(figsize=(11, 5.6))
    for (kind, names), (by_size, by_lam) in zip(SIZES.items(), figure.subplots(2, len(SIZES)).T, strict=True):
        sizes = [study[name, 1, False].best.compression.corpus.n_tokens for name in names]
        for axes, values, keys in (
            (by_size, sizes, [(name, 1.0) for name in names]),
            (by_lam, LAMS, [(names[1], lam) for lam in LAMS]),
        ):
            for shallow, style in ((False, "-"), (True, "--")):
                for cuts, mark in (("none", "oC0"), ("suffix", "xC1"), ("derivation", "sC2")):
                    gaps = [percent_below(study[name, lam, shallow], cuts) for name, lam in keys]
                    axes.plot(
                        values, gaps, mark + style, label=f"{cuts}, {'shallow' if shallow else 'deep'}", markersize=5
                    )
            axes.grid(alpha=0.25)
        by_size.set(title=kind, xlabel="tokens (lam = 1)")
        by_lam.set(xlabel=f"lam ({names[1]})")
    figure.supylabel("relaxation below the best cost, %")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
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
    parser.add_argument("--only", choices=("gaps", "proofs"))
    parser.add_argument("--limit", type=float, default=15, help="seconds for each solve")
    parser.add_argument("--out", type=Path, default=Path("docs/images"), help="the folder for the plot")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DraculaWarning)
    if args.only != "proofs":
        plot_gaps(study_gaps(args.data, args.seed, args.limit), args.out / "gaps.png")
    if args.only != "gaps":
        study_proofs(args.data, args.seed, args.limit)


if __name__ == "__main__":
    main()
