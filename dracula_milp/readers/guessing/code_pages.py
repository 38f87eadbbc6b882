"""Guess the legacy code page of text that is not Unicode."""

import codecs
import re
from contextlib import suppress
from itertools import islice
from typing import Any

from dracula_milp.readers.decoding import WESTERN
from dracula_milp.readers.guessing.binary import CONTROL, refuse_binary
from dracula_milp.readers.source import Source

ASCII = bytes(range(128))
FEW_BYTES = 16
UNDEFINED = b"\x81\x8d\x8f\x90\x9d"
CODE_PAGES = (
    *(f"cp{number}" for number in (850, 866, 874, 932, 949, *range(1250, 1258))),
    *("iso8859-2", "iso8859-5", "koi8-r", "mac-roman", "gb18030", "big5hkscs", "euc_jis_2004"),
)
SUPERSETS = {  # of what older versions of chardet name
    **{"iso8859-1": "cp1252", "iso8859-7": "cp1253", "iso8859-9": "cp1254", "iso8859-8": "cp1255", "tis-620": "cp874"},
    **{"shift_jis": "cp932", "shift_jis_2004": "cp932", "euc_jp": "euc_jis_2004", "euc_kr": "cp949"},
    **{"gb2312": "gb18030", "big5": "big5hkscs"},
}
HIGH_BYTE = re.compile(rb"[\x80-\xff]")
EVIDENCE = re.compile(rb"[\x80-\xff][^\r\n]{0,200}+[^\x00-\x20]{0,200}+")
MOST_PASSAGES = 300
# What other scripts become in Windows-1252: runs of letters, long runs of anything, and Shift JIS's lead byte.
FOREIGN_RUN = re.compile("[^\x00-\x7f\xa0–—…•·]{5,}|[^\x00-\x7f\xa0–—‘’“”„…«»•·°±½¼¾€£¥©®™]{3,}|(?:ƒ.){2,}")

# A few accents fit most code pages equally well, so another must beat the Western one clearly.
LEAST_HIGH_BYTES = 6
CONFIDENT = 0.15
CLEAR_LEAD = 1.5


def guess_code_page(data: bytes, source: Source) -> str:
    """Where no guess is safe, ask for ``--encoding``."""
    sample = _evidence(data)
    defined, n_high = sample.translate(None, UNDEFINED), len(HIGH_BYTE.findall(sample))
    is_western = len(sample) - len(defined) <= max(1, n_high // 20) and not _looks_foreign(defined.decode(WESTERN))
    if is_western and (n_high < LEAST_HIGH_BYTES or not _has_recent_chardet()):
        return WESTERN
    scores = _scores(sample)
    if is_western and defined != sample:
        scores[WESTERN] = _scores(defined).get(WESTERN, 0)
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    for place, encoding in enumerate(ranked):
        score, runner_up = scores[encoding], max((scores[other] for other in ranked[place + 1 :]), default=0)
        beats_western = score >= CLEAR_LEAD * scores.get(WESTERN, 0)
        stands_out = not is_western and score > 3 * runner_up and _has_recent_chardet()
        if not beats_western or not (score >= CONFIDENT or stands_out):
            break
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            return encoding
    n_high, has_controls = len(data.translate(None, ASCII)), bool(CONTROL.search(data))
    is_mostly_ascii = 4 * n_high <= len(data)
    if has_controls and not is_mostly_ascii:
        refuse_binary(source)
    on_few_lines = sum(not line.isascii() for line in data.splitlines()) <= max(1, data.count(b"\n") // 20)
    is_junk = is_mostly_ascii and (has_controls or n_high <= FEW_BYTES or on_few_lines)
    if is_western or ranked[:1] == [WESTERN] or is_junk:
        return WESTERN
    likely = " or ".join(ranked[:3]) or "latin-1"
    source.refuse(f"this is not UTF-8, and its encoding is unclear: pass --encoding (perhaps {likely})")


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


def _has_recent_chardet() -> bool:
    """Older versions take Western text for other scripts, and their weak guesses are mostly wrong."""
    import chardet

    return tuple(map(int, chardet.__version__.split(".")[:2])) >= (7, 4)


def _scores(sample: bytes) -> dict[str, float]:
    import chardet

    options: dict[str, Any] = {"include_encodings": CODE_PAGES, "compat_names": False} if _has_recent_chardet() else {}
    scores: dict[str, float] = {}
    for guess in chardet.detect_all(sample, ignore_threshold=True, **options):
        with suppress(LookupError):
            name = codecs.lookup(guess["encoding"] or "").name
            if (name := SUPERSETS.get(name, name)) in CODE_PAGES:
                scores[name] = max(scores.get(name, 0), guess["confidence"])
    return scores
