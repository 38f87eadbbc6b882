"""One self-contained HTML page. The browser draws only the rows in view, so a large corpus opens quickly."""

import base64
import hashlib
import json
from importlib.resources import files
from string import Template
from typing import Any

from dracula_milp.core.compression import Compression
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.result import Progress, Result
from dracula_milp.core.sequences import Sequences
from dracula_milp.core.tokens import readable
from dracula_milp.report.graph import Graph
from dracula_milp.report.markup import Markup, joined, tag
from dracula_milp.report.progress_chart import progress_chart
from dracula_milp.report.repeat_table import repeats_html
from dracula_milp.report.summary import facts, settings
from dracula_milp.report.svg import to_svg
from dracula_milp.report.text_table import cell_text
from dracula_milp.report.wording import document_name

SCRIPTS = ("data.js", "widgets.js", "strip.js", "views.js")
HEADLINES = ("Cost", "Lower bound", "Gap", "Status")


def to_html(result: Result, graph: Graph, title: str) -> str:
    style, script = _asset("page.css"), "\n".join(map(_asset, SCRIPTS))
    figures = {"Gap": "unknown", **facts(result), "Settings": settings(result)}
    end = Progress(result.seconds, result.objective, result.bound, "")
    return Template(_asset("page.html")).substitute(
        # Should a token ever get through as markup, it could still run nothing and load nothing.
        policy=f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        title=joined([cell_text(title)]),
        headlines=joined(_headline(name, figures[name]) for name in HEADLINES),
        repeats=repeats_html(result.compression),
        facts=_facts(figures),
        warnings=joined(tag("p", f"Warning: {cell_text(text)}", class_="warning") for text in result.warnings),
        progress=progress_chart([*result.history, end]),
        graph=to_svg(graph, links=True),
        data=json.dumps(_data(result.compression), separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        script=script,
    )


def _asset(name: str) -> str:
    return (files("dracula_milp.report") / "assets" / name).read_text("utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _headline(name: str, text: str) -> Markup:
    value, _, remark = text.partition(" (")
    return tag("div", tag("dt", name), tag("dd", tag("strong", value), " ", tag("small", remark.replace(")", "", 1))))


def _facts(figures: dict[str, str]) -> Markup:
    rest = [(name, text) for name, text in figures.items() if name not in HEADLINES]
    return joined(joined([tag("dt", name), tag("dd", text)]) for name, text in rest)


def _data(compression: Compression) -> dict[str, Any]:
    corpus, kind = compression.corpus, compression.corpus.preparation.tokens
    return {
        "vocabulary": [readable([token], kind) for token in corpus.vocabulary],
        "separator": " " if kind == "word" else "",
        "names": [document_name(corpus, document) for document in range(len(corpus))] if corpus.names else None,
        "layers": compression.layers.tolist(),
        "entries": _targets(compression.entries, compression.entry_pointers),
        "documents": _targets(corpus.sequences, compression.document_pointers),
    }


def _targets(tokens: Sequences, pointers: Pointers) -> dict[str, list[int]]:
    """The browser rebuilds the tokens, so the page grows with the pointers and not with the text."""
    return {
        "tokenStarts": tokens.starts.tolist(),
        "pointerStarts": pointers.starts.tolist(),
        "offset": pointers.offset.tolist(),
        "source": pointers.source.tolist(),
    }
