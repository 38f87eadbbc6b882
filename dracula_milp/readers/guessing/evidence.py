"""How well the start of a file fits each format."""

import json
import re
from enum import Enum
from typing import NamedTuple

from dracula_milp.core.description import Description
from dracula_milp.core.errors import InputError
from dracula_milp.readers.biopython import Kind
from dracula_milp.readers.delimited import Row, unlimited_fields
from dracula_milp.readers.fasta import COMMENTS, LAYOUT, LONGEST_WORD, NUCLEOTIDES, SEQUENCE_LINE, is_surely_residues
from dracula_milp.readers.fastq import reads_of
from dracula_milp.readers.guessing.columns import PROSE_WORDS, TEXT_NAMES, mean_words
from dracula_milp.readers.guessing.dialects import find_dialect, sample_rows
from dracula_milp.readers.guessing.header import cells_of, find_header, heads_an_index, is_header, n_filled
from dracula_milp.readers.guessing.row_names import has_row_names
from dracula_milp.readers.json_values import DECODER, NEXT_VALUE, line_values
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import MOST_TITLE_ROWS, Source, folded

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
LOG_SAMPLE = 1 << 20  # characters; a long stack trace must not outnumber the records
LONGEST_CONSTANT = 10  # characters of JSON, such as -Infinity


class Fit(Enum):
    NO = "no"
    LIKELY = "likely"  # goes before plain text
    SURE = "sure"  # goes before the file's ending too


class Sample(NamedTuple):
    text: str
    is_cut: bool  # the input goes on

    def lines(self) -> list[str]:
        return [line for line in map(str.strip, self.text.split("\n")) if line]


def for_json(sample: Sample) -> Fit:
    """Logs start with brackets too, so all of the sample must be JSON."""
    text = sample.text
    if not re.match(r"\s*[\[{]", text):
        return Fit.NO
    values, starts_object = _json_values(sample), OBJECT_START.match(text)
    if values is None or not all(isinstance(value, dict | list) for value in values):
        return Fit.NO  # such as: [1] "a line that R printed"
    if values and not starts_object and ADJACENT_VALUES.search(JSON_STRING.sub("", text)):
        return Fit.NO  # such as: [12] {"event": "start"}
    if '"' not in text:  # printed lists of numbers are text, but for one list of tokens
        return Fit.LIKELY if len(values) < 2 and "," in text and "." not in text else Fit.NO
    return Fit.SURE if starts_object or len(values) < 2 else Fit.LIKELY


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


def is_json_log(text: str, is_expected: bool) -> bool:
    """Whether it has an object on most lines, or on any if JSON ``is_expected``. Their order does not matter."""
    lines = [line for line in map(str.strip, text[:LOG_SAMPLE].split("\n")) if line]
    if not lines or lines[0].endswith(("[", "{")) or lines[0].startswith("```"):
        return False
    objects = [values[0] for line in lines if line.startswith("{") and (values := line_values(line)) and values[0]]
    if 2 * len(objects) == len(lines) and not is_expected:  # a tie takes a usual key, or that all start as objects
        return all(map(OBJECT_START.match, lines)) or (len(lines) == 2 and not TEXT_NAMES.isdisjoint(objects[0]))
    return bool(objects) and (is_expected or 2 * len(objects) > len(lines))


def for_fasta(sample: Sample) -> Fit:
    """Quoted mail has > too, so the other lines must be residues, and more signs must speak for them than for words."""
    lines = [line for line in sample.lines() if not line.startswith(COMMENTS)]
    n_title = next((i for i, line in enumerate(lines[: MOST_TITLE_ROWS + 1]) if line.startswith(">")), len(lines))
    headers = [line for line in lines[n_title:] if line.startswith(">")]
    residues = [line for line in lines[n_title:] if not line.startswith(">")]
    if not residues or not all(map(SEQUENCE_LINE.fullmatch, residues)):
        return Fit.NO
    if 2 * sum(map(_is_shouted, residues)) > len(residues):
        return Fit.NO
    score = _residue_points(residues) + _header_points(headers, max(map(len, residues)))
    if n_title:
        has_signature = any(line.istitle() and WORD.fullmatch(line) for line in residues)
        score -= 4 if has_signature else 1
    return Fit.SURE if score > 1 else Fit.LIKELY if score == 1 else Fit.NO


