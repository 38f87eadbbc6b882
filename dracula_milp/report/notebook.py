"""A result in a notebook: static HTML, since notebooks strip scripts and share one style sheet."""

from dracula_milp.core.result import Result
from dracula_milp.report.facts import facts
from dracula_milp.report.graph import build_graph
from dracula_milp.report.markup import Markup, joined, tag
from dracula_milp.report.repeat_table import repeats_text
from dracula_milp.report.summary import most_used
from dracula_milp.report.svg import to_svg
from dracula_milp.report.text_table import cell_text

GRAPH_ENTRIES = 10
LEFT = "text-align: left; padding: 0.2em 0.6em"
NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"  # or MathJax would typeset whatever lies between two dollar signs


def notebook_html(result: Result) -> str:
    lines = [*facts(result).items(), *(("Warning", text) for text in result.warnings)]
    figures = tag("table", *(tag("tr", _cell("th", name), _cell("td", text)) for name, text in lines))
    title, header, rows = most_used(result)
    entries = tag(
        "table",
        tag("caption", title, style=LEFT),
        tag("tr", *(_cell("th", name) for name in header)),
        *(
            tag("tr", _cell("td", uses), _cell("td", layer), _cell("td", tag("code", str(text))))
            for uses, layer, text in rows
        ),
    )
    tables = tag("div", figures, entries, style="display: flex; flex-wrap: wrap; gap: 1em 2em; align-items: start")
    graph = tag("div", to_svg(build_graph(result.compression, GRAPH_ENTRIES)), style="overflow: auto; margin-top: 1em")
    repeats = tag("pre", repeats_text(result.compression), style="overflow: auto; margin-top: 1em")
    return str(tag("div", joined([tables, repeats, graph]), class_=NO_MATHEMATICS))


def _cell(name: str, value: object) -> Markup:
    return tag(name, value if isinstance(value, Markup) else cell_text(value), style=LEFT)
