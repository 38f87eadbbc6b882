"""The scikit-learn transformer."""

from dataclasses import dataclass, fields
from typing import Any, cast

import numpy as np
from scipy.sparse import csr_matrix

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import ExplicitKeywords
from dracula_milp.core.options import PRICES, Options
from dracula_milp.core.result import Result, Status
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import Document
from dracula_milp.learn.columns import ColumnRules, check_rules
from dracula_milp.learn.dictionary import Dictionary, Segment, with_columns
from dracula_milp.learn.features import check_features, compression_of
from dracula_milp.learn.new_text import Texts
from dracula_milp.learn.quick_search import quick_search
from dracula_milp.learn.tokenizing import Tokenizer, is_nfc, tokenized
from dracula_milp.learn.transformer import Transformer
from dracula_milp.methods.solve import solve

_OPTIONS = tuple(option.name for option in fields(Options))


@dataclass(kw_only=True, eq=False, repr=False)
class DraculaVectorizer(Transformer, ExplicitKeywords, ColumnRules, auto_wrap_output_keys=None):
    """Learn a dictionary from documents, and count its entries in any document. It stands in for CountVectorizer.

    ``features`` is "flat" or "top", and ``rho`` weighs each step down in Flat. ``tokenizer`` maps a string
    to its tokens. ``max_features``, ``min_df``, ``max_df`` and ``binary`` are CountVectorizer's, applied to the
    finished columns. The other parameters are the keywords of ``solve``, without ``preset``. The default method, a
    search with no time limit, gives the same dictionary on every fit. It is a quick one, unless ``gap`` is given.

    After ``fit``, ``dictionary_`` is the Dictionary, ``vocabulary_`` maps names to columns, and ``summary_``
    holds the solve's status, cost, bound and counts.
    """

    features: str = "flat"
    rho: float = 1.0
    tokenizer: Tokenizer | None = None
    method: str = "search"
    gap: float | None = None  # type: ignore[assignment]

    _nfc = False  # whether the tokenizer gets text in NFC. A fit sets it; the first release's pickles lack it

    @classmethod
    def from_result(
        cls,
        result: Result | Compression,
        *,
        features: str = "flat",
        rho: float = 1.0,
        tokenizer: Tokenizer | None = None,
        max_features: int | None = ColumnRules.max_features,
        min_df: float = ColumnRules.min_df,
        max_df: float = ColumnRules.max_df,
        binary: bool = ColumnRules.binary,
        no_overlap: bool | None = None,
    ) -> "DraculaVectorizer":
        """A fitted vectorizer from what ``solve`` or ``load`` returned, with the parameters of that solve.

        Of those, a Compression records only how the text became tokens. ``no_overlap`` is as in ``Dictionary``.
        """
        corpus = compression_of(result).corpus
        vectorizer = cls(features=features, rho=rho, tokenizer=tokenizer)
        vectorizer.set_params(max_features=max_features, min_df=min_df, max_df=max_df, binary=binary)
        vectorizer.set_params(**_parameters_of(result))
        if no_overlap is not None:
            vectorizer.no_overlap = no_overlap
        vectorizer._check_own_parameters()
        vectorizer._adopt(result, corpus)
        # Tokens that are not in NFC would never be met again.
        vectorizer._nfc = corpus.preparation.tokens != "byte" and is_nfc(corpus.vocabulary)
        return vectorizer

    def fit(self, X: Texts, y: object = None) -> "DraculaVectorizer":
        """Find the dictionary of the documents X."""
        self._fit(X)
        return self

    def transform(self, X: Texts) -> Any:
        """A sparse matrix with a row per document, empty documents included."""
        self._check_fitted()
        return self._transform(self._tokenized(X))

    def fit_transform(self, X: Texts, y: object = None) -> Any:
        """The same as ``fit`` and then ``transform``, reading X once."""
        return self._transform(self._fit(X))

    def count_skipped(self, X: Texts) -> Array:
        """For each document, the number of tokens that ``transform`` leaves out because the fit never saw them."""
        self._check_fitted()
        return self.dictionary_.apply(self._tokenized(X), "top").skipped

    def count_dropped(self, X: Texts) -> Array:
        """For each document, the known tokens that ``max_features``, ``min_df`` and ``max_df`` left with no column."""
        self._check_fitted()
        return self.dictionary_.count_dropped(self._tokenized(X), self.features, self.rho)

    def segment(self, text: Document) -> list[Segment]:
        """``Dictionary.segment``, through the tokenizer."""
        self._check_fitted()
        (document,) = cast(list[Document], self._tokenized([text]))
        return self.dictionary_.segment(document)

    def cost(self, X: Texts, *, uncovered: float | None = None) -> Array:
        """``Dictionary.cost``, through the tokenizer."""
        self._check_fitted()
        return self.dictionary_.cost(self._tokenized(X), uncovered=uncovered)

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The entries' text, then ``char:`` and each character's."""
        self._check_fitted()
        return np.array(list(self.vocabulary_), dtype=object)

    def inverse_transform(self, X: Any) -> list[Array]:
        """For each row of a feature matrix, the names of its non-zero columns."""
        names, matrix = self.get_feature_names_out(), csr_matrix(X)
        if matrix.shape[1] != len(names):
            raise InputError(f"the matrix has {matrix.shape[1]:,} columns, but the dictionary has {len(names):,}")
        return [names[row.nonzero()[1]] for row in matrix]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        tags.non_deterministic = self.time_limit is not None or self.method == "auto"
        return tags

    def _check_own_parameters(self) -> None:
        check_features(self.features, self.rho)
        check_rules(self)
        if self.tokenizer is not None and not callable(self.tokenizer):
            raise InputError(f"tokenizer must be a function from a string to its tokens, not {self.tokenizer!r:.40}")

    def _tokenized(self, X: Texts) -> Texts:
        self._check_own_parameters()
        return tokenized(X, self.tokenizer, nfc=self._nfc)

    def _fit(self, X: Texts) -> Texts:
        """Returns the documents, tokenised."""
        self._check_own_parameters()
        nfc = self.tokens != "byte"
        documents = tokenized(X, self.tokenizer, nfc=nfc, fitting=True)
        keywords = {name: getattr(self, name) for name in _OPTIONS}
        keywords |= {name: getattr(self, name) for name in PRICES if getattr(self, name) != getattr(Costs, name)}
        if self.gap is None:
            del keywords["gap"]
        is_quick = self.gap is None and self.method == "search" and self.time_limit is None
        result = quick_search(documents, keywords) if is_quick else solve(documents, **keywords)
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        self._adopt(result, result.compression.corpus if self.docs is None else documents)
        self._nfc = nfc
        return documents

    def _adopt(self, result: Result | Compression, documents: Texts) -> None:
        """The documents choose the columns."""
        whole = Dictionary.from_result(result, features=self.features, rho=self.rho, no_overlap=self.no_overlap)
        self.dictionary_ = with_columns(whole, self, compression_of(result), documents)
        self.vocabulary_ = {name: column for column, name in enumerate(self.dictionary_.names)}
        self.summary_ = result.to_dict() if isinstance(result, Result) else _summary_of(result)

    def _transform(self, documents: Texts) -> Any:
        matrix = self.dictionary_.transform(documents, self.features, self.rho, self.binary)
        return matrix if self._wants_sparse_arrays() else csr_matrix(matrix)


def _parameters_of(result: Result | Compression) -> dict[str, Any]:
    steps = compression_of(result).corpus.preparation
    by_word = {"docs": "word"} if steps.docs == "word" else {}
    if isinstance(result, Compression):
        return {"tokens": steps.tokens, "lowercase": steps.lowercase, "rare": steps.rare} | by_word
    parameters = {name: getattr(result.options, name) for name in _OPTIONS} | by_word
    if result.options.costs.is_standard:
        parameters |= {"costs": None} | {name: getattr(result.options.costs, name) for name in PRICES}
    return parameters


def _summary_of(compression: Compression) -> dict[str, Any]:
    """The figures of ``Result.to_dict`` that need no solve."""
    corpus = compression.corpus
    figures = {name: getattr(compression, name) for name in ("dictionary_size", "n_pointers", "depth", "mnl")}
    return {"objective": compression.cost, "n_documents": corpus.n_documents, "n_tokens": corpus.n_tokens} | figures
