"""Find an input's format: the one with the weightiest evidence, from the file's name or from its content."""

import os

from dracula_milp.core.input_formats import JSON_FORMATS, TABLE_FORMATS
from dracula_milp.readers.binary import SAMPLE
from dracula_milp.readers.biopython import KINDS
from dracula_milp.readers.evidence import (
    Sample,
    Weight,
    fasta_doubt,
    for_fasta,
    for_fastq,
    for_json,
    for_kind,
    for_table,
    json_doubt,
)
from dracula_milp.readers.source import ReadOptions, Source
from dracula_milp.readers.streams import packing_named

ENDINGS = {
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "jsonl": (".jsonl", ".ndjson"),
    "json": (".json",),
    "fasta": (".fasta", ".fa", ".faa", ".fna", ".ffn", ".frn", ".fas", ".fsa"),
    "fastq": (".fastq", ".fq"),
}
# These have other uses too, and their formats are plain from the content, so they only raise a doubt.
WEAK_ENDINGS = {
    "genbank": (".gb", ".gbk", ".gbff", ".genbank"),
    "embl": (".embl",),
    "pir": (".pir",),
    "clustal": (".aln", ".clustal"),
    "stockholm": (".sto", ".stk", ".stockholm"),
}
TEXT_ENDINGS = (".txt", ".text", ".md")
DOS_END_MARK = "\x1a"


def guess_format(text: str, path: str, request: ReadOptions, source: Source) -> str:
    ending = os.path.splitext(os.path.splitext(path)[0] if packing_named(path) else path)[1].lower()
    named = next((name for name, endings in ENDINGS.items() if ending in endings), None)
    if request.docs != "line":
        return named or "text"
    sample = Sample(text[:SAMPLE].rstrip(DOS_END_MARK), len(text) > SAMPLE)
    weights = _weigh(sample, named, ending, request.column)
    found = max(weights, key=lambda name: (weights[name], name == named))
    if not weights[found]:
        _note_doubts(sample, ending, source)
        return "text"
    source.is_format_guessed = found != named and not (found in TABLE_FORMATS and request.column is not None)
    if source.is_format_guessed and (named or ending in TEXT_ENDINGS or weights[found] == Weight.LIKELY):
        source.note(f"read as {found}, judging by its content; pass --format {named or 'text'} if that is wrong")
    return found


def _weigh(sample: Sample, named: str | None, ending: str, column: str | None) -> dict[str, Weight]:
    weights = {name: for_kind(sample, kind) for name, kind in KINDS.items()}
    weights[named if named in JSON_FORMATS else "json"] = for_json(sample)
    weights |= {"fastq": for_fastq(sample), "fasta": for_fasta(sample)}
    if named is not None:
        weights[named] = max(weights.get(named, Weight.NONE), Weight.NAMED)
    elif column is not None:
        if not weights["json"]:
            weights["tsv" if "\t" in sample.text else "csv"] = Weight.NAMED
    else:
        has_tabs = "\t" in sample.text.lstrip("\n").partition("\n")[0]
        weights["tsv" if has_tabs else "csv"] = for_table(sample, needs_known_name=ending in TEXT_ENDINGS)
    return weights


def _note_doubts(sample: Sample, ending: str, source: Source) -> None:
    doubts = {name: f"it does not start as {name} does" for name, endings in WEAK_ENDINGS.items() if ending in endings}
    for name, doubt in (doubts | {"json": json_doubt(sample), "fasta": fasta_doubt(sample)}).items():
        if doubt:
            source.note(f"read as plain text, since {doubt}; pass --format {name} to see the fault")
