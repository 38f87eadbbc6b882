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

# Endings such as .gb and .aln have other uses, and their formats are plain from the content.
ENDINGS = {
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "jsonl": (".jsonl", ".ndjson"),
    "json": (".json",),
    "fasta": (".fasta", ".fa", ".faa", ".fna", ".ffn", ".frn", ".fas", ".fsa"),
    "fastq": (".fastq", ".fq"),
}
TEXT_ENDINGS = (".txt", ".text", ".md")
DOS_END_MARK = "\x1a"


def guess_format(text: str, path: str, request: ReadOptions, source: Source) -> str:
    ending = os.path.splitext(os.path.splitext(path)[0] if packing_named(path) else path)[1].lower()
    named = next((name for name, endings in ENDINGS.items() if ending in endings), None)
    if request.docs != "line":
        return named or "text"
    sample = Sample(text[:SAMPLE].rstrip(DOS_END_MARK), len(text) > SAMPLE)
    weights = {name: for_kind(sample, kind) for name, kind in KINDS.items()}
    weights[named if named in JSON_FORMATS else "json"] = for_json(sample)
    weights |= {"fastq": for_fastq(sample), "fasta": for_fasta(sample)}
    if named is not None:
        weights[named] = max(weights.get(named, Weight.NONE), Weight.NAMED)
    elif request.column is not None:
        if not weights["json"]:
            weights["tsv" if "\t" in sample.text else "csv"] = Weight.NAMED
    else:
        has_tabs = "\t" in sample.text.lstrip("\n").partition("\n")[0]
        weights["tsv" if has_tabs else "csv"] = for_table(sample, needs_known_name=ending in TEXT_ENDINGS)

    found = max(weights, key=lambda name: (weights[name], name == named))
    if not weights[found]:
        for name, doubt in (("json", json_doubt(sample)), ("fasta", fasta_doubt(sample))):
            if doubt:
                source.note(f"read as plain text, since {doubt}; pass --format {name} to see the fault")
        return "text"
    source.is_format_guessed = found != named and not (found in TABLE_FORMATS and request.column is not None)
    if source.is_format_guessed and (named or ending in TEXT_ENDINGS or weights[found] == Weight.LIKELY):
        source.note(f"read as {found}, judging by its content; pass --format {named or 'text'} if that is wrong")
    return found
