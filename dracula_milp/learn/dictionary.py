"""A fitted dictionary, apart from its corpus, that turns any text into features."""

from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Array, Sequences, owners
from dracula_milp.core.tokens import Document, Phrase, Preparation, Token
from dracula_milp.learn.columns import ColumnRules, check_rules, check_switch, finished, kept_columns, may_drop
from dracula_milp.learn.covering import cover_text
from dracula_milp.learn.dropped import counted_in_flat, counted_in_text, counted_in_top
from dracula_milp.learn.features import check_features, compression_of, count_matrix, entry_counts, flatten
from dracula_milp.learn.names import column_names
from dracula_milp.learn.new_text import NewText, Texts
from dracula_milp.learn.prices import document_prices, uncovered_price
from dracula_milp.learn.tiling import tile_text
from dracula_milp.learn.trie import Trie

Segment = tuple[int, int, Phrase | None]


class Applied(NamedTuple):
    matrix: csr_array  # a row per document
    skipped: Array  # per document, the tokens that the fitted corpus lacks


class _Cut(NamedTuple):
    """The pointers into some text, by position. A token that no entry covers has one of its own."""

    tokens: Sequences  # without those that the fit drops
    position: Array  # among all of them
    column: Array  # the entry, the character of an uncovered token, or -1 for an unknown token
    row: Array


