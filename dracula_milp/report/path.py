"""A solution path as a table and as a plot."""

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from dracula_milp.report.figures import new_figure
from dracula_milp.report.text_table import text_table
from dracula_milp.report.wording import counted
from dracula_milp.studies.path_segments import Segment, SolutionPath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STEPS = {"dictionary_size": "entries", "n_pointers": "pointers", "depth": "depth", "mnl": "MNL"}


def path_table(path: SolutionPath) -> str:
    """A title, and a row per segment. A breakpoint between two unproved segments is rounded."""
    header = ["from", "to", "cost from", "cost to", *STEPS.values(), "proved"]
    guessed = {left.high for left, right in pairwise(path) if left.approximate and right.approximate}
    return f"{_title(path)}\n\n{text_table(header, (_row(segment, guessed) for segment in path))}"


def path_figure(path: SolutionPath) -> "Figure":
    """The cost above the solutions' statistics, which are constant on each segment. Dashes mark the unproved."""
    figure = new_figure(figsize=(7.5, 8))
    cost, *others = figure.subplots(1 + len(STEPS), sharex=True, height_ratios=[2] + [1] * len(STEPS))
    rows = path.to_list()
    edges = [rows[0]["from"]] + [row["to"] for row in rows]
    styles = ["dashed" if row["approximate"] else "solid" for row in rows]
    for row, style in zip(rows, styles, strict=True):
        cost.plot([row["from"], row["to"]], [row["cost_from"], row["cost_to"]], color="C0", linestyle=style)
    cost.plot(edges, [rows[0]["cost_from"]] + [row["cost_to"] for row in rows], "o", color="C0", markersize=3)
    cost.set_ylabel("cost")
    cost.set_title(_title(path), fontsize="medium")
    for axes, (key, label) in zip(others, STEPS.items(), strict=True):
        values = [row[key] for row in rows]
        axes.stairs(values, edges, baseline=None, color="0.75", linewidth=0.8)
        axes.hlines(values, edges[:-1], edges[1:], color="C0", linestyles=styles, zorder=3)
        axes.locator_params(axis="y", nbins=4, integer=isinstance(values[0], int), min_n_ticks=1)
        axes.set_ylabel(label)
    for axes in (cost, *others):
        axes.grid(alpha=0.25)
        axes.ticklabel_format(useOffset=False)
    others[-1].set_xlabel(path.over)
    figure.align_ylabels()
    return figure


def _title(path: SolutionPath) -> str:
    kind = ("approximate " if path.approximate else "exact ") + "path"
    program = "relaxation" if path.relaxed else "binary program"
    return f"The {kind} of the {program} over {path.over}: {counted(len(path), 'segment')}"


def _row(segment: Segment, guessed: set[float]) -> list[object]:
    row = segment.to_dict()
    numbers = [round(row[key], 4) for key in ("cost_from", "cost_to", *STEPS)]
    ends = (f"{end:.5g}" if end in guessed else _value(end) for end in (segment.low, segment.high))
    return [*ends, *numbers, not segment.approximate]


def _value(value: float) -> str:
    """A short decimal, or else a short fraction such as 1/3, or else eight digits."""
    fraction = Fraction(value).limit_denominator(10_000)
    if float(f"{value:.8g}") != value and float(fraction) == value:
        return str(fraction)
    return f"{value:.8g}"
