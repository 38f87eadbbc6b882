"""FASTA: a document per record, named by its id."""

import re

from dracula_milp.readers.source import MOST_TITLE_ROWS, Source, lines_of

COMMENTS = (";", "#")
NOT_RESIDUE = re.compile(r"[^A-Za-z*.?~\-\s0-9]")
LAYOUT = re.compile(r"[\s0-9]+")  # some tools print residues in blocks, after their position
# Residues may stand in blocks of ten, or in codons, and before or after their position.
SEQUENCE_LINE = re.compile(
    r"(\d++\s++)?(([A-Za-z*.~?-]{10}\s+)*+[A-Za-z*.~?-]+|[A-Z*.~?\s-]+?|[acgtun\s-]+?)(?<!\s)(\s+\d+)?"
)
NUCLEOTIDES = re.compile(r"[ACGTUNacgtun*.~-]+")
LONGEST_WORD = 24  # letters
NO_HEADER = "FASTA must start with a '>' header: pass --format text for plain sequences"


def is_surely_residues(line: str) -> bool:
    """Whether a line could not be a word of prose."""
    letters = re.sub(r"[*.~-]", "", line)
    return letters.isascii() and letters.isalpha() and bool(len(letters) > LONGEST_WORD or NUCLEOTIDES.fullmatch(line))


def record_name(header: str, number: int) -> str:
    """NCBI joins the headers of equal sequences with Ctrl-A."""
    return next(iter(header[1:].replace("\x01", " ").split(None, 1)), f"record {number}")


def fasta_documents(text: str, source: Source) -> list[str]:
    records: list[str] = []
    names: list[str] = []
    pending: list[str] = []
    title: list[str] = []
    has_odd_line = False
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if line.startswith(">"):
            if names:
                records.append(joined_residues(pending, number - len(pending), source).upper())
            pending = [""]
            names.append(record_name(line, len(names) + 1))
        elif line and not line.startswith(COMMENTS):
            if names:
                pending.append(residues_of(line, number, source))
                if not has_odd_line and pending[-1] != line and not SEQUENCE_LINE.fullmatch(line):
                    has_odd_line = True
                    source.note(f"line {number}, {line!r:.40}, is not laid out as residues are, but is read as such")
            elif len(title) < MOST_TITLE_ROWS and not is_surely_residues(line):
                title.append(line)
            else:
                source.refuse(NO_HEADER, number)
        else:
            pending.append("")
    if title and not names:
        source.refuse(NO_HEADER, 1)
    source.skip_title(title, "first record")
    source.names = names
    source.lose("only the residues were kept, in upper case")
    return [*records, joined_residues(pending, number + 1 - len(pending), source).upper()] if names else []


def joined_residues(lines: list[str], first: int, source: Source) -> str:
    source.place(first, lines[:-1])
    return "".join(lines)


def residues_of(line: str, number: int, source: Source) -> str:
    if line.isascii() and line.isalpha():
        return line
    if wrong := NOT_RESIDUE.search(line):
        source.refuse(f"{wrong[0]!r} is not a residue: mend the line, or pass --format text", number)
    return LAYOUT.sub("", line)
