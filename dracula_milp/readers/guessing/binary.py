"""Tell text from binary data."""

import re
from itertools import islice
from typing import NoReturn

from dracula_milp.readers.source import NotTextError, Source

MOST_JUNK = 0.01  # random bytes have five times this share
# Text does hold white space, bells, terminal codes, and the bytes that part or frame fields, such as FIX's Ctrl-A.
JUNK = bytes([4, 5, 6, *range(0x10, 0x1A)])
CONTROL = re.compile(b"[\0-\6\x0e-\x19]")
NULS = re.compile(b"\0+")
LEGIBLE = re.compile(rb"[\t-\r -\xff]")
REMEDY = "pass --tokens byte --docs file to compress the bytes"

SIGNATURES = {
    rb"PK\x03\x04": "a ZIP archive, or an Excel or Word file: unpack it or save it as CSV or text",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file: save it as CSV or text",
    rb"%PDF-\d\.\d": "a PDF file: extract its text",
    rb"\x89PNG\r|\xff\xd8\xff|GIF8[79]a.{0,9}\x00": "an image: give a text file",
    rb"\x04\"M\x18|7z\xbc\xaf|Rar!\x1a|LZIP\x01|\x1f\x9d|\x5d\x00\x00.\x00\xff": "compressed data: decompress it",
    rb"\x1f\x8b\x08|BZh[1-9]1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd": "data compressed twice: decompress it once",
    rb"PAR1\x15|SQLite format 3\x00": "a Parquet table or a database: save it as CSV or JSON Lines",
    rb"RIFF....(WAVE|AVI |WEBP)": "sound or pictures: give a text file",
    rb"\x7fELF|\x93NUMPY|\x80[\x04\x05]\x95": "a program, or a program's data: give a text file",
    rb".{257}ustar(\x00|  \x00)|.{99}\x00([ 0-7]{7}\x00){2}": "a tar archive: unpack it and give the folder",
}


def refuse_known_binary(data: bytes, source: Source) -> None:
    for signature, what in SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            source.refuse(f"this is a binary file, not text. It looks like {what}, or {REMEDY}", error=NotTextError)


def is_binary(data: bytes) -> bool:
    """A damaged log has no more junk than lines, however short it is, where a run of NULs counts once."""
    n_junk, n_lines = len(data) - len(data.translate(None, JUNK)), max(data.count(b"\n"), data.count(b"\r"), 1)
    if n_junk + data.count(0) <= MOST_JUNK * len(data):
        return False
    return n_junk + sum(1 for _ in islice(NULS.finditer(data), n_lines + 1)) > n_lines or not LEGIBLE.search(data)


def refuse_binary(source: Source) -> NoReturn:
    cause = "this is a binary file, not text (it holds NUL or other control bytes)"
    source.refuse(f"{cause}: {REMEDY}", error=NotTextError)
