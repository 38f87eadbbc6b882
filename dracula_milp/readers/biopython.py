"""Annotated sequences and alignments, through Biopython: a document per sequence, named by its id."""

import re
import warnings
from io import BytesIO, TextIOWrapper
from itertools import islice
from typing import NamedTuple, NoReturn

from dracula_milp.core.errors import one_line, require
from dracula_milp.readers.source import Source, line_at

BLANK_LINE = re.compile(r"^[ \t]*\n", re.MULTILINE)
RECORD_START = re.compile(r"^(?:LOCUS\s+|ID   +|>\w\w;)([^\s;]+)", re.MULTILINE)


class Kind(NamedTuple):
    title: str
    start: re.Pattern[str]  # how its first record starts
    end: str  # how its last record ends


def _kind(title: str, start: str, end: str) -> Kind:
    return Kind(title, re.compile(f"^(?:{start})", re.MULTILINE), end)


# The keys are Biopython's names for the formats.
KINDS = {
    "genbank": _kind("GenBank", r"LOCUS[ \xa0]+\S.*\n+(?:DEFINITION|ACCESSION|VERSION|SOURCE|FEATURES|ORIGIN)\b", "//"),
    "swiss": _kind(
        "Swiss-Prot", r"ID   [^\s;]+ +(?:(?:Reviewed|Unreviewed|STANDARD|PRELIMINARY);.*|\w+;.* AA\. *)\n+AC   ", "//"
    ),
    "embl": _kind("EMBL", r"ID   \S.*\n+(?:XX *$|(?:AC|DE|FH|FT|SQ|PA)   )", "//"),
    # The second line describes the entry, where FASTA has residues.
    "pir": _kind("PIR", r">(?:[PFDN]1|[DR][LC]|N3|XX);.*\n(?![A-Z*-]{25,} *$).*\n[A-Za-z\s./-]++(?:\*|\Z)", "*"),
    "clustal": _kind(
        "Clustal",
        r"(?:CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)(?:.*(?i:alignment|format).*|[ WXO(\d.)]*)\n\s*\n"
        r"\S+[ \t]+[A-Za-z.*?~-]+(?:[ \t]+\d+)? *\n",
        "",
    ),
    "stockholm": _kind("Stockholm", r"# STOCKHOLM 1\.\d *$", "//"),
}


def biopython_documents(text: str, format: str, source: Source) -> list[str]:
    kind = KINDS[format]
    parser = require("Bio.SeqIO", "bio", f"{source.label}: reading {kind.title} with Biopython")
    whole = text
    if start := kind.start.search(text):
        source.skip_title([line for line in text[: start.start()].split("\n") if line.strip()], "first record")
        text = text[start.start() :]
    text = text.replace("\xa0", " ")
    if kind.end == "//":  # some of these parsers stop at an empty line
        text = BLANK_LINE.sub("", text)
    if not text.rstrip().endswith(kind.end):
        source.note(f"it does not end with {kind.end}, as {kind.title} does: it may be cut short")
    documents, source.names, n_undefined = [], [], 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for record in parser.parse(TextIOWrapper(BytesIO(text.encode(errors="replace")), "utf-8"), format):
                documents.append(str(record.seq).upper() if record.seq.defined else "")
                source.names.append(record.id)
                source.place(0)
                n_undefined += not record.seq.defined
        except MemoryError:
            raise
        except Exception as error:  # its parsers also fail with assertions and index errors
            _refuse_record(whole, len(documents), kind, error, source)
    if n_undefined == len(documents):
        source.refuse(f"it holds no {kind.title} record with residues: export the sequences, or pass another --format")
    if n_undefined:
        source.note(f"{n_undefined:,} record(s) have no residues, and are kept as empty documents")
    for message in dict.fromkeys(one_line(warning.message) for warning in caught):
        source.note(f"Biopython warns: {message}")
    source.lose("only the residues were kept, in upper case")
    return documents


def _refuse_record(text: str, n_read: int, kind: Kind, error: Exception, source: Source) -> NoReturn:
    start = next(islice(RECORD_START.finditer(text), n_read, None), None)
    record = f"record {n_read + 1:,} ({start[1]!r:.40})" if start else "it"
    is_telling = isinstance(error, ValueError) and not re.search("to unpack|invalid literal", str(error))
    cause = one_line(error) if is_telling else "Biopython cannot parse one of its lines, which may be in an old layout"
    source.refuse(
        f"{record} is not valid {kind.title} ({cause}): mend it, export it as FASTA, or pass --format text",
        start and line_at(text, start.start()),
    )
