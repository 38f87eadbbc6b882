"""A comparison of relaxations as a table and as a plot."""

from typing import TYPE_CHECKING

from dracula_milp.core.result import Result
from dracula_milp.report.figures import new_figure
from dracula_milp.report.text_table import cell_text, text_table
from dracula_milp.studies.gaps import GapComparison, GapRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEADER = ("cuts", "rows added", "relaxation", "gap closed", "fractional t", "rounded cost", "seconds")
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1}  # so that no line runs through a label


def gaps_table(comparison: GapComparison) -> str:
    lines = [text_table(HEADER, map(_cells, comparison.rows)), "", _verdict(comparison.best)]
    if comparison.rows and comparison.rows[0].first_use:
        lines.append("The listed model is too large for a solver, so it has no rows, and no share of its gap is given.")
    elif not _proved(comparison.best):
        lines.append("The share of the gap is measured up to that cost, so the true share may be larger.")
    if not all(row.safe for row in comparison.rows):
        lines.append("* These cuts can remove the optimum here, so that value is not a bound.")
    if any(row.lp_objective is None for row in comparison.rows):
        lines.append("A row with no value did not finish.")
    return "\n".join(lines)


def gaps_figure(comparison: GapComparison) -> "Figure":
    """Each relaxation's value, and the gap from it to the best cost."""
    best, rows = comparison.best, comparison.rows
    figure = new_figure(figsize=(7.5, 1.2 + 0.44 * max(len(rows), 5)))
    axes = figure.subplots()
    for place, row in enumerate(rows):
        if row.lp_objective is not None:
            axes.hlines(place, row.lp_objective, best.objective, color="C0", alpha=0.25, linewidth=8)
            axes.plot(row.lp_objective, place, "o", color="C0", fillstyle="full" if row.safe else "none")
            label = cell_text(round(row.lp_objective, 2))
            axes.annotate(
                label, (row.lp_objective, place), (0, 8), textcoords="offset points", ha="center", bbox=BACKING
            )
    axes.axvline(best.objective, color="C3", label="optimum" if _proved(best) else "best cost")
    if best.bound is not None and not _proved(best):
        axes.axvline(best.bound, color="C3", linestyle="dashed", label="best bound")
    axes.set_yticks(range(len(rows)), [_label(row) for row in rows])
    axes.set(xlabel="cost", ylabel="cuts", ylim=(len(rows) - 0.5, -0.8))
    axes.margins(x=0.1)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_title(_verdict(best), fontsize="medium")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _proved(best: Result) -> bool:
    return best.bound == best.objective


def _verdict(best: Result) -> str:
    if _proved(best):
        return f"Optimum: {cell_text(best.objective)} (proved)"
    bound = "no bound" if best.bound is None else f"best bound {cell_text(best.bound)}"
    return f"Best cost {cell_text(best.objective)}, {bound} (unproved)"


def _label(row: GapRow) -> str:
    if row.first_use:
        return f"first-use, k = {row.first_use}" + ("" if row.cuts == "none" else f", {row.cuts}")
    return row.cuts if row.safe else f"{row.cuts} *"


def _cells(row: GapRow) -> list[object]:
    value = None if row.lp_objective is None else f"{row.lp_objective:,.4f}"
    share = None if row.gap_closed is None else f"{row.gap_closed:.1%}"
    return [_label(row), row.rows_added, value, share, row.n_fractional, row.rounded_cost, f"{row.seconds:.2f}"]
