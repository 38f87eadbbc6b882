"""The scikit-learn transformer."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError, require
from dracula_milp.core.keywords import Keywords
from dracula_milp.core.options import Options
from dracula_milp.core.result import Result, Status
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import Document, Token
from dracula_milp.learn.dictionary import Dictionary
from dracula_milp.learn.features import check_features
from dracula_milp.methods.solve import solve

try:
    from sklearn import get_config
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import check_is_fitted

    class _Transformer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
        """Like CountVectorizer, it stays sparse under ``set_config(transform_output="pandas")``."""

except ImportError:

    class _Transformer:  # type: ignore[no-redef]
        """Without scikit-learn the name still imports, and fails on first use."""

        def __init_subclass__(cls, **_: Any) -> None:
            pass

        def __new__(cls, *_: Any, **__: Any) -> Any:
            require("sklearn.base", "learn", "DraculaVectorizer")
            raise InputError("scikit-learn was installed after dracula_milp was imported: restart Python")


Texts = Corpus | Iterable[Document]
_STANDARD = ("tau", "lam", "alpha")
_OPTIONS = tuple(option.name for option in fields(Options))


@dataclass(kw_only=True, eq=False, repr=False)
class DraculaVectorizer(_Transformer, Keywords, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Learn a dictionary from documents, and count its entries in any document. It stands in for CountVectorizer.

    ``features`` is "flat" or "top", and ``rho`` weighs each step down in Flat. ``tokenizer`` maps a string
    to its tokens. The other parameters are the keywords of ``solve``. The default method, a search with no
    time limit, gives the same dictionary on every fit.

    After ``fit``, ``dictionary_`` is the Dictionary, ``vocabulary_`` maps names to columns, and ``summary_``
    holds the solve's status, cost, bound and counts.
    """

    features: str = "flat"
    rho: float = 1.0
    tokenizer: Callable[[str], Iterable[Token]] | None = None
    method: str = "search"

    @classmethod
    def from_result(
        cls,
        result: Result,
        *,
        features: str = "flat",
        rho: float = 1.0,
        tokenizer: Callable[[str], Iterable[Token]] | None = None,
    ) -> "DraculaVectorizer":
        """A fitted vectorizer from what ``solve`` or ``load`` returned. Its parameters are that solve's."""
        vectorizer = cls(features=features, rho=rho, tokenizer=tokenizer)
        vectorizer._check_own_parameters()
        vectorizer._adopt(result)
        parameters = {name: getattr(result.options, name) for name in _OPTIONS}
        if result.options.costs.is_standard:
            parameters |= {"costs": None} | {name: getattr(result.options.costs, name) for name in _STANDARD}
        return vectorizer.set_params(**parameters)

    def fit(self, X: Texts, y: object = None) -> "DraculaVectorizer":
        """Find the dictionary of the documents X."""
        self._fit(self._tokenized(X))
        return self

    def transform(self, X: Texts) -> Any:
        """A sparse matrix with a row per document, empty documents included."""
        check_is_fitted(self)
        return self._transform(self._tokenized(X))

    def fit_transform(self, X: Texts, y: object = None) -> Any:
        """The same as ``fit`` and then ``transform``, reading X once."""
        documents = self._tokenized(X)
        self._fit(documents)
        return self._transform(documents)

    def count_skipped(self, X: Texts) -> Array:
        """For each document, the number of tokens that ``transform`` leaves out because they have no column."""
        check_is_fitted(self)
        return self.dictionary_.apply(self._tokenized(X), "top").skipped

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The entries' text, then ``char:`` and each character's."""
        check_is_fitted(self)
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
        if self.tokenizer is not None and not callable(self.tokenizer):
            raise InputError(f"tokenizer must be a function from a string to its tokens, not {self.tokenizer!r:.40}")

    def _tokenized(self, documents: Any) -> Texts:
        """The documents as a list. What is no collection of documents passes on, for the corpus to refuse."""
        self._check_own_parameters()
        is_table = getattr(documents, "columns", None) is not None
        if is_table or isinstance(documents, str | bytes | Mapping) or not isinstance(documents, Iterable):
            return documents
        if isinstance(documents, np.ndarray) and documents.shape[1:] == (1,) and documents.dtype.kind in "OUST":
            raise InputError("expected a list of documents, not an array of one column: pass X.ravel()")
        if self.tokenizer is None:
            return list(documents)
        return [list(self.tokenizer(document)) if isinstance(document, str) else document for document in documents]

    def _fit(self, documents: Texts) -> None:
        keywords = {name: getattr(self, name) for name in _OPTIONS}
        keywords |= {name: getattr(self, name) for name in _STANDARD if getattr(self, name) != getattr(Costs, name)}
        result = solve(documents, **keywords)
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        self._adopt(result)

    def _adopt(self, result: Result) -> None:
        self.dictionary_ = Dictionary.from_result(result)
        self.vocabulary_ = {name: column for column, name in enumerate(self.dictionary_.names)}
        self.summary_ = result.to_dict()

    def _transform(self, documents: Texts) -> Any:
        matrix = self.dictionary_.transform(documents, self.features, self.rho)
        return matrix if get_config().get("sparse_interface") == "sparray" else csr_matrix(matrix)
