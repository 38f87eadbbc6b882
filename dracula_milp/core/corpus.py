"""A corpus: documents as numbered tokens."""

import hashlib
import json
from array import array
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

import numpy as np

from dracula_milp.core.checks import check_choice, check_whole
from dracula_milp.core.description import Description
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.places import Places
from dracula_milp.core.rows import row_advice
from dracula_milp.core.sequences import Sequences
from dracula_milp.core.tokens import (
    Document,
    Preparation,
    Token,
    lowered,
    plain_token,
    reserve_token,
    sort_key,
    split,
)


@dataclass(frozen=True, repr=False)
class Corpus:
    """Documents in the user's order. Make one with ``Corpus.from_documents`` or ``read_corpus``.

    An empty document keeps its place, so that rows of features line up with labels.
    """

    vocabulary: tuple[Token, ...]  # sorted; a token's number is its index here
    sequences: Sequences
    preparation: Preparation = field(default_factory=Preparation)
    names: tuple[str, ...] | None = None
    places: Places | None = field(default=None, compare=False)  # None unless it was read from files
    inputs: tuple[Description, ...] = field(default=(), compare=False)  # how each of those files was read

    @classmethod
    def from_documents(
        cls,
        documents: Iterable[Document],
        *,
        tokens: str = "word",
        lowercase: bool = False,
        rare: str = "keep",
        min_count: int = 2,
        names: Iterable[str] | None = None,
    ) -> "Corpus":
        """Tokenise strings, or take sequences of tokens (strings or integers) as they are."""
        check_choice("tokens", tokens)
        seen, sequences = number_tokens(documents, tokens)
        kept_names = None if names is None else tuple(map(str, names))
        if kept_names is not None and len(kept_names) != len(sequences):
            raise InputError(f"there are {len(kept_names)} names for {len(sequences)} documents")
        unsorted = cls(tuple(seen), sequences, Preparation(tokens), kept_names)
        return unsorted.renamed(seen).prepared(lowercase, rare, min_count)

    def prepared(self, lowercase: bool, rare: str, min_count: int) -> "Corpus":
        """This corpus after the lossy steps that it has not been through yet."""
        check_choice("rare", rare)
        check_whole("min_count", min_count, 1)
        corpus, kind = self, self.preparation.tokens
        if lowercase and not corpus.preparation.lowercase:
            steps = replace(corpus.preparation, lowercase=True)
            corpus = replace(corpus, preparation=steps).renamed([lowered(t, kind) for t in self.vocabulary])
        if rare != "keep" and corpus.preparation.rare == "keep":
            stand_in = reserve_token(corpus.vocabulary, kind) if rare == "merge" else None
            counts = np.bincount(corpus.sequences.values, minlength=len(corpus.vocabulary)).tolist()
            renamed = [t if n >= min_count else stand_in for t, n in zip(corpus.vocabulary, counts, strict=True)]
            steps = replace(corpus.preparation, rare=rare, rare_token=stand_in)
            corpus = replace(corpus, preparation=steps).renamed(renamed)
        return corpus

    def renamed(self, tokens: Sequence[Token | None]) -> "Corpus":
        """Replace token i with ``tokens[i]``, or drop it for None, and number by sorted value."""
        vocabulary = tuple(sorted({token for token in tokens if token is not None}, key=sort_key))
        number: dict[Token | None, int] = {token: i for i, token in enumerate(vocabulary)}
        values = np.array([number.get(token, -1) for token in tokens], np.int32)[self.sequences.values]
        sequences, places = Sequences(values, self.sequences.starts), self.places
        if None in tokens:
            sequences, places = sequences.where(values >= 0), places and places.where(sequences, values >= 0)
        return replace(self, vocabulary=vocabulary, sequences=sequences, places=places)

    def place_of(self, document: int, offset: int = 0) -> tuple[str | None, int | None]:
        """The file and the line, from 1, of a document's token. Either is None where the input did not have it."""
        if self.places is None:
            return None, None
        documents = np.array([range(len(self))[document]])
        line = self.places.lines_of(self.sequences, documents, np.array([offset]))[0]
        return self.places.files[self.places.files_of(documents)[0]], int(line) or None

    def __len__(self) -> int:
        return len(self.sequences)

    def __repr__(self) -> str:
        return f"<Corpus of {self.n_documents:,} documents, {self.n_tokens:,} tokens>"

    @property
    def n_documents(self) -> int:
        """The documents that hold a token. ``len`` counts the empty ones too."""
        return int(np.count_nonzero(self.sequences.lengths))

    @property
    def n_tokens(self) -> int:
        return len(self.sequences.values)

    @property
    def documents(self) -> list[list[Token]]:
        return self.spell(self.sequences)

    def token_numbers(self) -> dict[Token, int]:
        return {token: i for i, token in enumerate(self.vocabulary)}

    def spell(self, sequences: Sequences) -> list[list[Token]]:
        """Sequences of token numbers as lists of this corpus's tokens."""
        tokens = np.array(self.vocabulary, dtype=object)[sequences.values].tolist()
        return [tokens[a:b] for a, b in pairwise(sequences.starts.tolist())]

    def digest(self) -> str:
        """SHA-256 of the documents' tokens, in order."""
        digest = hashlib.sha256(json.dumps([self.vocabulary, len(self)]).encode("ascii"))
        digest.update(self.sequences.starts.astype("<i8").tobytes())
        digest.update(self.sequences.values.astype("<i4").tobytes())
        return digest.hexdigest()


