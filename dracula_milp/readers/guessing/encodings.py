"""Guess a file's encoding, or that it is no text at all."""

import codecs
import re
from contextlib import suppress

from dracula_milp.readers.decoding import MARK, MIXED, NUL_RUN, STRAY, WESTERN, decode_text, is_wide
from dracula_milp.readers.guessing.binary import CONTROL, MOST_JUNK, is_binary, refuse_binary, refuse_known_binary
from dracula_milp.readers.guessing.code_pages import ASCII, guess_code_page
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import SAMPLE, NotTextError, Source, line_at

WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")  # UTF-32's mark starts with UTF-16's
LONG_NUL_RUN = re.compile(b"\0{8,}")
LEADING_NULS = re.compile(b"(?:\0{4})*+")
NOT_ASCII = re.compile("[^\x00-\x7f]")
# Legacy text seldom forms these by chance, while it does form other UTF-8 sequences.
SURELY_UTF8 = re.compile("[\xa0-\xff\u2010-\u2027\u2190-\u27bf\U0001f300-\U0001faff]")
# A Western word that ends in an accent and punctuation, as in “café…”, is valid UTF-8 by chance.
ACCENT_AND_PUNCTUATION = re.compile(rb"[A-Za-z][\xc7-\xe1\xe3-\xef][\x85\x92-\x94\x96\x97\x99\xa0\xae\xbb]")
HIGH_WORD = re.compile(rb"[\x80-\xff]\S*")


def wide_encoding(data: bytes, request: ReadOptions, source: Source) -> str | None:
    """UTF-16, UTF-32 or the like, if the data is in that. Binary data is refused. The data's start is enough."""
    refuse_known_binary(data, source)
    if is_wide(request.encoding):
        return request.encoding
    if request.encoding is not None and request.tokens != "byte":  # the user may know better
        return None
    start = LEADING_NULS.match(data).end()  # type: ignore[union-attr]
    sample = data[start : start + SAMPLE] or data[:SAMPLE]
    marked = next((name for name in WIDE if sample.startswith(MARK.encode(name))), None)
    found = marked or _unmarked(sample)
    text = _start_of(sample, found) if found else None
    if marked and text is None:
        source.refuse(f"this is not valid {marked}: the file is damaged or binary", error=NotTextError)
    if is_binary(sample if text is None else text.encode()):
        refuse_binary(source)
    if found and not marked:
        _announce(found, text or "", source)
    return found


def narrow_encoding(data: bytes, asked: str | None, source: Source) -> str:
    """UTF-8, with or without stray bytes, or a code page."""
    if asked not in (None, "utf-8"):
        return str(asked)
    with suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8"
    if asked is None and b"\0" in data and is_binary(data):
        refuse_binary(source)
    text = data.decode("utf-8", "surrogateescape")
    valid = data.decode("utf-8", "ignore")
    if _is_mostly_utf8(data, valid, len(text) - len(valid)):
        first = line_at(text, next(STRAY.finditer(text)).start())
        source.note(
            f"UTF-8 but for {len(text) - len(valid):,} byte(s), the first on line {first}, which were read as "
            f"{WESTERN}; pass --encoding if that is wrong"
        )
        return MIXED
    if asked is not None:
        return asked
    encoding = guess_code_page(data, source)
    _announce(encoding, decode_text(data, encoding, Source(source.label)), source)
    return encoding


def _is_mostly_utf8(data: bytes, valid: str, n_stray: int) -> bool:
    """In a code page, a few characters are valid UTF-8 by chance, but hardly a whole word."""
    n_valid = len(valid) - len(valid.encode("ascii", "ignore"))
    n_sure = len(SURELY_UTF8.findall(valid, 0, 16 * SAMPLE))
    if valid.startswith(MARK) or n_valid > 3 * n_stray or (n_sure >= n_stray and 2 * n_sure > n_valid):
        return True
    words = HIGH_WORD.findall(ACCENT_AND_PUNCTUATION.sub(b"\xff", data[: 16 * SAMPLE]))
    whole = [word for word in words if word.decode("utf-8", "ignore").encode() == word]
    outweigh_strays = len(whole) > 2 or len(b"".join(whole).translate(None, ASCII)) >= n_stray
    return len(words) <= 2 * len(whole) and outweigh_strays


def _unmarked(sample: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark: the reading that is printable, and has the most ASCII."""
    scattered = LONG_NUL_RUN.sub(b"", sample)
    if b"\0" not in scattered or len(CONTROL.findall(scattered)) <= MOST_JUNK * len(scattered):
        return None
    best, most_ascii = None, 0
    for encoding in WIDE:
        if len(sample) % len("a".encode(encoding)):
            continue
        text = NUL_RUN.sub("", _start_of(sample, encoding) or "", count=1)
        n_ascii, visible = len(text.encode("ascii", "ignore")), "".join(text.replace("\x1b", "").split())
        is_legible = visible and sum(map(str.isprintable, visible)) >= 0.98 * len(visible)
        if is_legible and n_ascii > most_ascii and _is_wide(sample, text, n_ascii / len(text)):
            best, most_ascii = encoding, n_ascii
    return best


def _is_wide(data: bytes, text: str, ascii_share: float) -> bool:
    """Narrow text with a few NULs decodes too, but then its spaces pair up with its letters."""
    wide_spaces, narrow_spaces = sum(map(text.count, " \n")), sum(map(data.count, b" \n"))
    is_utf8 = _start_of(data, "utf-8") is not None
    return ascii_share > 0.5 or 2 * wide_spaces > narrow_spaces or (wide_spaces > 0 and not is_utf8)


def _start_of(sample: bytes, encoding: str) -> str | None:
    """None if it is not valid. The sample may end inside a character."""
    with suppress(UnicodeDecodeError):
        return codecs.getincrementaldecoder(encoding)().decode(sample)
    return None


def _announce(encoding: str, text: str, source: Source) -> None:
    """With a word that lets the user judge the guess."""
    example = ""
    if match := NOT_ASCII.search(text):
        at = match.start()
        before, after = re.split(r"\s", text[max(at - 10, 0) : at])[-1], re.split(r"\s", text[at + 1 : at + 10])[0]
        example = f" (line {line_at(text, at)} has {before + match[0] + after!r})"
    source.guessed_encoding = encoding
    source.note(f"not UTF-8, so read as {encoding}{example}; pass --encoding if that is wrong")
