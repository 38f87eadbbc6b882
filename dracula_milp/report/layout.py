"""Heights for a graph drawn in columns, after Sugiyama: few crossings, and no line behind a box."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

from dracula_milp.report.graph import Edge, Graph, Node

NODE_PITCH = 40.0
LANE_PITCH = 9.0
SWEEPS = 8


class Lane(NamedTuple):
    """Where lines cross a column. Those of one kind from one source travel together."""

    kind: str
    source: Node
    column: int


Stop = Node | Lane


def last_stop(edge: Edge) -> Stop:
    """Where the edge is in the column before its target."""
    return _stop(edge, edge.target.column - 1)


def links(graph: Graph) -> Iterator[tuple[str, Stop, Stop]]:
    """Each stretch of line from one column to the next, with its kind. Edges that share a lane share its stretch."""
    reached: dict[tuple[str, Node], int] = {}
    for edge in graph.edges:
        for column in range(reached.get((edge.kind, edge.source), edge.source.column) + 1, edge.target.column):
            reached[edge.kind, edge.source] = column
            yield edge.kind, _stop(edge, column - 1), _stop(edge, column)
        yield edge.kind, last_stop(edge), edge.target


def n_stretches(graph: Graph) -> int:
    """The number of ``links``, found without listing them."""
    lanes: dict[tuple[str, Node], int] = defaultdict(int)
    for kind, source, target, _ in graph.edges:
        lanes[kind, source] = max(lanes[kind, source], target.column - source.column - 1)
    return len(graph.edges) + sum(lanes.values())


def heights(graph: Graph) -> dict[Stop, float]:
    """The centre of every node and lane. The top of the highest is at 0."""
    before: dict[Stop, list[Stop]] = defaultdict(list)
    after: dict[Stop, list[Stop]] = defaultdict(list)
    for _, left, right in links(graph):
        before[right].append(left)
        after[left].append(right)
    columns: list[list[Stop]] = [[] for _ in graph.columns]
    for stop in dict.fromkeys([*graph.nodes, *before]):
        columns[stop.column].append(stop)

    y: dict[Stop, float] = {}
    for column in columns:
        y |= _stacked(column, [0.0] * len(column))
    for _ in range(SWEEPS):
        _pull(reversed(columns), y, after)
        _pull(columns, y, before)
    for _ in range(SWEEPS):
        _pull(columns, y, {stop: before[stop] + after[stop] for stop in y})
    top = min(height - pitch(stop) / 2 for stop, height in y.items())
    return {stop: height - top for stop, height in y.items()}


def pitch(stop: Stop) -> float:
    return NODE_PITCH if isinstance(stop, Node) else LANE_PITCH


def _stop(edge: Edge, column: int) -> Stop:
    return edge.source if column == edge.source.column else Lane(edge.kind, edge.source, column)


def _pull(columns: Iterable[list[Stop]], y: dict[Stop, float], neighbours: dict[Stop, list[Stop]]) -> None:
    """Sort each column by its neighbours' mean height, and move it as near to that as there is room for."""
    for column in columns:
        wanted = {stop: fmean(y[other] for other in neighbours[stop] or [stop]) for stop in column}
        column.sort(key=wanted.__getitem__)
        y |= _stacked(column, [wanted[stop] for stop in column])


def _stacked(column: list[Stop], wanted: list[float]) -> dict[Stop, float]:
    """The nearest heights that keep the order and the spacing: an isotonic regression, once spacing is taken out."""
    from scipy.optimize import isotonic_regression

    if not column:
        return {}
    packed = list(accumulate(((pitch(a) + pitch(b)) / 2 for a, b in pairwise(column)), initial=0.0))
    slack = isotonic_regression([want - least for want, least in zip(wanted, packed, strict=True)]).x
    return {stop: least + float(extra) for stop, least, extra in zip(column, packed, slack, strict=True)}
