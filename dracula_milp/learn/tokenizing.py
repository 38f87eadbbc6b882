"""A vectorizer's documents, through the user's own tokenizer if there is one."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.tokens import Token
from dracula_milp.learn.new_text import Texts

Tokenizer = Callable[[str], Iterable[Token]]


def tokenized(documents: Any, tokenizer: Tokenizer | None, *, nfc: bool, fitting: bool = False) -> Texts:
    """The documents as a list. What is no collection of documents passes on, for the corpus to refuse."""
    is_table = getattr(documents, "columns", None) is not None
    if is_table or isinstance(documents, str | bytes | Mapping) or not isinstance(documents, Iterable):
        return documents
    if isinstance(documents, np.ndarray) and documents.shape[1:] == (1,) and documents.dtype.kind in "OUST":
        raise InputError("expected a list of documents, not an array of one column: pass X.ravel()")
    given = list(documents)
    if tokenizer is None:
        return given
    split = [
        list(tokenizer(unicodedata.normalize("NFC", text) if nfc else text)) if isinstance(text, str) else text
        for text in given
    ]
    if fitting:
        _warn_if_emptied(given, split)
    return split


def is_nfc(vocabulary: Iterable[Token]) -> bool:
    return all(unicodedata.is_normalized("NFC", token) for token in vocabulary if isinstance(token, str))


def _warn_if_emptied(given: list[Any], split: list[Any]) -> None:
    texts = [
        (text, tokens) for text, tokens in zip(given, split, strict=True) if isinstance(text, str) and text.strip()
    ]
    emptied = [text for text, tokens in texts if not tokens]
    if 2 * len(emptied) > len(texts):
        has_marks = any(unicodedata.category(letter)[0] == "M" for letter in emptied[0])
        cause = r": a pattern of \w, as in scikit-learn, splits words at combining marks" if has_marks else ""
        warn(
            f"the tokenizer finds no token in {len(emptied):,} of {len(texts):,} documents, "
            f"such as {emptied[0][:40]!r}{cause}"
        )
