"""Which columns of a finished matrix to keep, by CountVectorizer's rules."""

from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.checks import check_whole, flag
from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array


@dataclass(kw_only=True, eq=False, repr=False)
class ColumnRules:
    """A whole ``min_df`` or ``max_df`` counts documents, and a float is a share of them. The defaults drop nothing."""

    max_features: int | None = None
    min_df: float = 0
    max_df: float = 1.0
    binary: bool = False


def check_rules(rules: ColumnRules) -> None:
    if rules.max_features is not None:
        check_whole("max_features", rules.max_features, 1)
    for name, least in (("min_df", 0), ("max_df", 1)):
        value = getattr(rules, name)
        is_count = isinstance(value, Integral) and int(value) >= least
        is_share = isinstance(value, Real) and not isinstance(value, Integral) and 0 <= float(value) <= 1
        if isinstance(value, bool) or not (is_count or is_share):
            raise InputError(
                f"{flag(name)} must be a whole number of documents, {least} or more, "
                f"or a share from 0.0 to 1.0, not {value!r:.40}"
            )
    check_switch("binary", rules.binary)
    if isinstance(rules.min_df, Integral) == isinstance(rules.max_df, Integral):
        _document_range(rules, 1)


def check_switch(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_ | int) or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r:.40}")


def may_drop(rules: ColumnRules) -> bool:
    return rules.max_features is not None or rules.min_df > 0 or rules.max_df < 1 or isinstance(rules.max_df, Integral)


def kept_columns(matrix: csr_array, rules: ColumnRules) -> Array:
    """In their order. ``max_features`` keeps those with the highest totals, and the earlier of two that tie."""
    least, most = _document_range(rules, matrix.shape[0])
    frequency = np.bincount(matrix.indices[matrix.data != 0], minlength=matrix.shape[1])
    kept = np.flatnonzero((least <= frequency) & (frequency <= most))
    if not len(kept):
        raise InputError("no column is left: try a lower --min-df or a higher --max-df")
    totals = frequency if rules.binary else matrix.sum(axis=0)
    return np.sort(kept[np.argsort(-totals[kept], kind="stable")[: rules.max_features]])


def finished(matrix: csr_array, kept: Array | None, binary: bool) -> csr_array:
    """The kept columns (None: all), with ones for the counts if ``binary``."""
    check_switch("binary", binary)
    if kept is not None:
        matrix = matrix[:, kept.astype(matrix.indices.dtype)]  # wider numbers would widen the matrix's own
    return (matrix != 0).astype(matrix.dtype) if binary else matrix


def _document_range(rules: ColumnRules, n_documents: int) -> tuple[float, float]:
    least, most = (x if isinstance(x, Integral) else x * n_documents for x in (rules.min_df, rules.max_df))
    if most < least:
        raise InputError(f"--max-df {rules.max_df} stands for fewer documents than --min-df {rules.min_df}")
    return least, most
