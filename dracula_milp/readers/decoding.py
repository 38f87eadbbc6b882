"""From bytes in a known encoding to text with LF line ends."""

import codecs
import re

from dracula_milp.core.errors import InputError
from dracula_milp.readers.source import Source, line_at

MARK = "\ufeff"
WESTERN = "cp1252"
MIXED = f"utf-8+{WESTERN}"  # UTF-8, with any other byte as in Windows-1252
# As in browsers, the five bytes that Windows-1252 leaves undefined are read as in Latin-1.
WESTERN_LETTERS = "".join(bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(256))
STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, after surrogateescape
NUL_RUN = re.compile("\0\0+")
CONTROLS = [*map(chr, range(7)), *map(chr, range(0x0E, 0x1A)), "\x1b"]


def encoding_named(name: object) -> str:
    """Python's own name for an encoding of text."""
    if isinstance(name, str) and name.lower() == MIXED:
        return MIXED
    try:
        "a".encode(name).decode(name, "replace")  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError):
        raise InputError(f"--encoding {name!r:.40} is not known: try utf-8, utf-16, cp1252 or latin-1") from None
    return codecs.lookup(str(name)).name


def is_wide(encoding: str | None) -> bool:
    """Whether its lines cannot be found without decoding it."""
    return encoding not in (None, MIXED) and b"\n".decode(str(encoding), "replace") != "\n"


def decode_text(data: bytes, encoding: str, source: Source) -> str:
    text = _decode(data, encoding, source)
    is_changed = encoding != "utf-8" and text.encode("utf-8", "surrogatepass") != data
    source.lose(f"the text was converted from {encoding}", is_changed)
    source.lose("line ends became LF", "\r" in text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (at := text.find("\0\0")) >= 0:
        source.note(f"runs of NULs, as a crash or a rotation leaves, are dropped, first on line {line_at(text, at)}")
        source.lose("runs of NULs were dropped")
        text = without_nul_runs(text)
    note_controls(text, source)
    # Joining files with cat leaves marks at the starts of later lines too.
    unmarked = text.lstrip(MARK).replace("\n" + MARK, "\n")
    source.lose("a byte-order mark was dropped", len(unmarked) < len(text))
    return unmarked


def mended(text: str) -> str:
    return STRAY.sub(lambda stray: WESTERN_LETTERS[ord(stray[0]) & 0xFF], text)


def without_nul_runs(text: str) -> str:
    """A run between two words becomes a space."""

    def gap(run: re.Match[str]) -> str:
        around = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        return " " if len("".join(around.split())) == 2 else ""

    return NUL_RUN.sub(gap, text)


def note_controls(text: str, source: Source) -> None:
    if found := [at for at in map(text.find, CONTROLS) if at >= 0]:
        first = text[min(found)]
        what = {"\0": "a NUL character", "\x1b": "a terminal code"}.get(first, f"the control character {first!r}")
        source.note(f"line {line_at(text, min(found))} holds {what}; such characters are kept as text")


def _decode(data: bytes, encoding: str, source: Source) -> str:
    if encoding == MIXED:
        return mended(data.decode("utf-8", "surrogateescape"))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == WESTERN:
            return data.decode("latin-1").translate(WESTERN_LETTERS)
        before = data[: error.start].decode(encoding if error.encoding.startswith("utf") else "latin-1", "replace")
        other = f" ({MIXED} reads such bytes as Windows-1252)" if encoding == "utf-8" else ""
        source.refuse(
            f"this is not valid {encoding} ({error.reason}): "
            f"the file is damaged or binary, or needs another --encoding{other}",
            line_at(before, len(before)),
        )
    except UnicodeError as error:
        source.refuse(f"this is not valid {encoding} ({error}): pass another --encoding")
