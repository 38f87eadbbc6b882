"""Annotated sequences and alignments, through Biopython: a document per sequence, named by its id."""

import re
import warnings
from io import BytesIO, TextIOWrapper
from typing import NamedTuple

from dracula_milp.core.errors import one_line, require
from dracula_milp.readers.source import Source

BLANK_LINE = re.compile(r"^[ \t]*\n", re.MULTILINE)


class Kind(NamedTuple):
    title: str
    start: re.Pattern[str]  # how its first record starts
    end: str  # how its last record ends


def _kind(title: str, start: str, end: str) -> Kind:
    return Kind(title, re.compile(f"^(?:{start})", re.MULTILINE), end)


# The keys are Biopython's names for the formats.
KINDS = {
    "genbank": _kind("GenBank", r"LOCUS[ \xa0]+\S.*\n+(?:DEFINITION|ACCESSION|VERSION|SOURCE|FEATURES|ORIGIN)\b", "//"),
    "swiss": _kind("Swiss-Prot", r"ID   \S+ +(?:Reviewed|Unreviewed|STANDARD|PRELIMINARY);.*\n+AC   ", "//"),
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


def biopython_documents(text: str, source: Source) -> list[str]:
    kind = KINDS[source.format]
    parser = require("Bio.SeqIO", "bio", f"{source.label}: reading {kind.title} with Biopython")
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
            for record in parser.parse(TextIOWrapper(BytesIO(text.encode(errors="replace")), "utf-8"), source.format):
                documents.append(str(record.seq).upper() if record.seq.defined else "")
                source.names.append(record.id)
                source.place(0)
                n_undefined += not record.seq.defined
        except MemoryError:
            raise
        except Exception as error:  # its parsers also fail with assertions and index errors
            source.refuse(f"not valid {kind.title} ({one_line(error)}): mend it, or pass --format text")
    if n_undefined == len(documents):
        source.refuse(f"it holds no {kind.title} record with residues: export the sequences, or pass another --format")
    if n_undefined:
        source.note(f"{n_undefined:,} record(s) have no residues, and are kept as empty documents")
    for message in dict.fromkeys(one_line(warning.message) for warning in caught):
        source.note(f"Biopython warns: {message}")
    source.lose("only the residues were kept, in upper case")
    return documents
