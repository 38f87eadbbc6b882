"""The part of a compression that a picture shows: characters, layers of entries, documents."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from dracula_milp.core.checks import check_whole
from dracula_milp.core.compression import Compression
from dracula_milp.core.pointers import Pointers
from dracula_milp.report.places import document_name
from dracula_milp.report.usage import Usage
from dracula_milp.report.wording import LONG, counted, document_text, source_text, spelled, with_symbols

TOP = 24
CHARACTERS_PER_ENTRY = 2
SAMPLE_DOCUMENTS = 6
LABEL_WIDTH = {"character": 16, "entry": 28, "document": 40}
LONG_LABEL_WIDTH = 44  # for an entry whose label may have to hold its length
TIP_WIDTH = 200
_NARROW_SIGNS = str.maketrans("", "", "␣↵⇥")


class Style(NamedTuple):
    """How a kind of node, and the pointer named after it, is drawn. Lines differ in pattern as well as colour."""

    colour: str
    fill: str
    line: str


STYLES = {
    "character": Style("#59636e", "#eff2f5", "dotted"),
    "entry": Style("#b35900", "#fff1dc", "dashed"),
    "document": Style("#0b62c4", "#e2f0ff", "solid"),
}


class Bar(NamedTuple):
    """The letters of a label that one pointer covers."""

    kind: str
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Node:
    kind: str
    number: int  # a document's counts from 1, as users see it
    column: int
    label: str
    tip: str
    bars: tuple[Bar, ...] = ()  # none unless the label shows every token


class Edge(NamedTuple):
    """All the pointers from one node into another."""

    kind: str
    source: Node
    target: Node
    pointers: int


@dataclass(frozen=True)
class Graph:
    columns: list[str]  # headings
    nodes: list[Node]
    edges: list[Edge]
    left_out: list[str]  # lines of a caption; none if the graph is whole
    total: str  # the caption of a whole graph


def build_graph(compression: Compression, top: int | None = None) -> Graph:
    """At most ``top`` entries (0: everything), the most used first, each with all that it is built from."""
    top = TOP if top is None else top
    check_whole("top", top, 0)
    usage, size = Usage.of(compression), compression.dictionary_size
    sources = sorted(_sources(compression, usage, top))
    entries = [source for source in sources if source < size]
    documents = _documents(compression, entries, top)
    layers = sorted({int(compression.layers[entry]) for entry in entries})
    column = {layer: index for index, layer in enumerate(layers, 1)}
    drawn = {source: _source_node(compression, usage, source, column) for source in sources}
    readers = {document: _document_node(compression, document, len(layers) + 1) for document in documents}
    edges = _edges(compression.entry_pointers, {entry: drawn[entry] for entry in entries}, drawn)
    edges += _edges(compression.document_pointers, readers, drawn)
    left_out = _left_out(compression, len(entries), len(documents), sum(edge.pointers for edge in edges))
    headings = ["characters", *(f"layer {layer}" for layer in layers), "documents"]
    text = counted(compression.corpus.n_tokens, "token")
    total = f"Arrows are pointers: {compression.n_pointers:,} in all, for {text} of text."
    return Graph(headings, [*drawn.values(), *readers.values()], edges, left_out, total)


def _sources(compression: Compression, usage: Usage, top: int) -> set[int]:
    size, pointers = compression.dictionary_size, compression.entry_pointers
    characters = set(pointers.source[pointers.source >= size].tolist())
    room = CHARACTERS_PER_ENTRY * top
    if not top or (size <= top and len(characters) <= room):
        return characters.union(range(size))
    chosen: set[int] = set()
    ranked = usage.ranking()
    for entry in ranked[: 20 * top]:
        grown = _with_parts(pointers, chosen, entry, top + room)
        n_entries = sum(source < size for source in grown)
        if n_entries <= top and len(grown) - n_entries <= room:
            chosen = grown
    # If no entry fits with its parts, show one with some of them.
    return chosen or {ranked[0], *islice((s for _, s in pointers.of(ranked[0]) if s >= size), room)}


def _with_parts(pointers: Pointers, chosen: set[int], entry: int, most: int) -> set[int]:
    """``chosen``, an entry and everything below it, or more than ``most`` of those."""
    grown, pending = set(chosen), [entry]
    while pending and len(grown) <= most:
        source = pending.pop()
        if source not in grown and source < len(pointers.starts) - 1:
            pending.extend({part for _, part in pointers.of(source)})
        grown.add(source)
    return grown


def _documents(compression: Compression, entries: list[int], top: int) -> list[int]:
    """Every document if there is room; otherwise a few, each for the shown entries that it adds."""
    pointers, size = compression.document_pointers, compression.dictionary_size
    everything = np.flatnonzero(compression.corpus.sequences.lengths).tolist()
    if not top or (len(entries) == size and len(everything) <= top):
        return everything
    shown = np.isin(pointers.source, entries)
    pairs = np.unique(pointers.target[shown].astype(np.int64) * size + pointers.source[shown])
    (document, entry), chosen = np.divmod(pairs, size), list[int]()
    while len(document) and len(chosen) < SAMPLE_DOCUMENTS:
        chosen.append(int(np.bincount(document).argmax()))
        unseen = ~np.isin(entry, entry[document == chosen[-1]])
        document, entry = document[unseen], entry[unseen]
    return sorted(chosen)


def _source_node(compression: Compression, usage: Usage, source: int, column: dict[int, int]) -> Node:
    def label(width: int) -> str:
        return with_symbols(compression.corpus, source_text(compression, source, width))

    size, tip = compression.dictionary_size, label(TIP_WIDTH)
    if source >= size:
        return Node("character", source - size, 0, label(LABEL_WIDTH["character"]), tip)
    uses = f"{counted(int(usage.in_documents[source]), 'use')} in documents, {usage.in_entries[source]:,} in entries"
    text = label(LONG_LABEL_WIDTH if compression.source_lengths[source] > LONG else LABEL_WIDTH["entry"])
    bars = _bars(compression, "entry", source, text)
    return Node("entry", source, column[int(compression.layers[source])], text, f"{tip} ({uses})", bars)


def _document_node(compression: Compression, document: int, column: int) -> Node:
    corpus = compression.corpus
    text, tip = (with_symbols(corpus, document_text(corpus, document, n)) for n in (LABEL_WIDTH["document"], TIP_WIDTH))
    bars = _bars(compression, "document", document, text)
    return Node("document", document + 1, column, text, f"{document_name(corpus, document)}: {tip}", bars)


def _bars(compression: Compression, kind: str, target: int, label: str) -> tuple[Bar, ...]:
    corpus, size = compression.corpus, compression.dictionary_size
    tokens = (compression.entries if kind == "entry" else corpus.sequences)[target]
    if len(tokens) > len(label) or not label.translate(_NARROW_SIGNS).isascii():  # other scripts have other widths
        return ()
    gap = corpus.preparation.tokens == "word"
    starts = list(accumulate((len(with_symbols(corpus, spelled(corpus, [n]))) + gap for n in tokens), initial=0))
    if starts[-1] - gap != len(label):
        return ()
    pointers = (compression.entry_pointers if kind == "entry" else compression.document_pointers).of(target)
    return tuple(
        Bar(kind if source < size else "character", starts[at], starts[at + compression.source_lengths[source]] - gap)
        for at, source in pointers
    )


def _edges(pointers: Pointers, targets: dict[int, Node], sources: dict[int, Node]) -> list[Edge]:
    return [
        Edge("document" if target.kind == "document" else sources[source].kind, sources[source], target, count)
        for number, target in targets.items()
        for source, count in Counter(source for _, source in pointers.of(number)).items()
        if source in sources
    ]


def _left_out(compression: Compression, entries: int, documents: int, pointers: int) -> list[str]:
    totals = {
        "entry": (entries, compression.dictionary_size),
        "document": (documents, compression.corpus.n_documents),
        "pointer": (pointers, compression.n_pointers),
    }
    missing = [f"{whole - part:,} of {counted(whole, noun)}" for noun, (part, whole) in totals.items() if part < whole]
    if not missing:
        return []
    return ["The most used entries, their parts, and documents that use them.", f"Left out: {', '.join(missing)}."]
