"""How strongly the start of an input speaks for each format."""

import json
import re
from enum import IntEnum
from typing import NamedTuple

from dracula_milp.core.errors import InputError
from dracula_milp.readers.biopython import Kind
from dracula_milp.readers.columns import PROSE_WORDS, TEXT_NAMES, folded, mean_words
from dracula_milp.readers.dialects import find_dialect, sample_rows, unlimited_fields
from dracula_milp.readers.fasta import COMMENTS, LAYOUT, LONGEST_WORD, NUCLEOTIDES, SEQUENCE_LINE, is_surely_residues
from dracula_milp.readers.fastq import reads_of
from dracula_milp.readers.header import Row, cells_of, find_header, heads_an_index, is_header, n_filled
from dracula_milp.readers.json_values import DECODER, NEXT_VALUE
from dracula_milp.readers.row_names import has_row_names
from dracula_milp.readers.source import MOST_TITLE_ROWS, Source

WORD = re.compile(r"[A-Z][a-z]+[.?]*|[A-Za-z]+[.?]+")  # as it would stand alone in a reply
UNSPEAKABLE = re.compile(r"[b-df-hj-np-tv-xz]{5}|^[b-df-hj-np-tv-xz]{4}|q[a-tv-z]", re.IGNORECASE)
IDENTIFIER = re.compile(r">(\s*\S*[\d_|]|\s*\w+ \d+$|[\w.-]+$)")
SPEECH = re.compile(r">>|> (\S+ +){2}\S|>[a-z]+( \S+){3}|.*[?!]$")
ACCESSION = re.compile(r">[A-Za-z][\w.-]*[\d_|]")
LONG_LINE = 8  # characters; few replies of one word are as long
FASTQ_START = re.compile(r"^@(.*)\n([A-Za-z*.\s-]*+)(?:^\+(.*)|\Z)", re.MULTILINE)
OBJECT_START = re.compile(r'\s*(\[\s*)?\{\s*"')
JSON_STRING = re.compile(r'"(?:\\.|[^"\\])*+(?:"|\\?\Z)')
ADJACENT_VALUES = re.compile(r"[\]}][ \t]*[\[{]")
LONGEST_CONSTANT = 10  # characters of JSON, such as -Infinity


class Weight(IntEnum):
    NONE = 0
    LIKELY = 1  # outweighs plain text
    NAMED = 2  # what an ending weighs
    SURE = 3
    SIGNED = 4  # the format names itself


class Sample(NamedTuple):
    text: str
    is_cut: bool  # the input goes on

    def lines(self) -> list[str]:
        return [line for line in map(str.strip, self.text.split("\n")) if line]


def for_json(sample: Sample) -> Weight:
    """Logs start with brackets too, so all of the sample must be JSON, or each line must be an object."""
    text = sample.text
    if not re.match(r"\s*[\[{]", text):
        return Weight.NONE
    values, starts_object = _json_values(sample), OBJECT_START.match(text)
    if values is None:
        is_damaged = all(map(OBJECT_START.match, sample.lines())) and _share_of_objects(sample) >= 0.5
        return Weight.LIKELY if is_damaged else Weight.NONE
    if not all(isinstance(value, dict | list) for value in values):  # such as: [1] "a line that R printed"
        return Weight.LIKELY if starts_object and _share_of_objects(sample) >= 0.5 else Weight.NONE
    if values and not starts_object and ADJACENT_VALUES.search(JSON_STRING.sub("", text)):
        return Weight.NONE  # such as: [12] {"event": "start"}
    if '"' not in text:  # printed lists of numbers are text, but for one list of tokens
        return Weight.LIKELY if len(values) < 2 and "," in text and "." not in text else Weight.NONE
    return Weight.SURE if starts_object or len(values) < 2 else Weight.LIKELY