@dataclass(frozen=True, eq=False, repr=False)
class Dictionary:
    """The entries, how they are built, and how text becomes tokens. It holds no document, and it pickles.

    Each document is cut as cheaply as the rules of the fit allow, whatever else is in the batch.
    """

    _number: dict[Token, int]
    _steps: Preparation
    _entries: Sequences
    _prices: Array
    _trie: Trie
    G: csr_array
    # An older pickle lacks some of these, and gets the class's values.
    _kept: Array | None = None  # the columns that are left, if any were to be dropped
    _features: str = "flat"
    _rho: float = 1.0
    _binary: bool = False
    _no_overlap: bool = False
    _uncovered: float | None = None  # what a token costs that no entry covers
    _counted_in_flat: Array | None = None  # where columns were dropped

    @classmethod
    def from_result(
        cls,
        result: Result | Compression,
        *,
        features: str = "flat",
        rho: float = 1.0,
        max_features: int | None = ColumnRules.max_features,
        min_df: float = ColumnRules.min_df,
        max_df: float = ColumnRules.max_df,
        binary: bool = ColumnRules.binary,
        no_overlap: bool | None = None,
    ) -> "Dictionary":
        """``max_features``, ``min_df`` and ``max_df`` choose columns as CountVectorizer's do, by the solved corpus.

        ``features``, ``rho`` and ``binary`` say which matrix they look at, and what ``transform`` gives by default.
        ``no_overlap`` defaults to the result's rule. A Compression records no rules, so there it defaults to False.
        """
        compression = compression_of(result)
        check_features(features, rho)
        check_rules(rules := ColumnRules(max_features=max_features, min_df=min_df, max_df=max_df, binary=binary))
        if no_overlap is None:
            no_overlap = isinstance(result, Result) and result.options.no_overlap
        check_switch("no_overlap", no_overlap)
        corpus, entries, prices = compression.corpus, compression.entries, document_prices(result)
        whole = cls(
            corpus.token_numbers(),
            corpus.preparation,
            entries,
            prices,
            _trie_of(entries, prices),
            entry_counts(compression),
            _features=features,
            _rho=rho,
            _no_overlap=bool(no_overlap),
            _uncovered=uncovered_price(result),
        )
        return with_columns(whole, rules, compression, corpus)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if not hasattr(state["_trie"], "nodes"):  # the first release pickled another kind of trie
            state = state | {"_trie": _trie_of(state["_entries"], state["_prices"])}
        vars(self).update(state)

    @property
    def n_columns(self) -> int:
        return self.G.shape[1] if self._kept is None else len(self._kept)

    @property
    def names(self) -> list[str]:
        """The columns' names, as ``Features`` gives them."""
        names = column_names(self._entries, list(self._number), self._steps.tokens)
        return names if self._kept is None else [names[column] for column in self._kept.tolist()]

    def transform(
        self,
        documents: Texts,
        features: str | None = None,
        rho: float | None = None,
        binary: bool | None = None,
    ) -> csr_array:
        """Flat or Top features, a row per document. None stands for what ``from_result`` was given."""
        return self.apply(documents, features, rho, binary).matrix

    def apply(
        self,
        documents: Texts,
        features: str | None = None,
        rho: float | None = None,
        binary: bool | None = None,
    ) -> Applied:
        """The features, and how many tokens of each document are unknown."""
        features, rho = self._matrix(features, rho)
        text = self._read(documents)
        cut = self._cut(text)
        rows, columns = cut.row[cut.column >= 0], cut.column[cut.column >= 0]
        top = count_matrix(rows, columns, np.ones(len(rows)), (text.n_texts, self.G.shape[1]))
        matrix = flatten(top, self.G, rho) if features == "flat" else top
        return Applied(finished(matrix, self._kept, self._binary if binary is None else binary), text.n_unknown())

    def segment(self, text: Document) -> list[Segment]:
        """The pointers that ``transform`` counts in one text, as ``(start, end, entry)`` in order.

        ``start`` and ``end`` count tokens. An entry is a tuple of tokens, and None stands for an uncovered token.
        """
        new = self._read([text])
        cut, (offsets, dropped) = self._cut(new), new.offsets()
        lasts = cut.position + np.where(cut.column >= 0, self._source_lengths[cut.column], 1) - 1
        tokens = list(self._number)
        phrases = {
            column: tuple(tokens[number] for number in self._entries[column].tolist())
            for column in np.unique(cut.column).tolist()
            if 0 <= column < len(self._entries)
        }
        starts, ends, entries = offsets[cut.position], offsets[lasts] + 1, map(phrases.get, cut.column.tolist())
        segments: list[Segment] = [(start, start + 1, None) for start in dropped.tolist()]
        segments += zip(starts.tolist(), ends.tolist(), entries, strict=True)
        return sorted(segments, key=lambda segment: segment[:2])

    def cost(self, texts: Texts, *, uncovered: float | None = None) -> Array:
        """What each text costs: its pointers, and ``uncovered`` for each token that no entry covers.

        By default that is what adding the token would cost: an entry, its character, and a pointer to it.
        """
        price = self._uncovered_price(uncovered)
        text = self._read(texts)
        cut = self._cut(text)
        is_entry = (cut.column >= 0) & (cut.column < len(self._entries))
        costs = np.bincount(cut.row[is_entry], self._prices[cut.column[is_entry]], text.n_texts).astype(np.float64)
        n_uncovered = np.bincount(cut.row[~is_entry], minlength=text.n_texts) + text.drops_unknown * text.n_unknown()
        costs[n_uncovered > 0] += price * n_uncovered[n_uncovered > 0]  # the price may be infinite
        return costs

    def count_dropped(self, documents: Texts, features: str | None = None, rho: float | None = None) -> Array:
        """For each document, the known tokens that count in no column, since columns were dropped."""
        features, rho = self._matrix(features, rho)
        text = self._read(documents)
        if self._kept is None:
            return np.zeros(text.n_texts, np.int64)
        lengths, cut = self._source_lengths, self._cut(text)
        counted = self._counted_in_flat if features == "flat" and rho > 0 else counted_in_top(lengths, self._kept)
        if counted is None:
            raise InputError("this dictionary was pickled by an earlier release: make it anew to count under Flat")
        values, known = cut.tokens.values, cut.column >= 0
        marked = counted_in_text(counted, lengths, cut.column[known], cut.position[known], len(values))
        return text.per_text(cut.tokens, ~marked & (values >= 0))

    @property
    def _source_lengths(self) -> Array:
        return np.concatenate([self._entries.lengths, np.ones(len(self._number), np.int64)])

    def _matrix(self, features: str | None, rho: float | None) -> tuple[str, float]:
        features, rho = self._features if features is None else features, self._rho if rho is None else rho
        check_features(features, rho)
        return features, rho

    def _uncovered_price(self, given: float | None) -> float:
        if given is not None:
            if isinstance(given, bool) or not isinstance(given, Real) or np.isnan(float(given)):
                raise InputError(f"uncovered must be a number, not {given!r:.40}")
            return float(given)
        if self._uncovered is not None:
            return self._uncovered
        if "_uncovered" not in vars(self):
            raise InputError(
                "this dictionary was pickled by an earlier release, without the tau and lam that price an uncovered "
                "token: make it anew from the result, or pass uncovered=1 + tau + alpha * lam (2 by default)"
            )
        raise InputError("the general costs of this fit do not say what an uncovered token costs: pass uncovered=COST")

    def _read(self, texts: Texts) -> NewText:
        return NewText.of(texts, self._number, self._steps)

    def _cut(self, text: NewText) -> _Cut:
        tokens, cut = text.to_cover(), tile_text if self._no_overlap else cover_text
        position, entry = cut(tokens, self._trie, self._entries.lengths, self._prices)
        token = tokens.values[position]
        column = np.where((entry >= 0) | (token < 0), entry, len(self._entries) + token)
        return _Cut(tokens, position, column, text.run_text[owners(tokens.starts)[position]])

    def __repr__(self) -> str:
        return f"<Dictionary of {len(self._entries):,} entries and {len(self._number):,} characters>"


def with_columns(whole: Dictionary, rules: ColumnRules, compression: Compression, documents: Texts) -> Dictionary:
    """The compression's dictionary, with the columns that the rules keep by their counts in these documents."""
    if not may_drop(rules):
        return replace(whole, _binary=rules.binary)
    kept = kept_columns(whole.transform(documents, binary=False), rules)
    return replace(whole, _kept=kept, _binary=rules.binary, _counted_in_flat=counted_in_flat(compression, kept))


def _trie_of(entries: Sequences, prices: Array) -> Trie:
    return Trie.of(entries, np.flatnonzero(np.isfinite(prices)))
