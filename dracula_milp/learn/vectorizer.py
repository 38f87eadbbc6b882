"""The scikit-learn transformer."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords
from dracula_milp.core.options import Options
from dracula_milp.core.result import Result, Status
from dracula_milp.core.sequences import Array
from dracula_milp.learn.columns import ColumnRules, check_rules
from dracula_milp.learn.dictionary import Dictionary
from dracula_milp.learn.features import check_features
from dracula_milp.learn.tokenizing import Texts, Tokenizer, is_nfc, tokenized
from dracula_milp.learn.transformer import Transformer
from dracula_milp.methods.solve import solve

_STANDARD = ("tau", "lam", "alpha")
_OPTIONS = tuple(option.name for option in fields(Options))
_RULES = tuple(rule.name for rule in fields(ColumnRules))


@dataclass(kw_only=True, eq=False, repr=False)
class DraculaVectorizer(Transformer, Keywords, ColumnRules, auto_wrap_output_keys=None):
    """Learn a dictionary from documents, and count its entries in any document. It stands in for CountVectorizer.

    ``features`` is "flat" or "top", and ``rho`` weighs each step down in Flat. ``tokenizer`` maps a string
    to its tokens. ``max_features``, ``min_df``, ``max_df`` and ``binary`` are CountVectorizer's, applied to the
    finished columns. The other parameters are the keywords of ``solve``. The default method, a search with no
    time limit, gives the same dictionary on every fit.

    After ``fit``, ``dictionary_`` is the Dictionary, ``vocabulary_`` maps names to columns, and ``summary_``
    holds the solve's status, cost, bound and counts.
    """

    features: str = "flat"
    rho: float = 1.0
    tokenizer: Tokenizer | None = None
    method: str = "search"

    _nfc = False  # whether the tokenizer gets text in NFC. A fit sets it; the first release's pickles lack it

    @classmethod
    def from_result(
        cls,
        result: Result,
        *,
        features: str = "flat",
        rho: float = 1.0,
        tokenizer: Tokenizer | None = None,
        max_features: int | None = ColumnRules.max_features,
        min_df: float = ColumnRules.min_df,
        max_df: float = ColumnRules.max_df,
        binary: bool = ColumnRules.binary,
    ) -> "DraculaVectorizer":
        """A fitted vectorizer from what ``solve`` or ``load`` returned. Its parameters are that solve's."""
        vectorizer = cls(features=features, rho=rho, tokenizer=tokenizer)
        vectorizer.set_params(max_features=max_features, min_df=min_df, max_df=max_df, binary=binary)
        vectorizer._check_own_parameters()
        vectorizer._adopt(result)
        corpus = result.compression.corpus  # tokens that are not in NFC would never be met again
        vectorizer._nfc = corpus.preparation.tokens != "byte" and is_nfc(corpus.vocabulary)
        parameters = {name: getattr(result.options, name) for name in _OPTIONS}
        if result.options.costs.is_standard:
            parameters |= {"costs": None} | {name: getattr(result.options.costs, name) for name in _STANDARD}
        return vectorizer.set_params(**parameters)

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
        keywords |= {name: getattr(self, name) for name in _STANDARD if getattr(self, name) != getattr(Costs, name)}
        result = solve(documents, **keywords)
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        self._adopt(result)
        self._nfc = nfc
        return documents

    def _adopt(self, result: Result) -> None:
        rules = {name: getattr(self, name) for name in _RULES}
        self.dictionary_ = Dictionary.from_result(result, features=self.features, rho=self.rho, **rules)
        self.vocabulary_ = {name: column for column, name in enumerate(self.dictionary_.names)}
        self.summary_ = result.to_dict()

    def _transform(self, documents: Texts) -> Any:
        matrix = self.dictionary_.transform(documents, self.features, self.rho, self.binary)
        return matrix if self._wants_sparse_arrays() else csr_matrix(matrix)