def _json_values(sample: Sample) -> list[object] | None:
    """The whole values, or None if there is a fault other than that the last one breaks off."""
    text, end = sample.text, 0
    values: list[object] = []
    while match := NEXT_VALUE.search(text, end):
        try:
            value, end = DECODER.raw_decode(text, match.start())
        except json.JSONDecodeError as error:
            is_at_end = error.msg.startswith("Unterminated") or len(text) - error.pos < LONGEST_CONSTANT
            return values if is_at_end and (sample.is_cut or OBJECT_START.match(text, match.start())) else None
        except (ValueError, RecursionError):
            return None
        values.append(value)
    return values


def json_doubt(sample: Sample) -> str | None:
    """Why what looks much like JSON is not."""
    if re.match(r'\s*(\[\s*\{\s*|\{ *\n\s*)"', sample.text):
        return "it starts as JSON does but is not valid"
    return "only some of its lines are JSON" if _share_of_objects(sample) > 0.5 else None


def _share_of_objects(sample: Sample) -> float:
    lines, n_objects = sample.lines(), 0
    for line in filter(OBJECT_START.match, lines):
        try:
            n_objects += bool(json.loads(line))
        except (ValueError, RecursionError):
            continue
    return n_objects / max(len(lines), 1)


def for_fasta(sample: Sample) -> Weight:
    """Quoted mail has > too, so the other lines must be residues, and more signs must speak for them than for words."""
    lines = [line for line in sample.lines() if not line.startswith(COMMENTS)]
    n_title = next((i for i, line in enumerate(lines[: MOST_TITLE_ROWS + 1]) if line.startswith(">")), len(lines))
    headers = [line for line in lines[n_title:] if line.startswith(">")]
    residues = [line for line in lines[n_title:] if not line.startswith(">")]
    if not residues or not all(map(SEQUENCE_LINE.fullmatch, residues)):
        return Weight.NONE
    if 2 * sum(map(_is_shouted, residues)) > len(residues):
        return Weight.NONE
    score = _residue_points(residues) + _header_points(headers, max(map(len, residues)))
    if n_title:
        has_signature = any(line.istitle() and WORD.fullmatch(line) for line in residues)
        score -= 4 if has_signature else 1
    return Weight.SURE if score > 1 else Weight.LIKELY if score == 1 else Weight.NONE


def fasta_doubt(sample: Sample) -> str | None:
    """Why what looks much like FASTA is not."""
    lines = [line for line in sample.lines() if not line.startswith((">", *COMMENTS))]
    n_residues = sum(len(line) for line in lines if len(line) > LONGEST_WORD and is_surely_residues(line))
    is_close = re.search("^>", sample.text, re.MULTILINE) and 2 * n_residues > sum(map(len, lines))
    return "only some of its lines are FASTA" if is_close else None


def _is_shouted(line: str) -> bool:
    """Words in capitals, as against blocks of ten residues or codons."""
    blocks = re.findall(r"[^\s\d]+", line)
    return any(len(block) != 10 for block in blocks[:-1]) and not NUCLEOTIDES.fullmatch("".join(blocks))


def _residue_points(lines: list[str]) -> int:
    sure = {line for line in lines if is_surely_residues(LAYOUT.sub("", line))}
    n_words = sum(bool(WORD.fullmatch(line)) and line not in sure for line in lines)
    letters = re.sub("[^A-Za-z]", "", "".join(lines))
    n_odd = len(re.findall("[OJoj]", letters))  # common in words, and all but absent from proteins
    return (
        2 * (2 * sum(len(line) for line in lines if line in sure) > len(letters) > 3)
        + 3 * (2 * sum(len(line) for line in lines if UNSPEAKABLE.search(line)) > len(letters))
        + letters.isupper()
        + (letters.isupper() and max(map(len, lines)) >= LONG_LINE)
        - (20 * n_odd > len(letters))
        - 2 * (2 * n_words > len(lines) or not letters)
    )


def _header_points(headers: list[str], longest_line: int) -> int:
    if all(map(ACCESSION.match, headers)):
        return 2
    if n_named := sum(bool(IDENTIFIER.match(header)) for header in headers):
        return int(2 * n_named > len(headers))
    is_speech = any(map(SPEECH.match, headers))
    return 0 if not is_speech else -1 if longest_line >= LONG_LINE else -2


