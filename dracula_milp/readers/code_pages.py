"""Guess the legacy code page of text that is not Unicode."""

import re
from contextlib import suppress
from itertools import islice

from dracula_milp.readers.source import Source

WESTERN = "cp1252"
# As in browsers, the five bytes that it leaves undefined are read as in Latin-1.
WESTERN_LETTERS = "".join(bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(256))
UNDEFINED = b"\x81\x8d\x8f\x90\x9d"
CODE_PAGES = (
    *(f"cp{number}" for number in (850, 866, 874, 932, 949, *range(1250, 1258))),
    *("iso8859-2", "iso8859-5", "koi8-r", "mac-roman", "gb18030", "big5hkscs", "euc_jis_2004"),
)
HIGH_BYTE = re.compile(rb"[\x80-\xff]")
EVIDENCE = re.compile(rb"[\x80-\xff][^\r\n]{0,200}+[^\x00-\x20]{0,200}+")
MOST_PASSAGES = 300
# What other scripts become in Windows-1252: runs of letters, long runs of anything, and Shift JIS's lead byte.
FOREIGN_RUN = re.compile("[^\x00-\x7f\xa0–—…•·]{5,}|[^\x00-\x7f\xa0–—‘’“”„…«»•·°±½¼¾€£¥©®™]{3,}|(?:ƒ.){2,}")

# A few accents fit most code pages equally well, so another must beat the Western one clearly.
LEAST_HIGH_BYTES = 6
CONFIDENT = 0.15
CLEAR_LEAD = 1.5


def decode_legacy(data: bytes, source: Source) -> tuple[str, str]:
    """The text and its code page. Where no guess is safe, ask for ``--encoding``."""
    sample = _evidence(data)
    defined, n_high = sample.translate(None, UNDEFINED), len(HIGH_BYTE.findall(sample))
    is_western = len(sample) - len(defined) <= max(1, n_high // 20) and not _looks_foreign(defined.decode(WESTERN))
    if is_western and n_high < LEAST_HIGH_BYTES:
        return _as_western(data), WESTERN
    scores = _scores(sample)
    if is_western and defined != sample:
        scores[WESTERN] = _scores(defined).get(WESTERN, 0)
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    for place, encoding in enumerate(ranked):
        score, runner_up = scores[encoding], max((scores[other] for other in ranked[place + 1 :]), default=0)
        beats_western = score >= CLEAR_LEAD * scores.get(WESTERN, 0)
        if not beats_western or not (score >= CONFIDENT or (not is_western and score > 3 * runner_up)):
            break
        if (text := _decoded(data, encoding)) is not None:
            return text, encoding
    if is_western or ranked[:1] == [WESTERN]:
        return _as_western(data), WESTERN
    likely = " or ".join(ranked[:3]) or "latin-1"
    source.refuse(f"this is not UTF-8, and its encoding is unclear: pass --encoding (perhaps {likely})")


def _as_western(data: bytes) -> str:
    return _decoded(data, WESTERN) or data.decode("latin-1").translate(WESTERN_LETTERS)


def _evidence(data: bytes) -> bytes:
    """The passages around bytes outside ASCII, which may be few and far into the file."""
    passages, done = [], 0
    for match in islice(EVIDENCE.finditer(data), MOST_PASSAGES):
        before = data[max(done, match.start() - 40) : match.start()]
        passages.append(before + match[0])
        done = match.end()
    return b"".join(passages)


def _looks_foreign(text: str) -> bool:
    in_runs = sum(len(run) for run in FOREIGN_RUN.findall(text) if len(set(run)) > 2)
    return in_runs > 0.4 * (len(text) - len(text.encode("ascii", "ignore")))


def _scores(sample: bytes) -> dict[str, float]:
    import chardet

    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False)
    return {guess["encoding"]: guess["confidence"] for guess in guesses if guess["encoding"]}


def _decoded(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return data.decode(encoding)
    return None
