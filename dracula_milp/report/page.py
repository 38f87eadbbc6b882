"""One self-contained HTML page. The browser draws only the rows in view, so a large corpus opens quickly."""

import base64
import hashlib
import json
from importlib.resources import files
from string import Template
from typing import Any

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.result import Progress, Result
from dracula_milp.core.sequences import Sequences
from dracula_milp.core.tokens import printable, readable
from dracula_milp.report.facts import facts, settings
from dracula_milp.report.graph import Graph
from dracula_milp.report.markup import Markup, joined, tag
from dracula_milp.report.places import own_name
from dracula_milp.report.progress_chart import progress_chart
from dracula_milp.report.repeat_table import main_table
from dracula_milp.report.repeats import Repeat, main_repeats
from dracula_milp.report.subject import Subject, compression_of
from dracula_milp.report.svg import to_svg
from dracula_milp.report.text_table import cell_text

SCRIPTS = ("data.js", "widgets.js", "places.js", "strip.js", "repeats.js", "views.js")
HEADLINES = ("Objective", "Cost", "Grammar size", "Pieces", "Lower bound", "Upper bound", "Gap")
NOTICES = ("Model", "Rules")  # what the headlines hold for


def to_html(subject: Subject, graph: Graph, title: str, top: int | None = None) -> str:
    """A bare compression has no status, bound or progress, so its page has none."""
    style, script = _asset("page.css"), "\n".join(map(_asset, SCRIPTS))
    compression, figures, warnings, progress = compression_of(subject), facts(subject), list[str](), Markup()
    if isinstance(subject, Result):
        figures |= {"Gap": figures.get("Gap", "unknown"), "Settings": settings(subject)}
        warnings = [f"Warning: {cell_text(text)}" for text in subject.warnings]
        progress = _progress(subject)
    headlines = [name for name in figures if name in HEADLINES] + ["Status"] * ("Status" in figures)
    notices = (tag("p", tag("b", name), " ", figures[name], class_="notice") for name in NOTICES if name in figures)
    repeats = main_repeats(compression, top)
    return Template(_asset("page.html")).substitute(
        # Should a token ever get through as markup, it could still run nothing and load nothing.
        policy=f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        title=joined([cell_text(title)]),
        headlines=joined(_headline(name, figures[name]) for name in headlines),
        notices=joined(notices),
        warnings=joined(tag("p", text, class_="warning") for text in warnings),
        repeats=joined([main_table(compression.corpus, repeats)]),
        facts=_facts({name: text for name, text in figures.items() if name not in (*headlines, *NOTICES)}),
        progress=progress,
        graph=to_svg(graph, is_linked=True),
        data=json.dumps(_data(compression, repeats), separators=(",", ":")).replace("<", "\\u003c"),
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


def _progress(result: Result) -> Markup:
    end, change = Progress(result.seconds, result.objective, result.bound, ""), result.changed_model
    if change is None or change.objective is None:
        chart = progress_chart([*result.history, end])
    else:
        chart = progress_chart([*result.history, end._replace(objective=change.objective, bound=change.bound)], False)
    return tag("section", tag("h2", "Progress"), chart)


def _facts(figures: dict[str, str]) -> Markup:
    return joined(joined([tag("dt", name), tag("dd", text)]) for name, text in figures.items())


def _data(compression: Compression, repeats: list[Repeat]) -> dict[str, Any]:
    corpus, kind = compression.corpus, compression.corpus.preparation.tokens
    names = [own_name(corpus, document) for document in range(len(corpus.names or ()))]
    return {
        "vocabulary": [readable([token], kind) for token in corpus.vocabulary],
        "separator": " " if kind == "word" else "",
        "names": names if any(names) else None,
        "places": _places(corpus),
        "repeats": [_repeat(repeat) for repeat in repeats],
        "layers": compression.layers.tolist(),
        "entries": _targets(compression.entries, compression.entry_pointers),
        "documents": _targets(corpus.sequences, compression.document_pointers),
    }


def _places(corpus: Corpus) -> dict[str, list[Any]] | None:
    if (places := corpus.places) is None:
        return None
    return {
        "files": list(map(printable, places.files)),
        "fileStarts": places.file_starts.tolist(),
        "firstLines": places.first_lines.tolist(),
        "breaks": places.breaks.tolist(),
    }


def _repeat(repeat: Repeat) -> dict[str, Any]:
    """One place is enough for a single phrase: the browser finds the others, which may be very many."""
    kept = None if len(repeat.parts) > 1 else 1
    parts = [part._replace(places=part.places[:kept].tolist())._asdict() for part in repeat.parts]
    return {"count": repeat.count, "length": repeat.length, "fresh": repeat.fresh, "parts": parts}


def _targets(tokens: Sequences, pointers: Pointers) -> dict[str, list[int]]:
    """The browser rebuilds the tokens, so the page grows with the pointers and not with the text."""
    return {
        "tokenStarts": tokens.starts.tolist(),
        "pointerStarts": pointers.starts.tolist(),
        "offset": pointers.offset.tolist(),
        "source": pointers.source.tolist(),
    }
