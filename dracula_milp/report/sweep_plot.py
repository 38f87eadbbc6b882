"""A sweep in one figure: cost and bound, dictionary size, time, and a performance profile."""

import math
import os
from collections import defaultdict
from itertools import cycle
from numbers import Real
from typing import TYPE_CHECKING, Any

from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.report.figures import new_figure, plain_label, save_figure
from dracula_milp.report.profile import performance_ratios
from dracula_milp.report.sweep_table import describe, setting_text
from dracula_milp.report.wording import counted, shortened
from dracula_milp.studies.grid import Row, reading_of, varied
from dracula_milp.studies.sweep import ran_no_solver
from dracula_milp.studies.sweep_table import read_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = ("lam", "tau", "alpha", "max_entries", "max_n", "min_count", "time_limit", "gap_limit")
RIVALS = ("solver", "cuts", "form", "interface", "no_start", "index", "threads", "solver_options")
MARKERS = "os^Dv<>P"
MOST_LABELS = 16
PLOTTED = ("objective", "bound", "gap", "seconds", "n_tokens", "dictionary_size", "gap_limit")


def plot_sweep(rows: list[Row] | PathLike, path: PathLike | None = None) -> "Figure":
    """Plot the rows that ``sweep`` returned, or its CSV file. The figure is saved to a path: .png, .svg or .pdf."""
    rows = rows_to_plot(rows)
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
    idle = sum(map(ran_no_solver, rows)) if rival == "solver" else 0
    notes = [f"{lost:,} without a result"] * bool(lost) + [f"{idle:,} in which no solver ran"] * bool(idle)
    figure.suptitle(", ".join([f"Sweep of {counted(len(rows), 'cell')}", *notes]))
    if path is not None:
        save_figure(figure, path)
    return figure


def rows_to_plot(given: list[Row] | PathLike) -> list[Row]:
    """Checked, since a table may have been edited. Rows of two corpora under one name become two instances."""
    rows = read_rows(path_text(given)) if isinstance(given, str | os.PathLike) else given
    needed = {"status", *PLOTTED}
    if not isinstance(rows, list | tuple) or not all(isinstance(row, dict) and needed <= row.keys() for row in rows):
        raise InputError(f"expected the rows of a sweep, or the path of its table, not {given!r:.40}")
    corpora = defaultdict(set)
    for number, row in enumerate(rows, 1):
        for name in (*PLOTTED, *AXES):
            if not isinstance(row.get(name), Real | None):
                raise InputError(f"row {number} of the sweep has {row[name]!r:.40} for {name}, which is no number")
        corpora[reading_of(row)].add(row.get("corpus"))

    def instance(row: Row) -> str | None:
        is_clear = len(corpora[reading_of(row)]) == 1
        return row.get("instance") if is_clear else f"{row.get('instance') or 'corpus'} {str(row['corpus'])[-6:]}"

    return [row | {"instance": instance(row)} for row in rows]


def _plot_figures(panels: list[Any], rows: list[Row], across: str, others: list[str]) -> None:
    """A line for each combination of the other options. Hollow markers of unlike shapes show through each other."""
    cost, size, time = panels
    numeric = across in AXES and all(row[across] is not None for row in rows)
    per_token = "instance" in (across, *others)  # or the largest corpus would flatten the rest
    places = {text: place for place, text in enumerate(dict.fromkeys(setting_text(row[across]) for row in rows))}
    series: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row[across]) if numeric else rows:
        series[describe(row, others)].append(row)
    for number, ((label, own), marker) in enumerate(zip(series.items(), cycle(MARKERS))):
        aside = 0.6 * ((number + 0.5) / len(series) - 0.5)
        x = [row[across] if numeric else places[setting_text(row[across])] + aside for row in own]
        look = {"color": f"C{number}", "marker": marker, "fillstyle": "none", "linestyle": "-" if numeric else ""}
        label += "" if any(row["objective"] is not None for row in own) else " (no result)"
        cost.plot(x, _column(own, "objective", per_token), label=plain_label(label), **look)
        cost.plot(x, _column(own, "bound", per_token), **look | {"marker": "_", "linestyle": ":" if numeric else ""})
        size.plot(x, _column(own, "dictionary_size"), **look)
        time.plot(x, _column(own, "seconds"), **look)
    for panel in () if numeric else panels:
        _name_places(panel, list(places))
    cost.set(
        title="Cost, above its lower bound (dashes)", xlabel=across, ylabel="cost per token" if per_token else "cost"
    )
    size.set(title="Dictionary", xlabel=across, ylabel="entries")
    size.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    _scale(size, "y", _known(rows, "dictionary_size"))
    time.set(title="Time", xlabel=across, ylabel="seconds")
    _scale(time, "y", _known(rows, "seconds"))
    if time.get_yscale() == "linear":
        time.set_ylim(0, 1.08 * max(_known(rows, "seconds"), default=0) or 1)
    for panel in panels if numeric else ():
        panel.xaxis.get_major_locator().set_params(integer=all(isinstance(row[across], int) for row in rows))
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


def _name_places(panel: Any, names: list[str]) -> None:
    labels = [plain_label(shortened(name, 24)) for name in names]
    slanted = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if sum(map(len, labels)) > 36 else {}
    panel.set_xticks(range(len(names)), labels, **slanted)
    panel.set_xlim(-0.5, len(names) - 0.5)


def _column(rows: list[Row], name: str, per_token: bool = False) -> list[float]:
    return [math.nan if row[name] is None else row[name] / ((per_token and row["n_tokens"]) or 1) for row in rows]


def _known(rows: list[Row], name: str) -> list[float]:
    return [row[name] for row in rows if row[name] is not None]


def _scale(panel: Any, axis: str, values: list[float]) -> None:
    if values and min(values) > 0 and max(values) > 30 * min(values):
        panel.set(**{f"{axis}scale": "log"})
