"""From documents to tokens, and back to text."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral

from dracula_milp.core.errors import InputError

Token = str | int
Phrase = tuple[Token, ...]
Document = str | bytes | Sequence[Token]

RARE_BYTE = 256


@dataclass(frozen=True)
class Preparation:
    """What was done to the text on its way to tokens, so that new text can be treated alike."""

    tokens: str = "word"
    docs: str = "line"  # line, paragraph, file, word, or record for tables and FASTA
    lowercase: bool = False
    rare: str = "keep"
    rare_token: Token | None = None  # what stands for the rare tokens under rare="merge"
    losses: tuple[str, ...] = ()  # the reasons why decoding will not give the original bytes


def split(document: Document, kind: str) -> Iterable[Token]:
    """The tokens of one document. A sequence of tokens is taken as it is."""
    if isinstance(document, str):
        if kind == "byte":
            return document.encode("utf-8", "surrogatepass")
        text = unicodedata.normalize("NFC", document)
        return text.split() if kind == "word" else text
    if isinstance(document, bytes | bytearray):
        if kind == "byte":
            return document
        raise InputError('a document is bytes: decode it, or pass tokens="byte"')
    if not isinstance(document, Iterable) or isinstance(document, Mapping | Set):
        raise InputError(f"a document must be a string or a sequence of tokens, not {document!r:.40}")
    return document


def n_tokens(text: str | bytes, kind: str) -> int:
    return len(split(text, kind))  # type: ignore[arg-type]


def plain_token(token: object, kind: str) -> Token:
    """The token as a built-in str or int, which is what a saved file can hold."""
    if isinstance(token, Integral):
        if kind == "byte" and not 0 <= int(token) <= 255:
            raise InputError(f"a byte token must lie between 0 and 255, not {token}")
        return int(token)
    if isinstance(token, str) and kind != "byte":
        return str(token)
    expected = "an integer" if kind == "byte" else "a string or an integer"
    raise InputError(f"a token must be {expected}, not {token!r:.40}")


def sort_key(token: Token) -> tuple[bool, Token]:
    return isinstance(token, str), token


def lowered(token: Token, kind: str) -> Token:
    if isinstance(token, str):
        return token.lower()
    return token + 32 if kind == "byte" and 65 <= token <= 90 else token


def reserve_token(vocabulary: Sequence[Token], kind: str) -> Token:
    """A token that the vocabulary does not hold."""
    if kind == "byte":
        return RARE_BYTE
    token, taken = "<rare>" if kind == "word" else "\ufffd", set(vocabulary)
    while token in taken:
        token = f"<{token}>"
    return token


def join(tokens: Iterable[Token], kind: str) -> str | bytes:
    """Tokens as text: words joined by one space, characters by nothing, bytes as bytes."""
    if kind == "byte":
        return bytes(ord("?") if token == RARE_BYTE else int(token) for token in tokens)
    return (" " if kind == "word" else "").join(map(str, tokens))


def readable(tokens: Iterable[Token], kind: str) -> str:
    """Tokens as one line that is safe to print: backslashes and unprintable characters are escaped."""
    if kind == "byte":
        return "".join("\ufffd" if token == RARE_BYTE else _escaped(chr(int(token))) for token in tokens)
    return printable(str(join(tokens, kind)))


def printable(text: str) -> str:
    if text.isprintable() and "\\" not in text:
        return text
    return "".join(c if c.isprintable() and c != "\\" else _escaped(c) for c in text)


def _escaped(character: str) -> str:
    return character.encode("unicode_escape").decode("ascii")
