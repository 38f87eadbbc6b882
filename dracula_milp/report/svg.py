"""A graph as SVG. It has no ids or style sheet, so that it can sit inside any page."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate

from dracula_milp.report.graph import STYLES, Edge, Graph, Node
from dracula_milp.report.layout import Lane, Stop, heights, last_stop, links, pitch
from dracula_milp.report.markup import Markup, coordinate, joined, tag

MARGIN, HEADING, LINE = 24.0, 68.0, 19.0
BOX_HEIGHT, LETTER, SMALL_LETTER, GUTTER, ARROW = 32.0, 8.5, 6.8, 96.0, 7.0
LEGEND_STEP, COUNT_HEIGHT = 160.0, 13.0
INK, FAINT, PAPER, RULE = "#1f2328", "#59636e", "#ffffff", "#d1d9e0"
BAND, BAND_MARGIN = "#fffaf1", 18.0
MONOSPACE = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"
LEGEND = {"character": "token to entry", "entry": "entry to entry", "document": "entry to document"}
DASHES = {"dotted": "0.1 4", "dashed": "7 4", "solid": None}

Point = tuple[float, float]


def to_svg(graph: Graph, is_linked: bool = False) -> Markup:
    """With ``is_linked``, entries and documents lead to their places in the HTML page."""
    drawing = _Drawing(graph)
    legend = drawing.bottom + 32
    lines = graph.left_out or [graph.total]
    notes = [_caption(line, MARGIN, legend + 6 + LINE * row) for row, line in enumerate(lines, 1)]
    needed = max(len(STYLES) * LEGEND_STEP, *(SMALL_LETTER * len(line) for line in lines))
    width = max(drawing.right[-1] + MARGIN, needed + 2 * MARGIN)
    height = legend + MARGIN + LINE * len(notes)
    parts = [
        tag("desc", "A compression: tokens, then the layers of entries, then documents, joined by pointers."),
        # Its own paper keeps the picture legible on light and dark pages alike.
        tag("rect", x=0.5, y=0.5, width=width - 1, height=height - 1, rx=10, fill=PAPER, stroke=RULE),
        *drawing.headings(),
        *drawing.lines(),
        *drawing.counts(),
        *(drawing.box(node, is_linked) for node in graph.nodes),
        *_legend(legend),
        *notes,
    ]
    frame = {"width": width, "height": height, "viewBox": f"0 0 {coordinate(width)} {coordinate(height)}"}
    return tag("svg", joined(parts), xmlns="http://www.w3.org/2000/svg", font_family="system-ui, sans-serif", **frame)


class _Drawing:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.y = {stop: y + HEADING for stop, y in heights(graph).items()}
        widths = [SMALL_LETTER * len(heading) for heading in graph.columns]
        for node in graph.nodes:
            widths[node.column] = max(widths[node.column], _text_width(node.label) + 20)
        self.left = list(accumulate((width + GUTTER for width in widths[:-1]), initial=MARGIN))
        self.right = [left + width for left, width in zip(self.left, widths, strict=True)]
        self.bottom = max(y + pitch(stop) / 2 for stop, y in self.y.items()) + 6
        self.arrival = self._arrivals()

    def _arrivals(self) -> dict[Edge, float]:
        """The height at which each edge meets its target: spread along the side, in the order they come in."""
        incoming: dict[Node, list[Edge]] = defaultdict(list)
        for edge in sorted(self.graph.edges, key=lambda edge: self.y[last_stop(edge)]):
            incoming[edge.target].append(edge)
        return {
            edge: self.y[target] + (place - (len(edges) - 1) / 2) * min(9.0, (BOX_HEIGHT - 4) / len(edges))
            for target, edges in incoming.items()
            for place, edge in enumerate(edges)
        }

    def headings(self) -> Iterator[Markup]:
        """The layers of entries stand on one band, which is the dictionary."""
        left, right = self.left[1] - BAND_MARGIN, self.right[-2] + BAND_MARGIN
        frame = {"x": left, "y": 14, "width": right - left, "height": self.bottom - 14, "rx": 10}
        yield tag("rect", fill=BAND, stroke=STYLES["entry"].colour, stroke_opacity="0.3", class_="band", **frame)
        middles = [(left + right) / 2 for left, right in zip(self.left, self.right, strict=True)]
        titles = [("character", "tokens", middles[0]), ("entry", "dictionary", (left + right) / 2)]
        for kind, title, x in [*titles, ("document", "documents", middles[-1])]:
            yield _caption(
                title, x, 37.0, text_anchor="middle", fill=STYLES[kind].colour, font_size=14, font_weight=600
            )
        for heading, x in zip(self.graph.columns[1:-1], middles[1:-1], strict=True):
            yield _caption(heading, x, 57.0, text_anchor="middle")

    def lines(self) -> Iterator[Markup]:
        # A shared lane is drawn once: dashes laid over dashes would fill the gaps.
        for kind, before, lane in links(self.graph):
            if isinstance(lane, Lane):
                curve = _curve(self._exit(before), (self.left[lane.column], self.y[lane]))
                yield _line(kind, f"{curve}H{coordinate(self.right[lane.column])}")
        for edge in self.graph.edges:
            start, end = self._last_stretch(edge)
            yield tag(
                "g", _line(edge.kind, _curve(start, end)), _arrowhead(edge.kind, end), class_=edge.kind + "-pointer"
            )

    def counts(self) -> Iterator[Markup]:
        """How many pointers a line stands for, on a part of it that no other count has taken, if there is one."""
        taken: dict[tuple[int, int], list[Point]] = defaultdict(list)  # by the column and the band of their height
        branches = Counter(before for _, before, _ in links(self.graph))
        for edge in (edge for edge in self.graph.edges if edge.pointers > 1):
            text = f"×{edge.pointers:,}"
            spots = [_along(*self._last_stretch(edge), share) for share in (0.5, 0.35, 0.65, 0.2, 0.1)]
            if isinstance(last := last_stop(edge), Lane) and branches[last] == 1:  # lines are further apart there
                spots[:0] = [(self.right[last.column] - back, self.y[last]) for back in (8, 48)]
            x, y = next((spot for spot in spots if _is_clear(spot, text, last.column, taken)), spots[0])
            taken[last.column, int(y // COUNT_HEIGHT)].append((x, y))
            halo = {"stroke": PAPER, "stroke_width": 5, "stroke_linejoin": "round", "paint_order": "stroke"}
            yield _caption(text, x, y + 4, text_anchor="middle", fill=STYLES[edge.kind].colour, font_weight=600, **halo)

    def box(self, node: Node, link: bool) -> Markup:
        style, left, right, y = STYLES[node.kind], self.left[node.column], self.right[node.column], self.y[node]
        corner = {"character": BOX_HEIGHT / 2, "entry": 6, "document": 0}[node.kind]
        frame = {"x": left, "y": y - BOX_HEIGHT / 2, "width": right - left, "height": BOX_HEIGHT, "rx": corner}
        font = {"font_family": MONOSPACE, "font_size": 14, "fill": INK, "text_anchor": "middle"}
        bars = _bars(node, (left + right - LETTER * len(node.label)) / 2, y + 8)
        fit = {"y": y + 3, "textLength": LETTER * len(node.label)} if bars else {"y": y + 5}  # in any font
        box = tag(
            "g",
            tag("title", node.tip),
            tag("rect", fill=style.fill, stroke=style.colour, **frame),
            tag("text", node.label, x=(left + right) / 2, **fit, **font, **{"xml:space": "preserve"}),
            *bars,
            class_=node.kind,
        )
        # Not a tab stop: the tables of the page lead to the same places.
        return tag("a", box, href=f"#{node.kind}-{node.number}", tabindex=-1) if link and node.column else box

    def _exit(self, stop: Stop) -> Point:
        return self.right[stop.column], self.y[stop]

    def _last_stretch(self, edge: Edge) -> tuple[Point, Point]:
        return self._exit(last_stop(edge)), (self.left[edge.target.column] - ARROW, self.arrival[edge])


def _bars(node: Node, x: float, y: float) -> list[Markup]:
    """A bar under the letters of each pointer. A box has room for two rows, so deeper overlaps get no bars."""
    ends, drawn = [0, 0], []
    for kind, start, end in node.bars:
        if (row := next((row for row, taken in enumerate(ends) if taken <= start), None)) is None:
            return []
        ends[row] = end
        path = f"M{_points((x + LETTER * start + 2, y + 4 * row))}h{coordinate(LETTER * (end - start) - 4)}"
        drawn.append(tag("path", d=path, stroke=STYLES[kind].colour, stroke_width=2, stroke_linecap="round"))
    return drawn


def _is_clear(spot: Point, text: str, column: int, taken: dict[tuple[int, int], list[Point]]) -> bool:
    band = int(spot[1] // COUNT_HEIGHT)
    near = (point for step in (-1, 0, 1) for point in taken[column, band + step])
    return all(abs(spot[0] - x) > 8 * len(text) or abs(spot[1] - y) > COUNT_HEIGHT for x, y in near)


def _legend(y: float) -> Iterator[Markup]:
    for place, kind in enumerate(STYLES):
        x = MARGIN + place * LEGEND_STEP
        yield _line(kind, f"M{_points((x, y - 4))}h26")
        yield _arrowhead(kind, (x + 26, y - 4))
        yield _caption(LEGEND[kind], x + 40, y)


def _caption(text: str, x: float, y: float, **style: object) -> Markup:
    return tag("text", text, x=x, y=y, **{"font_size": 12, "fill": FAINT, **style})


def _line(kind: str, path: str) -> Markup:
    style = STYLES[kind]
    pen = {"stroke_width": 1.9, "stroke_linecap": "round"} if style.line == "dotted" else {"stroke_width": 1.4}
    return tag("path", d=path, fill="none", stroke=style.colour, stroke_dasharray=DASHES[style.line], **pen)


def _arrowhead(kind: str, base: Point) -> Markup:
    x, y = base
    return tag("polygon", points=_points((x, y - 3.5), (x + ARROW, y), (x, y + 3.5)), fill=STYLES[kind].colour)


def _curve(start: Point, end: Point) -> str:
    middle = (start[0] + end[0]) / 2
    return f"M{_points(start)}C{_points((middle, start[1]), (middle, end[1]), end)}"


def _along(start: Point, end: Point, t: float) -> Point:
    """A point of that curve."""
    across, down = 1.5 * t * (1 - t) + t**3, t * t * (3 - 2 * t)
    return start[0] + (end[0] - start[0]) * across, start[1] + (end[1] - start[1]) * down


def _points(*points: Point) -> str:
    return " ".join(f"{coordinate(x)},{coordinate(y)}" for x, y in points)


def _text_width(text: str) -> float:
    return LETTER * sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
