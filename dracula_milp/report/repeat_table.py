"""The main repeats as a table, for a terminal or a page."""

from collections.abc import Iterator

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import readable
from dracula_milp.report.markup import Markup, tag
from dracula_milp.report.repeats import Repeat, main_repeats
from dracula_milp.report.text_table import text_table
from dracula_milp.report.wording import abridged, shortened

TITLE = "Main repeats"
CONTEXT_LETTERS, PART_LETTERS, LINE_LETTERS = 44, 160, 100


def repeats_text(compression: Compression) -> str:
    """With … where the text varies. Empty if nothing repeats."""
    corpus, rows = compression.corpus, []
    for repeat in main_repeats(compression):
        pieces = (text if entry is not None else "…" for entry, text in _pieces(corpus, repeat, LINE_LETTERS))
        line = _separator(corpus).join(pieces)
        rows.append([_share(repeat), repeat.count, shortened(line.strip(" ") or "␣" * len(line), LINE_LETTERS)])
    return f"{TITLE}:\n{text_table(['of the text', 'times', 'repeat'], rows)}" if rows else ""


def repeats_html(compression: Compression) -> Markup:
    """A section of the page: each repeat in a line that holds it, with links to its entries."""
    corpus, rows = compression.corpus, []
    for repeat in main_repeats(compression):
        before, after = _context(corpus, repeat)
        pieces = [(None, before), *_pieces(corpus, repeat, PART_LETTERS), (None, after)]
        marked = [text if entry is None else tag("a", text, href=f"#entry-{entry}") for entry, text in pieces if text]
        line = [item for piece in marked for item in (piece, _separator(corpus))][:-1]
        share = tag("td", tag("meter", value=f"{repeat.share:.3f}", aria_hidden="true"), _share(repeat))
        rows.append(tag("tr", share, tag("td", f"{repeat.count:,}"), tag("td", tag("bdi", *line))))
    if not rows:
        return Markup()
    heading = tag("h2", f"{TITLE} ", tag("small", "the entries that account for most text, each in an example"))
    header = tag("tr", *(tag("th", name) for name in ("Of the text", "Times", "Repeat")))
    return tag("section", heading, tag("table", tag("thead", header), tag("tbody", *rows)), id="repeats")


def _pieces(corpus: Corpus, repeat: Repeat, width: int) -> Iterator[tuple[int | None, str]]:
    """Each part's entry and text, and with None for an entry, the example's text between two parts."""
    tokens, done = corpus.sequences.values, repeat.example[0].start
    for entry, start, end in repeat.example:
        if start > done:
            yield None, abridged(corpus, tokens[done:start], width)
        if end > done:
            yield entry, abridged(corpus, tokens[max(start, done) : end], width)
            done = end


def _context(corpus: Corpus, repeat: Repeat) -> tuple[str, str]:
    """What comes before and after the example, within its document and its line."""
    tokens, starts = corpus.sequences.values, corpus.sequences.starts
    start, end = repeat.example[0].start, max(part.end for part in repeat.example)
    document = int(np.searchsorted(starts, start, "right")) - 1
    before = _line_start(corpus, tokens[starts[document] : start][::-1])[::-1]
    after = _line_start(corpus, tokens[end : starts[document + 1]])
    return _separator(corpus).join(before), _separator(corpus).join(after)


def _line_start(corpus: Corpus, numbers: Array) -> list[str]:
    texts, room = list[str](), CONTEXT_LETTERS
    for number in numbers[: CONTEXT_LETTERS + 1].tolist():
        text = readable([corpus.vocabulary[number]], corpus.preparation.tokens)
        if text in ("\\n", "\\r"):
            break
        if (room := room - len(text + _separator(corpus))) < 0:
            return [*texts, "…"]
        texts.append(text)
    return texts


def _separator(corpus: Corpus) -> str:
    return " " if corpus.preparation.tokens == "word" else ""


def _share(repeat: Repeat) -> str:
    return f"{repeat.share:.1%}"
