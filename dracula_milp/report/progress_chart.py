"""Cost and bound over time, as SVG for the HTML page, whose style sheet colours it."""

import math
from collections.abc import Sequence

from dracula_milp.core.result import Progress
from dracula_milp.report.markup import Markup, coordinate, joined, tag
from dracula_milp.report.wording import number

WIDTH, HEIGHT = 620.0, 250.0
LEFT, RIGHT, TOP, BOTTOM = 76.0, 604.0, 30.0, 212.0


def progress_chart(history: Sequence[Progress], is_cost: bool = True) -> Markup:
    """``history`` is not empty, and ends with the result itself. Unless ``is_cost``, it is of a user's objective."""
    series = {
        "cost": _near_the_last([(moment.seconds, moment.objective) for moment in history], 1.0),
        "bound": _near_the_last(
            [(moment.seconds, moment.bound) for moment in history if moment.bound is not None], 0.5
        ),
    }
    titles = ("cost", "lower bound") if is_cost else ("objective", "bound")
    values = [value for points in series.values() for _, value in points]
    levels, times = _ticks(min(values), max(values)), _ticks(0, max(1e-3, *(moment.seconds for moment in history)))

    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * seconds / times[-1]

    def y(value: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (value - levels[0]) / (levels[-1] - levels[0])

    parts = [tag("line", x1=LEFT, x2=RIGHT, y1=y(level), y2=y(level), class_="grid") for level in levels]
    parts += [tag("text", number(level), x=LEFT - 8, y=y(level) + 4, text_anchor="end") for level in levels]
    parts += [tag("text", number(time), x=x(time), y=BOTTOM + 17, text_anchor="middle") for time in times]
    parts.append(tag("text", "seconds", x=(LEFT + RIGHT) / 2, y=HEIGHT - 4, text_anchor="middle"))
    for place, (name, points) in enumerate(series.items()):
        if points:
            parts.append(
                _steps(name, titles[place], [(x(seconds), y(value)) for seconds, value in points], LEFT + 110 * place)
            )
    label = f"The {titles[0]} went from {number(history[0].objective)} to {number(history[-1].objective)}."
    return tag("svg", joined(parts), viewBox=f"0 0 {WIDTH:g} {HEIGHT:g}", role="img", aria_label=label, id="progress")


def _near_the_last(points: list[tuple[float, float]], share: float) -> list[tuple[float, float]]:
    """A trivial start would flatten all the rest."""
    return [(time, value) for time, value in points if abs(value - points[-1][1]) <= share * abs(points[-1][1])]


def _steps(name: str, title: str, points: list[tuple[float, float]], key: float) -> Markup:
    """A value holds until the next one replaces it."""
    first, *rest = dict.fromkeys((coordinate(x), coordinate(y)) for x, y in points)
    return tag(
        "g",
        tag("path", d="M{},{}".format(*first) + "".join(f"H{x}V{y}" for x, y in rest)),
        tag("circle", cx=points[-1][0], cy=points[-1][1], r=3.5),
        tag("path", d=f"M{coordinate(key)},11h24"),
        tag("text", title, x=key + 30, y=15),
        class_=name,
    )


def _ticks(low: float, high: float) -> list[float]:
    """A few round numbers that reach from ``low`` to ``high``."""
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-9):
        margin = max(1.0, abs(low) / 100)
        low, high = low - margin, high + margin
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor * 5 >= high - low)
    return [step * index for index in range(math.floor(low / step), math.ceil(high / step) + 1)]
