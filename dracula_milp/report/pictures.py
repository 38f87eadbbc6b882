"""Write a picture of a result, in the format that the file's ending names."""

from pathlib import Path

from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.report.dot import to_dot
from dracula_milp.report.graph import Graph, build_graph
from dracula_milp.report.layout import n_stretches
from dracula_milp.report.page import to_html
from dracula_milp.report.subject import Subject, compression_of
from dracula_milp.report.svg import to_svg
from dracula_milp.store.atomic import atomic_write

FORMATS = {".dot": "dot", ".gv": "dot", ".svg": "svg", ".html": "html", ".htm": "html"}
# The layout's time and the file's size grow with both. DOT has no such limits.
MOST_BOXES, MOST_STRETCHES = 2_000, 20_000


def picture_format(path: PathLike) -> str:
    name = Path(path_text(path))
    if name.suffix.lower() not in FORMATS:
        raise InputError(f"a picture's file must end in .dot, .svg or .html, not {name.name!r}")
    return FORMATS[name.suffix.lower()]


def save_picture(result: Subject, path: PathLike, *, top: int | None = None, title: str | None = None) -> None:
    """Write DOT, SVG or HTML. ``top`` limits the graph's entries and the page's repeats (0: no limit).

    ``title`` heads the page.
    """
    kind = picture_format(path)
    graph = build_graph(compression_of(result), top)
    if kind != "dot":
        _check_size(graph)
    if kind == "html":
        text = to_html(result, graph, title or Path(path).stem, top)
    else:
        text = to_dot(graph) if kind == "dot" else to_svg(graph) + "\n"
    with atomic_write(path) as file:
        file.write(text.encode())


def _check_size(graph: Graph) -> None:
    advice = "use a smaller --top, or write a .dot file"
    if len(graph.nodes) > MOST_BOXES:
        raise InputError(f"{len(graph.nodes):,} boxes are too many to draw: {advice}")
    if (n_lines := n_stretches(graph)) > MOST_STRETCHES:
        raise InputError(f"{n_lines:,} lines from one column to the next are too many to draw: {advice}")