def encode(documents: Iterable[Document], number: Mapping[Token, int], steps: Preparation) -> Sequences:
    """New documents in the token numbers of a fitted corpus, after its steps. Unknown tokens are -1."""
    return translated(*number_tokens(documents, steps.tokens, number), number, steps)


def translated(seen: list[Token], sequences: Sequences, number: Mapping[Token, int], steps: Preparation) -> Sequences:
    """From indices into ``seen`` to the token numbers of a fitted corpus."""
    if steps.lowercase:
        seen = [lowered(token, steps.tokens) for token in seen]
    unknown = -1 if steps.rare_token is None else number.get(steps.rare_token, -1)
    values = np.array([number.get(token, unknown) for token in seen], np.int32)[sequences.values]
    encoded = Sequences(values, sequences.starts)
    return encoded.where(values >= 0) if steps.rare == "drop" else encoded


def number_tokens(
    documents: Iterable[Document], kind: str, known: Container[Token] = ()
) -> tuple[list[Token], Sequences]:
    """Number tokens in order of appearance. No warning is given about ``known`` ones."""
    if isinstance(documents, str | bytes | Mapping) or not isinstance(documents, Iterable):
        raise InputError(f"expected a list of documents, not a single {type(documents).__name__}")
    if getattr(documents, "columns", None) is not None:
        raise InputError("expected a list of documents, not a table: pass its text column")
    number: defaultdict[Token, int] = defaultdict(count().__next__)
    values, starts = array("i"), array("q", [0])
    has_lists = False
    for index, document in enumerate(documents):
        has_lists = has_lists or not isinstance(document, str)
        try:
            values.extend(map(number.__getitem__, split(document, kind)))
        except InputError as error:
            raise InputError(f"document {index}: {error}") from None
        except TypeError as error:
            raise InputError(f"document {index}: a token must be a string or an integer ({error})") from None
        starts.append(len(values))
    sequences = Sequences(np.array(values, np.int32), np.array(starts, np.int64))
    advice = row_advice(list(number), sequences, known) if has_lists else None
    try:
        seen = [plain_token(token, kind) for token in number]
    except InputError as error:
        raise InputError(f"{error}; {advice}" if advice else str(error)) from None
    if advice:
        warn(advice)
    return seen, sequences
