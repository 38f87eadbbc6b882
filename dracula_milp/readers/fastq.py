"""FASTQ: a document per read, named by its id."""

from collections.abc import Iterator

from dracula_milp.readers.fasta import COMMENTS, is_surely_residues, joined_residues, record_name, residues_of
from dracula_milp.readers.source import MOST_TITLE_ROWS, Source, lines_of

REMEDY = "mend the file, or pass --format text"


def fastq_documents(text: str, source: Source) -> list[str]:
    documents: list[str] = []
    source.names = []
    for header, residues in reads_of(text, source):
        documents.append(residues.upper())
        source.names.append(record_name(header, len(documents)))
    source.lose("only the residues were kept, in upper case")
    return documents


def reads_of(text: str, source: Source) -> Iterator[tuple[str, str]]:
    """Each read's header and residues."""
    lines = enumerate(map(str.strip, lines_of(text)), 1)
    title: list[str] = []
    has_begun = False
    for number, line in lines:
        if line.startswith("@"):
            has_begun = True
            yield line, _read(lines, number, source)
        elif line and not line.startswith(COMMENTS):
            if has_begun or len(title) == MOST_TITLE_ROWS or line == "+" or is_surely_residues(line):
                source.refuse(f"a FASTQ read must start with an '@' header: {REMEDY}", number)
            title.append(line)
    if title and not has_begun:
        source.refuse(f"a FASTQ read must start with an '@' header: {REMEDY}", 1)
    source.skip_title(title, "first read")


def _read(lines: Iterator[tuple[int, str]], start: int, source: Source) -> str:
    """Lines may be wrapped, and qualities may start with @ or +, so only their count tells where a read ends."""
    parts = []
    for number, line in lines:
        if line.startswith("+"):
            break
        parts.append(residues_of(line, number, source))
    else:
        source.refuse(f"this FASTQ read is cut short before its '+' line: {REMEDY}", start)
    residues, n_qualities = joined_residues(parts, start + 1, source), 0
    while n_qualities < len(residues) and (following := next(lines, None)):
        n_qualities += len(following[1])
    if n_qualities != len(residues):
        source.refuse(f"this FASTQ read is cut short, or has not one quality for each residue: {REMEDY}", start)
    return residues