def near_miss(sample: Sample) -> dict[str, str]:
    """Why plain text that looks much like JSON or FASTA is not."""
    if re.match(r'\s*(\[\s*\{\s*|\{ *\n\s*)"', sample.text):
        return {"json": "it starts as JSON does but is not valid"}
    if re.match(r'\s*```.*\n\s*[\[{\s]+"', sample.text):
        return {"json": "it starts with a Markdown code fence"}
    lines = [line for line in sample.lines() if not line.startswith((">", *COMMENTS))]
    n_residues = sum(len(line) for line in lines if len(line) > LONGEST_WORD and is_surely_residues(line))
    is_close = re.search("^>", sample.text, re.MULTILINE) and 2 * n_residues > sum(map(len, lines))
    return {"fasta": "only some of its lines are FASTA"} if is_close else {}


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


def for_fastq(sample: Sample) -> Fit:
    """Messages start with @ too, but are not followed by residues, a + and as many qualities."""
    start = FASTQ_START.search(sample.text)
    if start is None or sample.text.count("\n", 0, start.start()) > MOST_TITLE_ROWS:
        return Fit.NO
    header, residues, repeated = start[1], "".join(start[2].split()), start[3]
    if not (sample.is_cut if repeated is None else header.startswith(repeated.strip())):
        return Fit.NO
    is_plain = len(residues) > 3 and all(map(is_surely_residues, start[2].split()[:1]))
    if is_plain and not sample.text[: start.start()].strip():
        return Fit.SURE
    reads = []
    try:
        for _, read in reads_of(sample.text, Source("")):
            reads.append(read)
    except InputError:
        if not sample.is_cut or 8 * sum(map(len, reads)) < len(sample.text):
            return Fit.NO
    return Fit.SURE if any(read.isupper() or is_surely_residues(read) for read in reads) else Fit.NO


def is_of_kind(sample: Sample, kind: Kind) -> bool:
    """Below a title, the records must go on to the end: otherwise they are an example in a text."""
    start = kind.start.search(sample.text + "\n")
    if start is None:
        return False
    title = sample.text[: start.start()].strip()
    goes_on = bool(kind.end) and (sample.is_cut or sample.text.rstrip().endswith(kind.end))
    return not title or (goes_on and title.count("\n") < MOST_TITLE_ROWS)


def _is_bare_vector(sample: Sample, rows: list[Row]) -> bool:
    """What R writes of one column, where there are too few names to go by."""
    if len(rows[0]) > 1:
        return heads_an_index(rows) or cells_of(rows, 0) == [str(n + 1) for n in range(len(rows))]
    is_named = rows[0][0] in ("x", "V1") or folded(rows[0][0]) in TEXT_NAMES
    return is_named and set(map(len, rows)) == {1} and all(line.startswith('"') for line in sample.lines()[:3])


@unlimited_fields()
def is_table(sample: Sample, needs_known_name: bool) -> bool:
    """Prose has commas too: this takes a header of names, and rows that are all as wide."""
    dialect = find_dialect(sample.text, Description("csv"), ReadOptions())
    rows, is_quoted = sample_rows(sample.text, dialect), sample.text.lstrip().startswith('"')
    if len(rows) < 2 or len(dialect.separator) > 1:
        return False
    whole = rows[:-1] if sample.is_cut and len(rows) > 2 else rows
    if is_quoted and _is_bare_vector(sample, whole):
        return True
    if has_row_names(whole, None, is_quoted) and (is_quoted or len(rows[0]) > 1 or rows[0] == ["text"]):
        rows[0].insert(0, "")
        if is_quoted and rows[1][0].isdigit():
            return True
    elif n_filled(rows[0]) < 2:
        return False
    names = [folded(cell) for cell in rows[0] if cell]
    if {len(row) for row in rows[:-1]} != {len(rows[0])} or len(rows[1]) < len(rows[0]):
        return False
    if len(set(names)) < len(names) or any(len(name.split()) > 2 for name in names):
        return False
    if TEXT_NAMES.intersection(names):
        return find_header(rows, None).row == 0
    has_prose = any(mean_words(cells_of(rows[1:], i)) > PROSE_WORDS for i in range(min(len(rows[0]), 100)))
    has_header = all(map(str.isidentifier, names)) and bool(is_header(rows[0], rows[1:]))
    may_be_unusual = not needs_known_name or dialect.separator == " "
    return may_be_unusual and len(rows) > 2 and has_prose and has_header
