"""The cost and the bound over time, for several results together."""

import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from dracula_milp.core.errors import InputError
from dracula_milp.core.options import PRICES
from dracula_milp.core.result import Progress, Result
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.report.figures import check_figure_path, new_figure, plain_label, save_figure
from dracula_milp.report.sweep_plot import rows_to_plot
from dracula_milp.report.sweep_table import describe, setting_text
from dracula_milp.report.wording import counted, shortened
from dracula_milp.store.saved import load
from dracula_milp.studies.grid import Row, column_of, varied

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Saved = Result | PathLike
MOST_PANELS, MOST_LABELS = 36, 20


class _Curve(NamedTuple):
    """All that the plot needs of a result, so that many large ones need not be held at once."""

    corpus: str  # its hash
    title: str
    settings: Row
    label: str | None
    history: tuple[Progress, ...]


def plot_progress(
    results: Mapping[str, Saved] | Iterable[Saved] | list[Row] | PathLike, path: PathLike | None = None
) -> "Figure":
    """Plot how each solve's cost fell and its bound rose, with a panel for each corpus.

    ``results`` are Results or their saved files, in a list or under labels of your own; or the rows or the CSV file
    of a sweep that had ``save_to``. The figure is saved to a path: .png, .svg or .pdf.
    """
    if path is not None:
        check_figure_path(path)
    panels: dict[str, list[_Curve]] = defaultdict(list)
    for curve in _labelled(_curves(results)):
        panels[curve.corpus].append(curve)
    if not 0 < len(panels) <= MOST_PANELS:
        raise InputError(f"a plot of progress takes results on 1 to {MOST_PANELS} corpora, not {len(panels):,}")
    labels = list(dict.fromkeys(str(curve.label) for curves in panels.values() for curve in curves))
    n_columns = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
    n_rows = math.ceil(len(panels) / n_columns)
    figure = new_figure(figsize=(max(7.5, 4.4 * n_columns), 1.2 + 3.4 * n_rows))
    lines: dict[str, Any] = {}
    for place, curves in enumerate(panels.values(), 1):
        lines |= _draw(figure.add_subplot(n_rows, n_columns, place), curves, labels)
    figure.suptitle("Cost (solid, circle) and bound (dashed, triangle) over time")
    if len(labels) <= MOST_LABELS:
        ncols = max(1, int(10 * figure.get_figwidth()) // (max(map(len, labels)) + 8))
        texts = [plain_label(label) for label in lines]
        figure.legend(lines.values(), texts, loc="outside lower center", ncols=ncols, frameon=False)
    if path is not None:
        save_figure(figure, path)
    return figure


def _curves(results: Any) -> list[_Curve]:
    if isinstance(results, Mapping):
        return [_curve(result, str(label)) for label, result in results.items()]
    is_path = isinstance(results, str | os.PathLike)
    if is_path and path_text(results).lower().endswith(".csv"):
        return _of_sweep(rows_to_plot(results), os.path.dirname(path_text(results)))
    results = [results] if is_path or not isinstance(results, Iterable) else list(results)
    if results and isinstance(results[0], dict):
        return _of_sweep(rows_to_plot(results), "")
    return [_curve(result) for result in results]


def _of_sweep(rows: list[Row], home: str) -> list[_Curve]:
    """A table names its files as the sweep was given them, which may have been from the table's own folder."""
    if not (saved := [row for row in rows if row.get("result_file")]):
        raise InputError("the sweep kept no results to plot: run it with --save-to DIR")
    files = [row["result_file"] for row in saved]
    curves = [_curve(file if os.path.exists(file) else os.path.join(home, file)) for file in files]
    titles = [row["instance"] and setting_text(row["instance"]) for row in saved]
    return [curve._replace(title=title or curve.title) for curve, title in zip(curves, titles, strict=True)]


def _curve(result: Saved, label: str | None = None) -> _Curve:
    if isinstance(result, str | os.PathLike):
        result = load(result)
    if not isinstance(result, Result):
        raise InputError(f"expected a Result or the path of a saved one, not {result!r:.40}")
    corpus, options, change = result.compression.corpus, result.options, result.changed_model
    files = corpus.places.files if corpus.places else ()
    title = setting_text(files[0]) if len(files) == 1 else counted(corpus.n_tokens, "token")
    values = vars(options) | {name: getattr(options.costs, name) for name in PRICES}
    end = (change.objective, change.bound) if change and change.sense else (result.objective, result.bound)
    last = Progress(max([result.seconds, *(moment.seconds for moment in result.history)]), end[0] or 0.0, end[1], "")
    settings = {column_of(name): value for name, value in values.items()}
    return _Curve(corpus.digest(), title, settings, label, (*result.history, last))


def _labelled(curves: list[_Curve]) -> list[_Curve]:
    """By the options in which results on one corpus differ, and by a number where those are all the same."""
    names = varied([curve.settings | {"instance": curve.corpus} for curve in curves])
    names = [name for name in names if name != "instance"]
    seen: dict[tuple[str, str], int] = defaultdict(int)
    labelled = []
    for curve in curves:
        label = shortened(setting_text(curve.label or describe(curve.settings, names or ["method"])), 90)
        seen[curve.corpus, label] += 1
        number = seen[curve.corpus, label]
        labelled.append(curve._replace(label=label if number == 1 else f"{label} ({number})"))
    return labelled


def _draw(panel: Any, curves: list[_Curve], labels: list[str]) -> dict[str, Any]:
    """Returns a line for each label. Earlier lines are wider, so that they show where later ones lie on them."""
    lines = {}
    for number, curve in enumerate(curves):
        seconds, costs, bounds, _ = zip(*curve.history, strict=True)
        width = 1.2 + 1.8 * (len(curves) - 1 - number) / len(curves)
        look = {"color": f"C{labels.index(str(curve.label))}", "where": "post", "linewidth": width, "markevery": [-1]}
        (lines[str(curve.label)],) = panel.step(seconds, costs, marker="o", **look)
        known = [math.nan if bound is None else bound for bound in bounds]
        panel.step(
            seconds, known, linestyle="--", marker="^", fillstyle="none", **look
        )  # some solvers give one, at the end
    panel.set(title=plain_label(shortened(curves[0].title, 40)), xlabel="seconds", ylabel="cost", ylim=_range(curves))
    panel.set_xlim(left=0)
    panel.ticklabel_format(axis="y", useOffset=False)
    panel.grid(alpha=0.25)
    panel.spines[["top", "right"]].set_visible(False)
    return lines


def _range(curves: list[_Curve]) -> tuple[float, float]:
    """Around the final costs and bounds. A trivial start or a first weak bound would flatten all the rest."""
    ends = [value for curve in curves for value in curve.history[-1][1:3] if value is not None]
    reach = max(max(ends) - min(ends), 0.15 * max(map(abs, ends)))
    values = [value for curve in curves for moment in curve.history for value in moment[1:3] if value is not None]
    near = [value for value in values if min(ends) - reach <= value <= max(ends) + reach]
    margin = 0.12 * (max(near) - min(near)) or 1.0
    return min(near) - margin, max(near) + margin
