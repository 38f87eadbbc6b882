"""Relaxation gaps by kind of text, size, lam and depth; and what the paper's cuts do for a proof.

A relaxation that reaches its time limit shows its last finished round, marked with a star.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

from dracula_milp import DraculaWarning, compare_gaps, solve, sweep
from dracula_milp.report.figures import new_figure, save_figure
from dracula_milp.studies.gap_rows import STOPPED, GapRow
from instances import experiment_parser, load_instance
from repetitive_text import load_repetitive
from tables import print_header, print_row

SIZES = {
    "words": ("mr200", "mr500"),
    "tags": ("pos10", "pos20"),
    "residues": ("prot1", "prot2"),
    "characters": ("alice250", "alice500"),
}
LAMS = (0.5, 1, 2)  # on the first size of each kind
CUTS = ("none", "suffix", "suffix-all", "derivation", "cycle", "all")
REPETITIVE = ("run16", "fib55", "fib233", "tm64", "tm128", "apache6", "apache20", "lisp600")
KS, MOST_LISTED = (2, 3, 6), 30_000  # the latter in pointers
PROOFS = ("pos10", "prot1")
OPEN_SOLVERS = ("highs", "scip", "cbc", "glpk")
SECONDS_FOR_SHALLOW = 1
LINES = {"none": "oC0-", "suffix": "xC1-", "derivation": "sC2-", "cycle": "DC4-", "shallow": "^C3--"}

# The tokens, the gap under each of CUTS and "shallow", and under "stopped" the cuts that ran out of time
Study = dict[tuple[str, float], dict[str, Any]]


def percent_below(value: float | None, cost: float) -> float:
    return float("nan") if value is None else max(100 * (1 - value / cost), 0.0)


def shown(figure: float | None, row: GapRow, digits: int) -> str:
    return "none in time" if row.value is None else f"{figure:.{digits}f}" + r"\*" * (row.ending == STOPPED)


def picked(names: tuple[str, ...], args: argparse.Namespace) -> list[str]:
    return [name for name in names if not args.rows or name in args.rows]


def study_gaps(args: argparse.Namespace) -> Study:
    study: Study = {}
    print_header(["instance", "tokens", "`lam`", "best cost", "bound", *(f"`{cuts}`" for cuts in CUTS), "shallow"])
    for names in SIZES.values():
        cases = [(each, lam) for each in picked(names, args) for lam in (LAMS if each == names[0] else [1])]
        for name, lam in cases:
            instance = load_instance(name, args.data)
            options = {**instance.keywords, "lam": lam, "seed": args.seed}
            comparison = compare_gaps(instance.documents, method="search", time_limit=args.limit, **options)
            best, rows = comparison.best, {row.cuts: row for row in comparison.rows}
            gaps = {cuts: percent_below(rows[cuts].value, best.objective) for cuts in CUTS}
            cells = [shown(gaps[cuts], rows[cuts], 2) for cuts in CUTS]
            options |= {"shallow": True}
            relaxed = solve(instance.documents, method="relax", cuts="none", **options)
            found = solve(instance.documents, method="search", start=relaxed, time_limit=SECONDS_FOR_SHALLOW, **options)
            shallow, tokens = percent_below(relaxed.lp_objective, found.objective), best.compression.corpus.n_tokens
            stopped = {cuts for cuts in CUTS if rows[cuts].ending == STOPPED}
            study[name, lam] = {"tokens": tokens, "stopped": stopped, "shallow": shallow, **gaps}
            print_row([f"`{name}`", tokens, lam, best.objective, best.bound, *cells, f"{shallow:.2f}"])
    return study


def study_repetitive(args: argparse.Namespace) -> None:
    print_header(["instance", "tokens", "optimum", "listed", "closure", *(f"first-use, k = {k}" for k in KS)])
    for name in picked(REPETITIVE, args):
        instance = load_repetitive(name, args.data)
        options = {"method": "exact", "max_pointers": MOST_LISTED, "seed": args.seed, "time_limit": args.limit}
        comparison = compare_gaps(instance.documents, **instance.keywords, first_use=KS, closure=True, **options)
        best, cells = comparison.best, []
        for program in [(None, False), (None, True), *((k, False) for k in KS)]:
            rows = [row for row in comparison.rows if (row.first_use, row.closure) == program]
            rows = [row for row in rows if row.cuts in ("none", "derivation", "cycle")]
            cells.append(" / ".join(shown(row.value, row, 1) for row in rows) or "too large")
        cost = best.objective if best.status == "optimal" else f"{best.bound:g} to {best.objective:g}"
        print_row([f"`{name}`", best.compression.corpus.n_tokens, cost, *cells])


def plot_gaps(study: Study, path: Path) -> None:
    figure = new_figure(figsize=(11, 5.6))
    for (kind, names), (by_size, by_lam) in zip(SIZES.items(), figure.subplots(2, len(SIZES)).T, strict=True):
        for axes, values, keys in (
            (by_size, [study[name, 1]["tokens"] for name in names], [(name, 1) for name in names]),
            (by_lam, LAMS, [(names[0], lam) for lam in LAMS]),
        ):
            for line, style in LINES.items():
                gaps = [study[key][line] for key in keys]
                axes.plot(values, gaps, style, label=line, markersize=5)
                stopped = [number for number, key in enumerate(keys) if line in study[key]["stopped"]]
                axes.plot(values, gaps, style[:3], markevery=stopped, markersize=6, markerfacecolor="white")
            axes.grid(alpha=0.25)
        by_size.set(title=kind, xlabel="tokens (lam = 1)")
        by_lam.set(xlabel=f"lam ({names[0]})")
    figure.supylabel("relaxation below the best cost, % (hollow: stopped)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    save_figure(figure, path)


def study_proofs(args: argparse.Namespace) -> None:
    """Seconds and nodes for the paper's model, with no start and no reductions."""
    modes = ("none", "suffix", "suffix-all")
    options = {"method": "exact", "no_start": True, "interface": "pyomo", "time_limit": args.limit, "seed": args.seed}
    print_header(["instance", "solver", *(f"`{mode}`" for mode in modes)])
    for name in picked(PROOFS, args):
        instance = load_instance(name, args.data)
        for solver in OPEN_SOLVERS:
            cells = []
            for row in sweep(instance.documents, {"cuts": modes}, solver=solver, **instance.keywords, **options):
                seconds = f"over {args.limit:g}" if row["status"] == "time_limit" else f"{row['seconds']:.1f}"
                cells.append(seconds + ("" if row["nodes"] is None else f" ({row['nodes']:,})"))
            print_row([f"`{name}`", solver, *cells])


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--only", choices=("gaps", "repetitive", "proofs"), help="print this table alone")
    names = [*(name for names in SIZES.values() for name in names), *REPETITIVE]
    parser.add_argument("--rows", nargs="+", choices=names, metavar="NAME", help="these instances alone, with no plot")
    parser.add_argument("--limit", type=float, default=4, help="seconds for each relaxation, search and proof")
    parser.add_argument("--out", type=Path, default=Path("docs/images"), help="the folder for the plot")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DraculaWarning)
    if args.only in (None, "gaps"):
        study = study_gaps(args)
        if not args.rows:
            plot_gaps(study, args.out / "gaps.png")
    if args.only in (None, "repetitive"):
        study_repetitive(args)
    if args.only in (None, "proofs"):
        study_proofs(args)


if __name__ == "__main__":
    main()
