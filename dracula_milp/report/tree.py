"""The dictionary as a tree, for a terminal."""

from collections import deque
from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple

from dracula_milp.core.checks import check_whole
from dracula_milp.core.compression import Compression
from dracula_milp.report.subject import Subject, compression_of
from dracula_milp.report.text_table import text_table
from dracula_milp.report.usage import Usage
from dracula_milp.report.wording import counted, shortened, source_text

TOP = 30
WIDTH = 72
DEEPEST = 8  # an entry nested further gets a tree of its own
MOST_PARTS = 12  # rows under one entry, unless all is asked for
MOST_OPENED = 12  # entries opened under one of the most used, likewise


class _Part(NamedTuple):
    """An entry, a run of characters, or with no offset a note on the parts that are left out."""

    offset: int | None
    entry: int | None
    text: str


def dictionary_tree(result: Subject, *, top: int | None = None) -> str:
    """The ``top`` most used entries (0: all), each above the parts that it is built from."""
    top = TOP if top is None else top
    check_whole("top", top, 0)
    compression = compression_of(result)
    tree = _Tree(compression, whole=not top)
    ranked = tree.usage.ranking()
    roots = ranked[: top or None]
    if len(roots) == len(ranked):
        roots.sort(key=lambda entry: -compression.layers[entry])
    table = text_table(["in documents", "in entries", "layer", "offset", "entry"], tree.rows(roots))
    notes = ["Layer 0 is characters (single tokens); an entry of layer 1 is built from characters alone."]
    if missing := len(ranked) - len(tree.seen):
        notes.append(
            f"Left out: {counted(missing, 'entry')}, less used, of one token or not opened (--top 0 shows all)."
        )
    return "\n".join([table, "", *notes])


class _Tree:
    def __init__(self, compression: Compression, whole: bool) -> None:
        self.compression, self.whole = compression, whole
        self.opened_before_root = 0
        self.usage = Usage.of(compression)
        self.seen: set[int] = set()
        self.expanded: set[int] = set()
        self.pending: deque[int] = deque()

    def rows(self, roots: list[int]) -> Iterator[list[object]]:
        for root in roots:
            self.opened_before_root = len(self.expanded)
            if root not in self.seen:
                self.pending.append(root)
            while self.pending:
                if (entry := self.pending.popleft()) not in self.expanded:
                    yield from self._rows(_Part(None, entry, self._text(entry)), "", "", 0)

    def _rows(self, part: _Part, branch: str, indent: str, depth: int) -> Iterator[list[object]]:
        entry = part.entry
        if entry is None:
            yield [None, None, None if part.offset is None else 0, part.offset, branch + part.text]
            return
        layer, remark = int(self.compression.layers[entry]), ""
        if layer > 1 and entry in self.expanded:
            remark = "  (built above)"
        elif layer > 1 and depth and not self.whole and self._is_full(depth):
            remark = "  (not opened)"
        elif layer > 1 and depth == DEEPEST:
            remark = "  (built below)"
            self.pending.append(entry)
        self.seen.add(entry)
        uses = int(self.usage.in_documents[entry]), int(self.usage.in_entries[entry])
        yield [*uses, layer, part.offset, branch + part.text + remark]
        if layer > 1 and not remark:
            self.expanded.add(entry)
            *parts, last = self._shown(entry)
            for inner in parts:
                yield from self._rows(inner, indent + "├─ ", indent + "│  ", depth + 1)
            yield from self._rows(last, indent + "└─ ", indent + "   ", depth + 1)

    def _is_full(self, depth: int) -> bool:
        return depth == DEEPEST or len(self.expanded) - self.opened_before_root >= MOST_OPENED

    def _shown(self, entry: int) -> list[_Part]:
        parts = list(islice(self._parts(entry), None if self.whole else MOST_PARTS + 1))
        if self.whole or len(parts) <= MOST_PARTS:
            return parts
        rest = self.compression.source_lengths[entry] - parts[MOST_PARTS - 1].offset
        return [*parts[: MOST_PARTS - 1], _Part(None, None, f"… and the parts of {rest:,} more tokens")]

    def _parts(self, entry: int) -> Iterator[_Part]:
        size = self.compression.dictionary_size
        for is_entry, group in groupby(self.compression.entry_pointers.of(entry), lambda pointer: pointer[1] < size):
            run = list(group)
            if is_entry:
                yield from (_Part(offset, source, self._text(source)) for offset, source in run)
            else:
                yield _Part(run[0][0], None, shortened(" + ".join(self._text(s) for _, s in run[:WIDTH]), WIDTH))

    def _text(self, source: int) -> str:
        return source_text(self.compression, source, WIDTH)
