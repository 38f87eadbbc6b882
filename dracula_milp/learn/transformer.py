"""The vectorizer's base class, with scikit-learn and without it."""

from typing import Any

from dracula_milp.core.errors import InputError, require

MYPY = False  # mypy takes it for True

if MYPY:

    class Transformer:
        """scikit-learn has no types, and under a base with none mypy would let any keyword pass."""

        def __init_subclass__(cls, **_: Any) -> None: ...
        def __getattr__(self, name: str) -> Any: ...
        def __sklearn_tags__(self) -> Any: ...

else:
    try:
        from sklearn import get_config
        from sklearn.base import BaseEstimator, TransformerMixin
        from sklearn.utils.validation import check_is_fitted

        class Transformer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):
            """Like CountVectorizer, it stays sparse under ``set_config(transform_output="pandas")``."""

            def _check_fitted(self) -> None:
                check_is_fitted(self)

            def _wants_sparse_arrays(self) -> bool:
                return get_config().get("sparse_interface") == "sparray"

    except ImportError:

        class Transformer:
            """Without scikit-learn the name still imports, and fails on first use."""

            def __init_subclass__(cls, **_: Any) -> None:
                pass

            def __new__(cls, *_: Any, **__: Any) -> Any:
                require("sklearn.base", "learn", "DraculaVectorizer")
                raise InputError("scikit-learn was installed after dracula_milp was imported: restart Python")
