"""FASTA: a document per record, named by its id."""

import re
from io import StringIO

from dracula_milp.readers.source import Source

COMMENTS = (";", "#")
NOT_RESIDUE = re.compile(r"[^A-Za-z*.?~\-\s0-9]")
LAYOUT = re.compile(r"[\s0-9]+")  # some tools print residues in blocks, after their position
SEQUENCE_LINE = re.compile(r"(\d+\s+)?([A-Za-z*-]{10}\s)*+[A-Za-z*-]+")


def looks_like_fasta(lines: list[str]) -> bool:
    """Quoted mail starts with > too, so the other lines must be residues and not words."""
    lines = [line for line in map(str.strip, lines) if line and not line.startswith(COMMENTS)]
    residues = [line for line in lines if not line.startswith(">")]
    if not residues or not lines[0].startswith(">"):
        return False
    return all(map(SEQUENCE_LINE.fullmatch, residues)) and not all(map(str.istitle, residues))


def fasta_documents(text: str, source: Source) -> list[str]:
    records: list[str] = []
    names: list[str] = []
    pending: list[str] = []
    for number, line in enumerate(map(str.strip, StringIO(text)), 1):
        if line.startswith(">"):
            if names:
                records.append("".join(pending).upper())
            pending.clear()
            names.append(next(iter(line[1:].split(None, 1)), f"record {len(names) + 1}"))
        elif line and not line.startswith(COMMENTS):
            if not names:
                source.refuse("FASTA must start with a '>' header: pass --format text for plain sequences", number)
            pending.append(line if line.isascii() and line.isalpha() else _residues(line, number, source))
    source.names = names
    source.lose("only the residues were kept, in upper case")
    return [*records, "".join(pending).upper()] if names else []


def _residues(line: str, number: int, source: Source) -> str:
    if wrong := NOT_RESIDUE.search(line):
        source.refuse(f"{wrong[0]!r} is not a residue: mend the line, or pass --format text", number)
    return LAYOUT.sub("", line)
