"""Repeats as tables for a terminal."""

from collections.abc import Iterable, Iterator
from itertools import islice

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.report.places import place_name
from dracula_milp.report.repeat_rows import Listed
from dracula_milp.report.repeats import Piece, Repeat, main_repeats
from dracula_milp.report.text_table import text_lines, text_table
from dracula_milp.report.wording import laid_out, shortened, spaces_shown, spelled

TITLE = "Main repeats"
LINE_LETTERS, NARROW_LETTERS, PLACE_LETTERS = 110, 64, 32
LONG_LETTERS = 160  # a line cut from more than this tells too little of its repeat
MOST_LINES = 4  # of one repeat
MEASURED_ROWS = 1000  # a long table takes its columns' widths from its first rows


def repeats_text(compression: Compression, top: int | None = None) -> str:
    return main_table(compression.corpus, main_repeats(compression, top))


def main_table(corpus: Corpus, repeats: list[Repeat]) -> str:
    """With … where the text varies. Repeats too long for a line also get their length and first place."""
    if not repeats:
        return ""
    texts = [_lines(corpus, repeat.example()) for repeat in repeats]
    is_long = any(len(lines) > 1 or len(lines[0]) > LONG_LETTERS for lines in texts)
    header = ["of the text", "times", *(["tokens", "first at"] if is_long else []), "repeat"]
    rows: list[list[object]] = []
    for repeat, lines in zip(repeats, texts, strict=True):
        figures: list[object] = [_share(corpus, repeat.fresh), repeat.count]
        if is_long:
            figures += [repeat.length, _first_place(corpus, repeat.example()[0])]
        for line in lines:
            rows.append([*figures, shortened(line, NARROW_LETTERS if is_long else LINE_LETTERS)])
            figures = [None] * len(figures)
    return f"{TITLE}:\n{text_table(header, rows)}"


def repeat_lines(corpus: Corpus, repeats: Iterable[Listed]) -> Iterator[str]:
    rows = (
        [rank, _share(corpus, r.covered), r.times, r.documents, r.length, _one_line(corpus, r.example, LINE_LETTERS)]
        for rank, r in enumerate(repeats, 1)
    )
    return text_lines(["repeat", "share", "count", "documents", "length", "text"], rows, MEASURED_ROWS)


def occurrence_lines(corpus: Corpus, repeats: Iterable[Listed]) -> Iterator[str]:
    def rows() -> Iterator[list[object]]:
        for rank, repeat in enumerate(repeats, 1):
            text = _one_line(corpus, repeat.example, NARROW_LETTERS)
            for start, end in zip(*repeat.extents(), strict=True):
                yield [rank, place_name(corpus, int(start)), int(end - start), text]

    return text_lines(["repeat", "place", "length", "text"], rows(), MEASURED_ROWS)


def _lines(corpus: Corpus, example: list[Piece]) -> list[str]:
    most = (MOST_LINES + 1) * LINE_LETTERS  # tokens
    texts = ("…" if entry is None else laid_out(corpus, start, min(end, start + most)) for entry, start, end in example)
    text = _separator(corpus).join(texts)
    *lines, last = [line.expandtabs(4).rstrip() for line in text.strip().split("\n") if line.strip()] or [""]
    if not last:
        return [_one_line(corpus, example, LONG_LETTERS + 1)]
    if len(lines) >= MOST_LINES or (lines and any(end - start > most for _, start, end in example)):
        *lines, last = islice([*lines, last], MOST_LINES)
        last += " …"
    return [*lines, last]


def _one_line(corpus: Corpus, example: list[Piece], width: int) -> str:
    tokens = corpus.sequences.values
    texts = ("…" if entry is None else spelled(corpus, tokens[start:end][: width + 1]) for entry, start, end in example)
    return shortened(spaces_shown(_separator(corpus).join(texts)), width)


def _first_place(corpus: Corpus, piece: Piece) -> str:
    """The place of the first line shown: a repeat in source code often starts with the line break before it."""
    positions = range(piece.start, min(piece.end, piece.start + LINE_LETTERS))
    texts = ((at, laid_out(corpus, at, at + 1)) for at in positions)
    place = place_name(corpus, next((at for at, text in texts if text.strip() not in ("", "\\r")), piece.start))
    return place if len(place) <= PLACE_LETTERS else "…" + place[1 - PLACE_LETTERS :]


def _separator(corpus: Corpus) -> str:
    return " " if corpus.preparation.tokens == "word" else ""


def _share(corpus: Corpus, tokens: int) -> str:
    return f"{tokens / corpus.n_tokens:.1%}"
