"""Guess a file's format from its name and its content."""

import os
import re

from dracula_milp.core.input_formats import JSON_FORMATS
from dracula_milp.readers.biopython import KINDS
from dracula_milp.readers.guessing.evidence import (
    Fit,
    Sample,
    for_fasta,
    for_fastq,
    for_json,
    is_json_log,
    is_of_kind,
    is_table,
    near_miss,
)
from dracula_milp.readers.packings import packing_named
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import DOS_END_MARK, SAMPLE, Source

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


def guess_format(text: str, path: str, request: ReadOptions, source: Source) -> str:
    """The first that applies: sure content, the ending, a flag for tables, likely content, and plain text."""
    ending = os.path.splitext(os.path.splitext(path)[0] if packing_named(path) else path)[1].lower()
    named = next((name for name, endings in ENDINGS.items() if ending in endings), None)
    if request.docs != "line":
        return named or "text"
    sample = Sample(text[:SAMPLE].rstrip(DOS_END_MARK), len(text) > SAMPLE)
    json_format = named if named in JSON_FORMATS else "json"
    fits = {json_format: for_json(sample), "fastq": for_fastq(sample), "fasta": for_fasta(sample)}
    if fits[json_format] != Fit.SURE and is_json_log(text, is_expected=request.column is not None):
        fits[json_format] = Fit.LIKELY
    sure = [name for name, kind in KINDS.items() if is_of_kind(sample, kind)]
    sure = sure or [name for name in fits if fits[name] == Fit.SURE]
    if named in sure or (named and not sure):
        return named
    if not sure and (request.table_flags or (request.column is not None and fits["json"] == Fit.NO)):
        return "tsv" if request.separator == "\t" or (request.separator is None and "\t" in sample.text) else "csv"
    found = next(iter(sure or [name for name in fits if fits[name] == Fit.LIKELY]), None)
    if found is None and is_table(sample, needs_known_name=ending in TEXT_ENDINGS):
        found = "tsv" if re.match(r"\n*.*\t", sample.text) else "csv"
    if found is None:
        doubts = {name: f"it does not start as {name} does" for name, ends in WEAK_ENDINGS.items() if ending in ends}
        for name, doubt in (doubts | near_miss(sample)).items():
            source.note(f"read as plain text, since {doubt}; pass --format {name} to see the fault")
        return "text"
    source.guessed_format = found
    if named or ending in TEXT_ENDINGS or not sure:
        source.note(f"read as {found}, judging by its content; pass --format {named or 'text'} if that is wrong")
    return found
