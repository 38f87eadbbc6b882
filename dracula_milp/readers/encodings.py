"""From a file's bytes to text with LF line ends, whatever its encoding."""

import codecs
import re
from contextlib import suppress

from dracula_milp.core.errors import InputError
from dracula_milp.readers.binary import SAMPLE, has_many_controls, refuse_binary, refuse_known_binary
from dracula_milp.readers.code_pages import WESTERN, WESTERN_LETTERS, decode_legacy
from dracula_milp.readers.source import Source, line_at

MARK = "\ufeff"
MARKED = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")  # UTF-32's mark starts with UTF-16's
NOT_ASCII = re.compile("[^\x00-\x7f]")
STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, after surrogateescape
# Legacy text seldom forms these by chance, while it does form other UTF-8 sequences.
SURELY_UTF8 = re.compile("[\xa0-\xff\u2010-\u2027]")


def check_encoding(encoding: object) -> None:
    try:
        "a".encode(encoding).decode(encoding)  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError):
        raise InputError(f"--encoding {encoding!r:.40} is not known: try utf-8, utf-16, cp1252 or latin-1") from None


def decode_text(data: bytes, encoding: str | None, source: Source) -> str:
    refuse_known_binary(data, source)
    marked = next((name for name in MARKED if data.startswith(MARK.encode(name))), None)
    if encoding is None and marked in (None, "utf-8"):
        text, used = _guess(data, source)
    else:
        used = encoding or str(marked)
        text = _decode(data, used, source)
        if encoding is None and has_many_controls(text):
            refuse_binary(source)
    source.lose(f"the text was converted from {used}", _changes_bytes(used, text, data))
    if "\0" in text:
        source.note(f"line {line_at(text, text.index(chr(0)))} holds a NUL character, which is kept as text")
    return _plain_lines(text, source)


def _changes_bytes(encoding: str, text: str, data: bytes) -> bool:
    return encoding != "utf-8" and text.encode("utf-8", "surrogatepass") != data


def _plain_lines(text: str, source: Source) -> str:
    source.lose("line ends became LF", "\r" in text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joining files with cat leaves marks at the starts of later lines too.
    unmarked = text.lstrip(MARK).replace("\n" + MARK, "\n")
    source.lose("a byte-order mark was dropped", len(unmarked) < len(text))
    return unmarked


def _decode(data: bytes, encoding: str, source: Source) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding if error.encoding.startswith("utf") else "latin-1", "replace")
        source.refuse(
            f"this is not valid {codecs.lookup(encoding).name} ({error.reason}): "
            "the file is damaged or binary, or needs another --encoding",
            line_at(before, len(before)),
        )
    except UnicodeError as error:
        source.refuse(f"this is not valid {encoding} ({error}): pass another --encoding")


def _guess(data: bytes, source: Source) -> tuple[str, str]:
    if has_many_controls(data[:SAMPLE].decode("latin-1")):
        text, encoding = _decode_wide(data, source)
    else:
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8"), "utf-8"
        if b"\0" in data:
            refuse_binary(source)
        if (mended := _mend_utf8(data, source)) is not None:
            return mended, f"a mix of utf-8 and {WESTERN}"
        text, encoding = decode_legacy(data, source)
    source.guessed_encoding = encoding
    source.note(f"not UTF-8, so read as {encoding}{_example(text)}; pass --encoding if that is wrong")
    return text, encoding


def _decode_wide(data: bytes, source: Source) -> tuple[str, str]:
    """UTF-16 or UTF-32 with no mark: the reading that is printable, and has the most ASCII."""
    best: tuple[int, str, str] | None = None
    for encoding in MARKED[1:]:
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            sample = text[:SAMPLE]
            n_ascii, visible = len(sample.encode("ascii", "ignore")), "".join(sample.split())
            legible = sum(map(str.isprintable, visible)) >= 0.98 * len(visible) and not has_many_controls(sample)
            if (
                visible
                and legible
                and n_ascii > (best[0] if best else 0)
                and _is_wide(data, text, n_ascii / len(sample))
            ):
                best = n_ascii, text, encoding
    if best is None:
        refuse_binary(source)
    return best[1:]


def _is_wide(data: bytes, text: str, ascii_share: float) -> bool:
    """Narrow text with a few NULs decodes too, but then its spaces pair up with its letters."""
    wide_spaces, narrow_spaces = sum(map(text.count, " \n")), sum(map(data.count, b" \n"))
    return ascii_share > 0.5 or 2 * wide_spaces > narrow_spaces or (wide_spaces > 0 and not data.isascii())


def _mend_utf8(data: bytes, source: Source) -> str | None:
    """UTF-8 with stray Western bytes, as after edits in two programs; None if it is not that."""
    text = data.decode("utf-8", "surrogateescape")
    valid = data.decode("utf-8", "ignore")
    n_stray, n_valid = len(text) - len(valid), len(valid) - len(valid.encode("ascii", "ignore"))
    n_sure = len(SURELY_UTF8.findall(valid, 0, 16 * SAMPLE))
    if not (text.startswith(MARK) or n_valid > 3 * n_stray or (n_sure >= n_stray and 2 * n_sure > n_valid)):
        return None
    first = next(STRAY.finditer(text)).start()
    source.note(
        f"UTF-8 but for {n_stray:,} byte(s), the first on line {line_at(text, first)}, which were read as {WESTERN}; "
        "pass --encoding if that is wrong"
    )
    return STRAY.sub(lambda stray: WESTERN_LETTERS[ord(stray[0]) & 0xFF], text)


def _example(text: str) -> str:
    """A word that lets the user judge the guess."""
    if (match := NOT_ASCII.search(text)) is None:
        return ""
    at = match.start()
    before, after = re.split(r"\s", text[max(at - 10, 0) : at])[-1], re.split(r"\s", text[at + 1 : at + 10])[0]
    return f" (line {line_at(text, at)} has {before + match[0] + after!r})"
