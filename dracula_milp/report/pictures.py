"""Write a picture of a result, in the format that the file's ending names."""

from pathlib import Path

from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.report.dot import to_dot
from dracula_milp.report.graph import build_graph
from dracula_milp.report.page import to_html
from dracula_milp.report.svg import to_svg
from dracula_milp.store.atomic import atomic_write

FORMATS = {".dot": "dot", ".gv": "dot", ".svg": "svg", ".html": "html", ".htm": "html"}
MOST_DRAWN = 2_000  # boxes: the layout's time and the picture's height grow with them, and DOT has no such limit


def picture_format(path: PathLike) -> str:
    name = Path(path_text(path))
    if name.suffix.lower() not in FORMATS:
        raise InputError(f"a picture's file must end in .dot, .svg or .html, not {name.name!r}")
    return FORMATS[name.suffix.lower()]


def save_picture(result: Result, path: PathLike, *, top: int | None = None, title: str | None = None) -> None:
    """Write DOT, SVG or HTML. ``top`` limits the entries in the graph (0: no limit); ``title`` heads the page."""
    kind = picture_format(path)
    graph = build_graph(result.compression, top)
    if kind != "dot" and len(graph.nodes) > MOST_DRAWN:
        raise InputError(f"{len(graph.nodes):,} boxes are too many to draw: use a smaller --top, or write a .dot file")
    if kind == "html":
        text = to_html(result, graph, title or Path(path).stem)
    else:
        text = to_dot(graph) if kind == "dot" else to_svg(graph) + "\n"
    with atomic_write(path) as file:
        file.write(text.encode())
