"""A comparison of relaxations as a table and as a plot, on one corpus or on several."""

import math
from itertools import cycle
from typing import TYPE_CHECKING, Any

from dracula_milp.core.result import Result
from dracula_milp.report.figures import new_figure, plain_label
from dracula_milp.report.text_table import cell_text, text_table
from dracula_milp.report.wording import counted, shortened
from dracula_milp.studies.gap_rows import INFEASIBLE, STOPPED, GapComparison, GapRow, GapStudy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEADER = ("cuts", "rows added", "solves", "relaxation", "gap closed", "fractional t", "rounded cost", "seconds")
LISTED_ORDER = ("none", "suffix", "suffix-all", "derivation", "cycle", "all")
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1}  # so that no line runs through a label
MOST_LABELS = 20


def gaps_table(comparison: GapComparison | GapStudy) -> str:
    if isinstance(comparison, GapComparison):
        table = text_table(HEADER, map(_cells, _in_reading_order(comparison)))
        return "\n".join([table, "", _verdict(comparison.best), *_notes(comparison)])
    body = ([name, *_cells(row)] for name, own in comparison.items() for row in _in_reading_order(own))
    verdicts = [f"{cell_text(name)}: {_verdict(own.best)}" for name, own in comparison.items()]
    notes = dict.fromkeys(note for own in comparison.values() for note in _notes(own))
    return "\n".join([text_table(("instance", *HEADER), body), "", *verdicts, *notes])


def gaps_figure(comparison: GapComparison | GapStudy) -> "Figure":
    """Each relaxation's value, and the gap from it to the best cost. Over several corpora, the gaps in percent."""
    if isinstance(comparison, GapStudy):
        return _study_figure(comparison)
    best, rows = comparison.best, _in_reading_order(comparison)
    figure = new_figure(figsize=(7.5, 1.2 + 0.44 * max(len(rows), 5)))
    axes = figure.subplots()
    for place, row in enumerate(rows):
        if row.value is not None:
            axes.hlines(place, row.value, best.objective, color="C0", alpha=0.25, linewidth=8)
            axes.plot(row.rounds[:-1], [place] * len(row.rounds[:-1]), "|", color="0.6", markersize=6)
            axes.plot(row.value, place, "o", color="C0", fillstyle="full" if row.safe else "none")
            label = cell_text(round(row.value, 2))
            axes.annotate(label, (row.value, place), (0, 8), textcoords="offset points", ha="center", bbox=BACKING)
    axes.axvline(best.objective, color="C3", label="optimum" if _proved(best) else "best cost")
    if best.bound is not None and not _proved(best):
        axes.axvline(best.bound, color="C3", linestyle="dashed", label="best bound")
    if any(len(row.rounds) > 1 for row in rows):
        axes.plot([], [], "|", color="0.6", label="earlier round")
    axes.set_yticks(range(len(rows)), [_on_axis(_label(row)) for row in rows])
    axes.set(xlabel="cost", ylabel="cuts", ylim=(len(rows) - 0.5, -0.8))
    axes.margins(x=0.1)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_title(_verdict(best), fontsize="medium")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _study_figure(study: GapStudy) -> "Figure":
    """A line for each instance, down the rows."""
    rows = sorted((row for own in study.values() for row in own.rows), key=_rank)
    places = {name: place for place, name in enumerate(dict.fromkeys(map(_name, rows)))}
    figure = new_figure(figsize=(9, 1.6 + 0.44 * max(len(places), 5, min(len(study), MOST_LABELS) / 2)))
    axes = figure.subplots()
    for number, ((name, own), marker) in enumerate(zip(study.items(), cycle("os^Dv<>P"))):
        shown, cost, aside = _in_reading_order(own), own.best.objective, 0.4 * ((number + 0.5) / len(study) - 0.5)
        gaps = [math.nan if row.value is None or not cost else 100 * (cost - row.value) / abs(cost) for row in shown]
        heights = [places[_name(row)] + aside for row in shown]
        look: dict[str, Any] = {"color": f"C{number}", "marker": marker, "linestyle": ""}
        axes.plot([], [], label=_on_axis(name) + ("" if _proved(own.best) else " (unproved)"), **look)
        axes.hlines(heights, 0, gaps, color=f"C{number}", alpha=0.3)
        for row, gap, height in zip(shown, gaps, heights, strict=True):
            axes.plot(gap, height, fillstyle="full" if row.safe and row.ending != STOPPED else "none", **look)
    axes.axvline(0, color="0.3", linewidth=0.8)
    axes.set_yticks(range(len(places)), list(map(_on_axis, places)))
    hollow = " (hollow: not safe, or stopped)" * any(not row.safe or row.ending == STOPPED for row in rows)
    axes.set(xlabel=f"relaxation below the best cost, %{hollow}", ylabel="cuts", ylim=(max(len(places), 1) - 0.5, -0.5))
    axes.set_title(f"Gaps on {counted(len(study), 'instance')}", fontsize="medium")
    axes.grid(axis="x", alpha=0.25)
    if len(study) <= MOST_LABELS:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _in_reading_order(comparison: GapComparison) -> list[GapRow]:
    return sorted(comparison.rows, key=_rank)


def _rank(row: GapRow) -> tuple[int, bool, int]:
    """By program, and within one by strength, with the user's families last."""
    return row.first_use or 0, row.closure, (*LISTED_ORDER, row.cuts).index(row.cuts)


def _notes(comparison: GapComparison) -> list[str]:
    rows, notes = comparison.rows, []
    if rows and not any(row.is_listed for row in rows):
        notes.append("A listed model that is too large for a solver has no rows, and no share of its gap is given.")
    elif not _proved(comparison.best):
        notes.append("The share of the gap is measured up to an unproved cost, so the true share may be larger.")
    if comparison.best.options.max_n and not all(row.is_listed for row in rows):
        notes.append("The closure and first-use programs ignore --max-n, so they are at their best with --max-n 0.")
    if not all(row.safe for row in rows):
        notes.append("* These cuts can remove the optimum here, so that value is not a bound.")
    if any(row.ending == STOPPED for row in rows):
        notes.append("A row that was stopped did not finish. It shows its last finished round, if it had one.")
    return notes


def _proved(best: Result) -> bool:
    return best.bound == best.objective


def _verdict(best: Result) -> str:
    if _proved(best):
        return f"Optimum: {cell_text(best.objective)} (proved)"
    bound = "no bound" if best.bound is None else f"best bound {cell_text(best.bound)}"
    return f"Best cost {cell_text(best.objective)}, {bound} (unproved)"


def _name(row: GapRow) -> str:
    if row.is_listed:
        return row.cuts
    program = "closure" if row.closure else f"first-use, k = {row.first_use}"
    return program if row.cuts == "none" else f"{program}, {row.cuts}"


def _label(row: GapRow) -> str:
    ending = {STOPPED: " (stopped)", INFEASIBLE: " (no solution)"}.get(row.ending, "")
    return _name(row) + ("" if row.safe else " *") + ending


def _on_axis(text: str) -> str:
    return plain_label(shortened(cell_text(text), 44))


def _cells(row: GapRow) -> list[object]:
    value = None if row.value is None else f"{row.value:,.4f}"
    share = None if row.gap_closed is None else f"{row.gap_closed:.1%}"
    figures = [row.rows_added, len(row.rounds), value, share, row.n_fractional, row.rounded_cost]
    return [_label(row), *figures, f"{row.seconds:.2f}"]
