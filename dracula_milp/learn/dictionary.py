"""A fitted dictionary, apart from its corpus, that turns any text into features."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.corpus import Corpus, encode
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.core.tokens import RARE_BYTE, Document, Preparation, Token
from dracula_milp.learn.columns import ColumnRules, check_rules, finished, kept_columns, may_drop
from dracula_milp.learn.covering import cover_text
from dracula_milp.learn.features import check_features, count_matrix, entry_counts, flatten
from dracula_milp.learn.names import column_names
from dracula_milp.learn.prices import document_prices
from dracula_milp.learn.trie import Trie


class Applied(NamedTuple):
    matrix: csr_array  # a row per document
    skipped: Array  # per document, the tokens that the fitted corpus lacks


@dataclass(frozen=True, eq=False, repr=False)
class Dictionary:
    """The entries, how they are built, and how text becomes tokens. It holds no document, and it pickles.

    Each document gets a cheapest cover by the tie rule of ``problem.listed_cover``, whatever else is in the batch.
    """

    _number: dict[Token, int]
    _steps: Preparation
    _entries: Sequences
    _prices: Array
    _trie: Trie
    G: csr_array
    _kept: Array | None = None  # the columns that are left, if any were to be dropped
    _features: str = "flat"
    _rho: float = 1.0
    _binary: bool = False

    @classmethod
    def from_result(
        cls,
        result: Result,
        *,
        features: str = "flat",
        rho: float = 1.0,
        max_features: int | None = ColumnRules.max_features,
        min_df: float = ColumnRules.min_df,
        max_df: float = ColumnRules.max_df,
        binary: bool = ColumnRules.binary,
    ) -> "Dictionary":
        """``max_features``, ``min_df`` and ``max_df`` choose columns as CountVectorizer's do, by the solved corpus.

        ``features``, ``rho`` and ``binary`` say which matrix they look at, and what ``transform`` gives by default.
        """
        if not isinstance(result, Result):
            raise InputError(f"expected the Result of solve() or load(), not {result!r:.40}")
        check_features(features, rho)
        check_rules(rules := ColumnRules(max_features=max_features, min_df=min_df, max_df=max_df, binary=binary))
        compression, corpus = result.compression, result.compression.corpus
        entries, prices = compression.entries, document_prices(result)
        trie = _trie_of(entries, prices)
        whole = cls(corpus.token_numbers(), corpus.preparation, entries, prices, trie, entry_counts(compression))
        kept = kept_columns(whole.transform(corpus, features, rho), rules) if may_drop(rules) else None
        return replace(whole, _kept=kept, _features=features, _rho=rho, _binary=binary)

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
        documents: Corpus | Iterable[Document],
        features: str | None = None,
        rho: float | None = None,
        binary: bool | None = None,
    ) -> csr_array:
        """Flat or Top features, a row per document. None stands for what ``from_result`` was given."""
        return self.apply(documents, features, rho, binary).matrix

    def apply(
        self,
        documents: Corpus | Iterable[Document],
        features: str | None = None,
        rho: float | None = None,
        binary: bool | None = None,
    ) -> Applied:
        """The features, and how many tokens of each document are unknown."""
        features, rho = self._features if features is None else features, self._rho if rho is None else rho
        check_features(features, rho)
        text = self._encode(documents)
        skipped = np.diff(starts_of(text.values < 0)[text.starts])
        top = self._top(text.where(text.values >= 0) if self._steps.rare == "drop" else text)
        matrix = flatten(top, self.G, rho) if features == "flat" else top
        return Applied(finished(matrix, self._kept, self._binary if binary is None else binary), skipped)

    def _encode(self, documents: Corpus | Iterable[Document]) -> Sequences:
        """Token numbers, with -1 even for the tokens that are to be dropped, so that they can be tallied."""
        steps = replace(self._steps, rare="keep")
        if not isinstance(documents, Corpus):
            return encode(documents, self._number, steps)
        if documents.preparation.tokens != steps.tokens:
            raise InputError(f"the dictionary is of {steps.tokens} tokens, not {documents.preparation.tokens} tokens")
        # The stand-in for rare bytes is no byte, so encode would refuse it. It sorts last.
        plain = [token for token in documents.vocabulary if steps.tokens != "byte" or token != RARE_BYTE]
        numbers = np.append(encode([plain], self._number, steps).values, self._number.get(RARE_BYTE, -1))
        return Sequences(numbers[documents.sequences.values], documents.sequences.starts)

    def _top(self, text: Sequences) -> csr_array:
        position, entry = cover_text(text, self._trie, self._entries.lengths, self._prices)
        known = text.values[position] >= 0
        position, entry = position[known], entry[known]
        column = np.where(entry >= 0, entry, len(self._entries) + text.values[position])
        rows = owners(text.starts)[position]
        return count_matrix(rows, column, np.ones(len(rows)), (len(text), self.G.shape[1]))

    def __repr__(self) -> str:
        return f"<Dictionary of {len(self._entries):,} entries and {len(self._number):,} characters>"


def _trie_of(entries: Sequences, prices: Array) -> Trie:
    return Trie.of(entries, np.flatnonzero(np.isfinite(prices)))