def for_fastq(sample: Sample) -> Weight:
    """Messages start with @ too, but are not followed by residues, a + and as many qualities."""
    start = FASTQ_START.search(sample.text)
    if start is None or sample.text.count("\n", 0, start.start()) > MOST_TITLE_ROWS:
        return Weight.NONE
    header, residues, repeated = start[1], "".join(start[2].split()), start[3]
    if not (sample.is_cut if repeated is None else header.startswith(repeated.strip())):
        return Weight.NONE
    is_plain = len(residues) > 3 and all(map(is_surely_residues, start[2].split()[:1]))
    if is_plain and not sample.text[: start.start()].strip():
        return Weight.SURE
    reads = []
    try:
        for _, read in reads_of(sample.text, Source("")):
            reads.append(read)
    except InputError:
        if not sample.is_cut or 8 * sum(map(len, reads)) < len(sample.text):
            return Weight.NONE
    return Weight.SURE if any(read.isupper() or is_surely_residues(read) for read in reads) else Weight.NONE


def for_kind(sample: Sample, kind: Kind) -> Weight:
    """Below a title, the records must go on to the end: otherwise they are an example in a text."""
    start = kind.start.search(sample.text + "\n")
    if start is None:
        return Weight.NONE
    title = sample.text[: start.start()].strip()
    goes_on = bool(kind.end) and (sample.is_cut or sample.text.rstrip().endswith(kind.end))
    return Weight.SIGNED if not title or (goes_on and title.count("\n") < MOST_TITLE_ROWS) else Weight.NONE


def _is_bare_vector(sample: Sample, rows: list[Row]) -> bool:
    """What R writes of one column, where there are too few names to go by."""
    if len(rows[0]) > 1:
        return heads_an_index(rows) or cells_of(rows, 0) == [str(n + 1) for n in range(len(rows))]
    is_named = rows[0][0] in ("x", "V1") or folded(rows[0][0]) in TEXT_NAMES
    return is_named and set(map(len, rows)) == {1} and all(line.startswith('"') for line in sample.lines()[:3])


@unlimited_fields()
def for_table(sample: Sample, needs_known_name: bool) -> Weight:
    """Prose has commas too: this takes a header of names, and rows that are all as wide."""
    dialect, is_quoted = find_dialect(sample.text, "csv", None), sample.text.lstrip().startswith('"')
    rows = sample_rows(sample.text, dialect)
    if len(rows) < 2 or dialect.padded:
        return Weight.NONE
    whole = rows[:-1] if sample.is_cut and len(rows) > 2 else rows
    if is_quoted and _is_bare_vector(sample, whole):
        return Weight.LIKELY
    if has_row_names(whole, None, is_quoted) and (is_quoted or len(rows[0]) > 1 or rows[0] == ["text"]):
        rows[0].insert(0, "")
        if is_quoted and rows[1][0].isdigit():
            return Weight.LIKELY
    elif n_filled(rows[0]) < 2:
        return Weight.NONE
    names = [folded(cell) for cell in rows[0] if cell]
    if {len(row) for row in rows[:-1]} != {len(rows[0])} or len(rows[1]) < len(rows[0]):
        return Weight.NONE
    if len(set(names)) < len(names) or any(len(name.split()) > 2 for name in names):
        return Weight.NONE
    if TEXT_NAMES.intersection(names):
        return Weight.LIKELY if find_header(rows, None).row == 0 else Weight.NONE
    has_prose = any(mean_words(cells_of(rows[1:], i)) > PROSE_WORDS for i in range(min(len(rows[0]), 100)))
    has_header = all(map(str.isidentifier, names)) and is_header(rows[0], rows[1:])
    may_be_unusual = not needs_known_name or dialect.separator == " "
    return Weight.LIKELY if may_be_unusual and len(rows) > 2 and has_prose and has_header else Weight.NONE
