"""A fitted dictionary, apart from its corpus, that turns any text into features."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.corpus import Corpus, encode
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.core.tokens import RARE_BYTE, Document, Preparation, Token
from dracula_milp.learn.features import check_features, count_matrix, entry_counts, flatten
from dracula_milp.learn.names import column_names
from dracula_milp.learn.prices import document_prices
from dracula_milp.learn.trie import Trie
from dracula_milp.problem.cover import cover
from dracula_milp.problem.program import Program


class Applied(NamedTuple):
    matrix: csr_array  # a row per document
    skipped: Array  # per document, the tokens that have no column


@dataclass(frozen=True, eq=False, repr=False)
class Dictionary:
    """The entries, how they are built, and how text becomes tokens. It holds no document, and it pickles.

    Each document gets a cheapest cover by the tie rule of ``problem.cover``, whatever else is in the batch.
    """

    _number: dict[Token, int]
    _steps: Preparation
    _entries: Sequences
    _prices: Array
    _trie: Trie
    G: csr_array

    @classmethod
    def from_result(cls, result: Result) -> "Dictionary":
        if not isinstance(result, Result):
            raise InputError(f"expected the Result of solve() or load(), not {result!r:.40}")
        compression, corpus = result.compression, result.compression.corpus
        number = corpus.token_numbers()
        prices = document_prices(result)
        trie = Trie.of(compression.entries, np.flatnonzero(np.isfinite(prices)), len(number))
        return cls(number, corpus.preparation, compression.entries, prices, trie, entry_counts(compression))

    @property
    def n_columns(self) -> int:
        return len(self._entries) + len(self._number)

    @property
    def names(self) -> list[str]:
        """The columns' names, as ``Features`` gives them."""
        return column_names(self._entries, list(self._number), self._steps.tokens)

    def transform(self, documents: Corpus | Iterable[Document], features: str = "flat", rho: float = 1.0) -> csr_array:
        """Flat or Top features, a row per document."""
        return self.apply(documents, features, rho).matrix

    def apply(self, documents: Corpus | Iterable[Document], features: str = "flat", rho: float = 1.0) -> Applied:
        """The features, and how many tokens of each document they leave out."""
        check_features(features, rho)
        text = self._encode(documents)
        skipped = np.diff(starts_of(text.values < 0)[text.starts])
        top = self._top(text.where(text.values >= 0) if self._steps.rare == "drop" else text)
        return Applied(flatten(top, self.G, rho) if features == "flat" else top, skipped)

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
        program, column = self._lay_out(text)
        w, _ = cover(program, np.zeros(0, np.bool_))
        used = np.flatnonzero(w & (column >= 0))
        rows = owners(text.starts)[program.row[used]]
        return count_matrix(rows, column[used], np.ones(len(used)), (len(text), self.n_columns))

    def _lay_out(self, text: Sequences) -> tuple[Program, Array]:
        """The documents as modules, and each pointer's column: -1 for one that steps over an unknown token.

        Entries point wherever they occur. Only a token that no entry reaches gets its character's pointer.
        """
        position, entry = self._trie.occurrences(text)
        length, size = self._entries.lengths[entry], len(text.values) + 1
        change = np.bincount(position, minlength=size) - np.bincount(position + length, minlength=size)
        bare = np.flatnonzero(np.cumsum(change)[:-1] == 0)
        character = np.where(text.values[bare] < 0, -1, len(self._entries) + text.values[bare])
        order = np.argsort(np.concatenate([position, bare]), kind="stable")

        def joined(of_entries: Array, of_bare: Array) -> Array:
            return np.concatenate([of_entries, of_bare])[order]

        program = Program(
            entry_cost=np.zeros(0),
            forced=np.zeros(0, np.bool_),
            module_starts=text.starts,
            module_entry=np.full(len(text), -1, np.int32),
            row=joined(position, bare).astype(np.int32),
            length=joined(length, np.ones_like(bare)).astype(np.int32),
            source=np.full(len(order), -1, np.int32),
            cost=joined(self._prices[entry], np.zeros(len(bare))),
        )
        return program, joined(entry, character)

    def __repr__(self) -> str:
        return f"<Dictionary of {len(self._entries):,} entries and {len(self._number):,} characters>"
