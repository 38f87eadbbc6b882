"""New text in the token numbers of a fitted corpus."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.core.corpus import Corpus, number_tokens, translated
from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.core.tokens import Document, Preparation, Token
from dracula_milp.core.words import cut_words

Texts = Corpus | Iterable[Document]


@dataclass(frozen=True, eq=False)
class NewText:
    """Texts as runs of tokens that no pointer may leave: whole texts, or their words under ``docs="word"``."""

    runs: Sequences  # -1 for an unknown token, even one that is to be dropped, so that it can be tallied
    run_text: Array  # the text that each run is from
    run_offset: Array  # and where it starts there
    n_texts: int
    drops_unknown: bool

    @classmethod
    def of(cls, texts: Texts, number: Mapping[Token, int], steps: Preparation) -> "NewText":
        if not isinstance(texts, Corpus):
            seen, whole = number_tokens(texts, steps.tokens, number)
        elif texts.preparation.tokens == steps.tokens:
            seen, whole = list(texts.vocabulary), texts.sequences
        else:
            raise InputError(f"the dictionary is of {steps.tokens} tokens, not {texts.preparation.tokens} tokens")
        if steps.docs == "word":
            runs, run_text, run_offset = cut_words(seen, whole, steps.tokens)
        else:
            runs, run_text, run_offset = whole, np.arange(len(whole), dtype=np.int32), np.zeros(len(whole), np.int32)
        runs = translated(seen, runs, number, replace(steps, rare="keep"))
        return cls(runs, run_text, run_offset, len(whole), steps.rare == "drop")

    def to_cover(self) -> Sequences:
        return self.runs.where(self.runs.values >= 0) if self.drops_unknown else self.runs

    def n_unknown(self) -> Array:
        return self.per_text(self.runs, self.runs.values < 0)

    def per_text(self, runs: Sequences, marked: Array) -> Array:
        """How many tokens of each text are marked. ``runs`` is this text's, with or without the dropped tokens."""
        per_run = np.diff(starts_of(marked)[runs.starts])
        return np.bincount(self.run_text, per_run, self.n_texts).astype(np.int64)

    def offsets(self) -> tuple[Array, Array]:
        """Where in its text each token of ``to_cover`` stands, and each dropped token."""
        runs = self.runs
        offsets = np.arange(len(runs.values)) + (self.run_offset - runs.starts[:-1])[owners(runs.starts)]
        dropped = (runs.values < 0) & self.drops_unknown
        return offsets[~dropped], offsets[dropped]
