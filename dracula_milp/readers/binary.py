"""Tell text from binary data."""

import re
from typing import NoReturn

from dracula_milp.readers.source import Source

SAMPLE = 1 << 16
MOST_CONTROLS = 0.01  # random bytes have ten times this share
# Text does hold white space, backspaces and bells, colour codes, record separators and the DOS end mark.
CONTROLS = re.compile("[\x00-\x06\x0e-\x19]")
REMEDY = "pass --tokens byte --docs file to compress its bytes"

SIGNATURES = {
    rb"PK\x03\x04": "a ZIP archive, or an Excel or Word file: unpack it or save it as CSV or text",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file: save it as CSV or text",
    rb"%PDF-\d\.\d": "a PDF file: extract its text",
    rb"\x89PNG\r|\xff\xd8\xff|GIF8[79]a.{0,9}\x00": "an image: give a text file",
    rb"\x28\xb5\x2f\xfd": "Zstandard data: decompress it",
    rb"PAR1\x15": "a Parquet table: save it as CSV or JSON Lines",
    rb".{257}ustar(\x00|  \x00)": "a tar archive: unpack it and give the folder",
}


def refuse_known_binary(data: bytes, source: Source) -> None:
    for signature, what in SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            source.refuse(f"this is a binary file, not text. It looks like {what}, or {REMEDY}")


def has_many_controls(text: str) -> bool:
    return len(CONTROLS.findall(text, 0, SAMPLE)) > MOST_CONTROLS * min(len(text), SAMPLE)


def refuse_binary(source: Source) -> NoReturn:
    source.refuse(f"this is a binary file, not text (it holds NUL or other control bytes): {REMEDY}")
