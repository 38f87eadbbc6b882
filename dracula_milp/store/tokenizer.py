"""A vocabulary as the ``tokenizer.json`` of Hugging Face's ``tokenizers``.

A Unigram model whose pieces all have one score cuts a word into the fewest. The steps before it make that library see
the words and tokens that this package sees.
"""

import json
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError
from dracula_milp.core.result import Result
from dracula_milp.core.tokens import Preparation, Token
from dracula_milp.learn.features import compression_of
from dracula_milp.store.grammar import n_overlapped

Step = dict[str, Any]

PIECE_SCORE, UNKNOWN_SCORE = -1.0, -1000.0  # so low that the text "<unk>" is cut like any other
DOTTED_I = "\u0130"  # the one letter whose lower case is two code points, and still one token here


def tokenizer_json(solution: Result | Compression) -> bytes:
    """Piece i is entry i. One more piece, the last, stands for an unknown character."""
    compression = compression_of(solution)
    if reason := _why_no_vocabulary(solution):
        raise InputError(f"the result is no vocabulary for tokenizer.json, since {reason}")
    corpus = compression.corpus
    letters = _letters(corpus)
    pieces = ["".join(letters[token] for token in entry) for entry in compression.dictionary]
    unknown, taken = "<unk>", set(pieces)
    while unknown in taken:
        unknown = f"<{unknown}>"
    # Unigram would fuse a run of unknown characters into one piece.
    strangers = {"Regex": f"[^{_escaped(letters.values())}]"}
    apart = {"type": "Split", "pattern": strangers, "behavior": "Isolated", "invert": False}
    members: dict[str, Any] = {
        "version": "1.0",
        "truncation": None,
        "padding": None,
        "added_tokens": [],
        "normalizer": {"type": "Sequence", "normalizers": _normalizers(corpus.preparation, letters)},
        "pre_tokenizer": {"type": "Sequence", "pretokenizers": [{"type": "WhitespaceSplit"}, apart]},
        "post_processor": None,
        "decoder": None,
        "model": {
            "type": "Unigram",
            "unk_id": len(pieces),
            "vocab": [*([piece, PIECE_SCORE] for piece in pieces), [unknown, UNKNOWN_SCORE]],
            "byte_fallback": False,
        },
    }
    return json.dumps(members, indent=1).encode() + b"\n"


def _why_no_vocabulary(solution: Result | Compression) -> str | None:
    compression, preset = compression_of(solution), "solve with --preset vocabulary"
    corpus, steps = compression.corpus, compression.corpus.preparation
    if steps.docs != "word":
        return f"its documents are not words: {preset}"
    if steps.tokens != "char":
        return f"it is in {steps.tokens} tokens, and a Unigram model cuts characters: {preset}, without --tokens"
    if not solution.options.no_overlap if isinstance(solution, Result) else n_overlapped(compression):
        return f"its pieces may overlap: {preset} or --no-overlap"
    if missing := len(corpus.vocabulary) - np.count_nonzero(compression.entries.lengths == 1):
        return f"it lacks an entry for {missing:,} of its single tokens: {preset} or --free-tokens"
    costs = compression.document_pointers.cost
    if costs.min() != costs.max() or costs.min() <= 0:
        return "its general costs do not ask for the fewest pieces"
    return None


def _letters(corpus: Corpus) -> dict[Token, str]:
    """The one character that stands for each token in a piece."""
    lowered_i = DOTTED_I.lower() if corpus.preparation.lowercase else None
    letters = {token: DOTTED_I if token == lowered_i else token for token in corpus.vocabulary}
    for letter in letters.values():
        if not isinstance(letter, str) or len(letter) != 1 or "\ud800" <= letter <= "\udfff":
            raise InputError(f"tokenizer.json cannot hold the token {letter!r:.40}, which is not one Unicode character")
    return {token: str(letter) for token, letter in letters.items()}


def _normalizers(steps: Preparation, letters: dict[Token, str]) -> list[Step]:
    spaces = filter(str.isspace, map(chr, range(sys.maxunicode + 1)))  # a few more than WhitespaceSplit knows
    normalizers = [{"type": "NFC"}, _replace(f"[{_escaped(spaces)}]", " ")]
    if steps.lowercase:  # no tab is left, so one can hold the place of the dotted I
        normalizers += [_replace(DOTTED_I, "\t"), {"type": "Lowercase"}, _replace(_escaped("\t"), DOTTED_I)]
    if steps.rare == "drop" or steps.rare_token in letters:
        stand_in = "" if steps.rare_token is None else letters[steps.rare_token]
        normalizers.append(_replace(f"[^{_escaped([' ', *letters.values()])}]", stand_in))
    return normalizers


def _replace(pattern: str, content: str) -> Step:
    return {"type": "Replace", "pattern": {"Regex": pattern}, "content": content}


def _escaped(characters: Iterable[str]) -> str:
    """For a pattern, in a form in which no character has a meaning of its own."""
    return "".join(f"\\x{{{code:x}}}" for code in sorted(map(ord, characters)))
