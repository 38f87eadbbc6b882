"""From a saved file to its JSON value, refusing a swollen one before it is decompressed to its end."""

import codecs
from itertools import chain
from typing import Any

from dracula_milp.core.errors import DraculaError, VerificationError
from dracula_milp.readers.streams import Allowance, label_of, read_bytes, unpacked_chunks
from dracula_milp.store import array_json
from dracula_milp.store.json_outline import Outliner

MOST_CONTAINERS = 1_000_000  # lists, objects and keys; a result has one for each row of history and each given phrase


def read_json(path: str, allowance: Allowance) -> Any:
    label = label_of(path)
    try:
        return array_json.parse(_read_text(path, allowance))
    except DraculaError:
        raise
    except RecursionError:
        raise VerificationError(f"{label} is not a saved result: its JSON is nested too deeply") from None
    except ValueError as error:
        raise VerificationError(f"{label} is cut short, or is not a saved result: bad JSON ({error})") from None


def _read_text(path: str, allowance: Allowance) -> str:
    label, outline, text, n_containers = label_of(path), Outliner(), "", 0
    chunks = unpacked_chunks(read_bytes(path, allowance), label, allowance, VerificationError)
    first = next(chunks, b"")
    # PowerShell's > turns the ASCII that was written into UTF-16.
    encoding = "utf-16" if first.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    for piece in codecs.iterdecode(chain([first], chunks), encoding):
        data = outline(piece)
        n_containers += len(data) - len(data.translate(None, b"[{:"))
        if n_containers > MOST_CONTAINERS:
            raise VerificationError(f"{label} is damaged: it has more than {MOST_CONTAINERS:,} lists, objects and keys")
        text += piece  # CPython grows it in place, where a join would hold the text twice
    return text
