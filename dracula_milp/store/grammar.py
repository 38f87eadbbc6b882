"""A compression whose pointers do not overlap, written as a grammar: plain rules, or Re-Pair's pair of files."""

import json
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError
from dracula_milp.core.pointers import Pointers
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.core.tokens import RARE_BYTE, Token


def n_overlapped(compression: Compression) -> int:
    """By how many tokens the pointers exceed their targets. As they cover them, 0 means that none overlap."""
    pasted = sum(
        int(compression.source_lengths[pointers.source].sum())
        for pointers in (compression.entry_pointers, compression.document_pointers)
    )
    return pasted - len(compression.entries.values) - compression.corpus.n_tokens


class Grammar:
    """With V distinct tokens, a symbol below V is that token, and V + i is rule i, which uses only earlier ones.

    An entry of one token is no rule: it is that token.
    """

    def __init__(self, compression: Compression) -> None:
        if excess := n_overlapped(compression):
            raise InputError(
                f"the result is no grammar, since its pointers overlap (by {excess:,} tokens in all): "
                "solve with --preset grammar or --no-overlap"
            )
        self.corpus, entries = compression.corpus, compression.entries
        n_terminals, is_rule = len(self.corpus.vocabulary), entries.lengths > 1
        of_entry = np.where(is_rule, n_terminals + np.cumsum(is_rule) - 1, entries.values[entries.starts[:-1]])
        symbol = np.concatenate([of_entry, np.arange(n_terminals)])
        self.rules = _bodies(compression.entry_pointers.take(np.flatnonzero(is_rule)), symbol)
        self.documents = _bodies(compression.document_pointers, symbol)

    def plain_rules(self) -> Iterator[bytes]:
        """A line for each rule, ``R2 -> R1 "a"``, and then for each document, ``S1 -> R2 R2``."""
        kind = self.corpus.preparation.tokens
        names = [_terminal(token, kind) for token in self.corpus.vocabulary]
        names += [f"R{number}" for number in range(1, len(self.rules) + 1)]
        for letter, bodies in (("R", self.rules), ("S", self.documents)):
            for index in range(len(bodies)):
                symbols = (names[symbol] for symbol in bodies[index].tolist())
                yield " ".join([f"{letter}{index + 1}", "->", *symbols]).encode() + b"\n"

    def re_pair_files(self) -> tuple[bytes, bytes]:
        """The contents of NAME.R and NAME.C. A longer rule becomes a balanced tree of pairs, to keep it shallow."""
        self._check_is_one_file()
        alphabet = bytes(map(int, self.corpus.vocabulary))
        pairs: dict[tuple[int, int], int] = {}
        renamed = list(range(len(alphabet)))
        for index in range(len(self.rules)):
            body = [renamed[symbol] for symbol in self.rules[index].tolist()]
            while len(body) > 1:
                joined = [pairs.setdefault(pair, len(alphabet) + len(pairs)) for pair in list(pairwise(body))[::2]]
                body = joined + body[2 * len(joined) :]
            renamed.append(body[0])
        rules = _int32([len(alphabet)]) + alphabet + _int32(list(pairs))
        return rules, _int32(np.array(renamed)[self.documents.values])

    def _check_is_one_file(self) -> None:
        corpus, steps = self.corpus, self.corpus.preparation
        if steps.tokens != "byte" or len(corpus) != 1:
            found = f"{steps.tokens} tokens" if steps.tokens != "byte" else f"{len(corpus):,} documents"
            raise InputError(
                f"Re-Pair's files hold one document of bytes, and the result has {found}: "
                "solve one file with --tokens byte --docs file, or write plain rules"
            )
        if RARE_BYTE in corpus.vocabulary:
            raise InputError("Re-Pair's files have no byte for what --rare merge made of the rare ones")


def _bodies(pointers: Pointers, symbol: Array) -> Sequences:
    return Sequences(symbol[pointers.source], pointers.starts)


def _terminal(token: Token, kind: str) -> str:
    """As JSON, with everything unprintable escaped. A byte is the character with its number."""
    if kind == "byte":
        return json.dumps("<rare>" if token == RARE_BYTE else chr(int(token)))
    return json.dumps(token, ensure_ascii=not str(token).isprintable())


def _int32(values: object) -> bytes:
    return np.asarray(values).astype("<i4").tobytes()
