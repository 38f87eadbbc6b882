"""A sweep in one figure: cost and bound, dictionary size, time, and a performance profile."""

import math
from collections import defaultdict
from itertools import cycle
from typing import TYPE_CHECKING, Any

from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import PathLike
from dracula_milp.report.figures import new_figure, plain_label, save_figure
from dracula_milp.report.profile import performance_ratios
from dracula_milp.report.sweep_table import describe, setting_text
from dracula_milp.report.wording import counted
from dracula_milp.studies.grid import Row, varied

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = ("lam", "tau", "alpha", "max_n", "min_count", "time_limit", "gap_limit")
RIVALS = ("solver", "cuts", "form", "interface", "no_start", "index", "threads", "solver_options")
MARKERS = "os^Dv<>P"
MOST_LABELS = 16


def plot_sweep(rows: list[Row], path: PathLike | None = None) -> "Figure":
    """Plot the rows that ``sweep`` returned, and save the figure if there is a path: .png, .svg or .pdf."""
    if not any(row["objective"] is not None for row in rows):
        raise InputError("there is nothing to plot: no cell has a result")
    names = varied(rows)
    across = next((name for name in (*AXES, *names) if name in names), "lam")
    rival = next((name for name in RIVALS if name in names), None)
    figure = new_figure(figsize=(11, 8) if rival else (13, 4.4))
    panels = list(figure.subplots(*(2, 2) if rival else (1, 3)).flat)
    _plot_figures(panels[:3], rows, across, [name for name in names if name != across])
    if rival:
        _plot_profile(panels[3], performance_ratios(rows, rival), rival)
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    lost = sum(row["objective"] is None for row in rows)
    figure.suptitle(f"Sweep of {counted(len(rows), 'cell')}" + (f", {lost:,} without a result" if lost else ""))
    if path is not None:
        save_figure(figure, path)
    return figure


def _plot_figures(panels: list[Any], rows: list[Row], across: str, others: list[str]) -> None:
    """A line for each combination of the other options. Hollow markers of unlike shapes show through each other."""
    cost, size, time = panels
    numeric = across in AXES and all(row[across] is not None for row in rows)
    series: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row[across]) if numeric else rows:
        series[describe(row, others)].append(row)
    for number, ((label, own), marker) in enumerate(zip(series.items(), cycle(MARKERS))):
        x = [row[across] if numeric else plain_label(setting_text(row[across])) for row in own]
        look = {"color": f"C{number}", "marker": marker, "fillstyle": "none", "linestyle": "-" if numeric else ""}
        label += "" if any(row["objective"] is not None for row in own) else " (no result)"
        cost.plot(x, _column(own, "objective"), label=plain_label(label), **look)
        cost.plot(x, _column(own, "bound"), **look | {"marker": "_", "linestyle": ":" if numeric else ""})
        size.plot(x, _column(own, "dictionary_size"), **look)
        time.plot(x, _column(own, "seconds"), **look)
    cost.set(title="Cost, above its lower bound (dashes)", xlabel=across, ylabel="cost")
    size.set(title="Dictionary", xlabel=across, ylabel="entries")
    size.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    time.set(title="Time", xlabel=across, ylabel="seconds")
    _scale(time, "y", [row["seconds"] for row in rows if row["seconds"] is not None])
    time.set_ylim(bottom=0 if time.get_yscale() == "linear" else None)
    for panel in panels if numeric else ():
        _scale(panel, "x", [row[across] for row in rows])
    if others and len(series) <= MOST_LABELS:
        longest = max(map(len, series)) + 14
        cost.figure.legend(loc="outside lower center", ncols=max(1, min(len(series), 130 // longest)), frameon=False)
    elif others:
        cost.figure.supxlabel(f"A line for each of {len(series):,} combinations of {', '.join(others)}", size="medium")


def _plot_profile(panel: Any, ratios: dict[str, list[float]], rival: str) -> None:
    finite = [ratio for found in ratios.values() for ratio in found if ratio < math.inf]
    right = max(2.0, 1.3 * max(finite, default=1.0))
    for (value, found), line in zip(ratios.items(), cycle(("-", "--", "-.", ":"))):
        solved = [ratio for ratio in found if ratio < math.inf]
        shares = [100 * count / len(found) for count in (*range(len(solved) + 1), len(solved))]
        panel.step([1.0, *solved, right], shares, where="post", linestyle=line, linewidth=2, label=plain_label(value))
    panel.set_xscale("log", base=2)
    panel.xaxis.set_major_formatter("{x:g}")
    panel.set(title=f"Performance profile by {rival}", xlim=(0.98, right), ylim=(-3, 103))
    panel.set(xlabel="time, as a multiple of the fastest", ylabel="% of problems solved")
    panel.legend(loc="best")


def _column(rows: list[Row], name: str) -> list[float]:
    return [math.nan if row[name] is None else row[name] for row in rows]


def _scale(panel: Any, axis: str, values: list[float]) -> None:
    if min(values) > 0 and max(values) > 30 * min(values):
        panel.set(**{f"{axis}scale": "log"})
