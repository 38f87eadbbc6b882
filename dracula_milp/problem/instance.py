"""An instance with no candidate listed, in memory linear in the corpus."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dracula_milp.core.corpus import Corpus, encode
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import Options
from dracula_milp.core.rules import Rules
from dracula_milp.core.sequences import Array, Sequences, starts_of
from dracula_milp.core.tokens import Document, readable
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.lookup import find_strings, string_keys
from dracula_milp.problem.size import ListedSize
from dracula_milp.suffix.index import Strings, SuffixIndex
from dracula_milp.suffix.repeats import Repeats


@dataclass(frozen=True, eq=False)
class Instance:
    corpus: Corpus
    options: Options  # with the corpus's defaults filled in
    documents: CanonicalDocuments
    index: SuffixIndex
    size: ListedSize

    @property
    def n_tokens(self) -> int:
        """Of the canonical documents."""
        return len(self.index.text)

    @property
    def reaches_cap(self) -> bool:
        """Whether some candidate is as long as ``max_n`` allows."""
        return self.size.longest == self.options.max_n

    @property
    def rules(self) -> Rules:
        """The options' rules, without a cap that no candidate reaches."""
        return replace(self.options.rules, cap=self.reaches_cap)

    def weights(self) -> Array:
        """For each position, how many of the user's documents it stands for."""
        return np.repeat(self.documents.weights.astype(np.int32), self.documents.sequences.lengths)

    def repeats(self) -> Repeats:
        order = self.index.order
        return Repeats(order, self.weights()[order], self.index.limit[order], self.index.shared[:-1])

    def find(self, strings: Sequences) -> Strings:
        """An occurrence of each string of token numbers, with the origin -1 where it is no candidate."""
        return find_strings(self.index, self.documents.sequences.starts, strings)

    @cached_property
    def forced(self) -> Strings:
        found = self._find_phrases(self.options.forced)
        if np.any(found.origin < 0):
            raise InputError(
                f"cannot force '{self._forced_name(found.origin < 0)}': "
                "it is longer than --max-n or rarer than --min-count"
            )
        if (clash := self.is_forbidden(found)).any():
            raise InputError(f"cannot force '{self._forced_name(clash)}': it is forbidden, or nothing can build it")
        return found

    @cached_property
    def forbidden(self) -> Strings:
        found = self._find_phrases(self.options.forbidden)
        return found.take(found.origin >= 0)

    @cached_property
    def forbidden_keys(self) -> Array:
        return np.unique(string_keys(self.index, self.forbidden))

    def is_forbidden(self, strings: Strings) -> Array:
        if not len(self.forbidden_keys):
            return np.zeros(len(strings.origin), bool)
        return np.isin(string_keys(self.index, strings), self.forbidden_keys)

    @cached_property
    def alphabet(self) -> Strings:
        """Each token as a string, in the order of their numbers."""
        counts = np.bincount(self.index.text, minlength=len(self.corpus.vocabulary))
        return Strings(self.index.order[starts_of(counts)[:-1]], np.ones(len(counts), np.int32))

    @cached_property
    def required(self) -> Strings:
        """What every dictionary holds: the forced strings, and under ``free_tokens`` every token."""
        return Strings.joined(self.forced, self.alphabet) if self.options.free_tokens else self.forced

    def single_tokens(self, strings: Strings) -> Array:
        """For each token, whether it is by itself among the strings."""
        tokens = self.index.text[strings.origin[strings.length == 1]]
        return np.bincount(tokens, minlength=len(self.corpus.vocabulary)) > 0

    def _find_phrases(self, phrases: tuple[Document, ...]) -> Strings:
        if not phrases:
            return Strings.joined()
        steps = replace(self.corpus.preparation, rare="keep", rare_token=None)
        return self.find(encode(phrases, self.corpus.token_numbers(), steps))

    def _forced_name(self, marked: Array) -> str:
        return readable(self.options.forced[int(marked.argmax())], self.corpus.preparation.tokens)
