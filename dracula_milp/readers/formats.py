"""Read one input: find its format from its name and its content, and hand it to that format's reader."""

import os
from collections.abc import Sequence

from dracula_milp.core.tokens import Document
from dracula_milp.readers.binary import SAMPLE
from dracula_milp.readers.delimited import looks_like_table, table_documents
from dracula_milp.readers.encodings import decode_text
from dracula_milp.readers.fasta import fasta_documents, looks_like_fasta
from dracula_milp.readers.json_lines import json_documents, looks_like_json_lines
from dracula_milp.readers.plain_text import byte_documents, text_documents
from dracula_milp.readers.source import ReadOptions, Source
from dracula_milp.readers.streams import Allowance, packing_named, packing_of, read_bytes, unpacked

ENDINGS = {
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "jsonl": (".jsonl", ".ndjson", ".json"),
    "fasta": (".fasta", ".fa", ".faa", ".fna", ".ffn", ".frn", ".fas", ".fsa"),
}
TEXT_ENDINGS = (".txt", ".text", ".md")
DOS_END_MARK = "\x1a"


def read_documents(path: str, request: ReadOptions, allowance: Allowance, source: Source) -> Sequence[Document]:
    data = read_bytes(path, allowance)
    packing, is_bytes = packing_of(data), request.tokens == "byte"
    if is_bytes and request.docs == "file" and request.format is None:  # any file, byte for byte
        if packing:
            source.note(f"its {packing.name} bytes are taken as they are; pass --format text to decompress them first")
        return [data]
    source.lose("the input was decompressed", packing)
    data, ending = unpacked(data, source.label, allowance), _ending(path)
    named = request.format or next((name for name, endings in ENDINGS.items() if ending in endings), None)
    if is_bytes:
        source.format = named or _sniff(_preview(data), ending, request, source)
        if source.format == "text":
            return byte_documents(data, request.docs, source)
    text = decode_text(data, request.encoding, source)
    del data
    if not is_bytes:
        source.format = named or _sniff(text, ending, request, source)
    if source.format == "text":
        return text_documents(text, request.docs, request.tokens or "word", source)
    return _records(text.rstrip(DOS_END_MARK), request, source)


def _records(text: str, request: ReadOptions, source: Source) -> Sequence[Document]:
    if request.docs != "line":
        source.refuse(
            f"--docs {request.docs} is for plain text, and {source.format} has a document per record: "
            "leave it out, or pass --format text"
        )
    if source.format == "fasta":
        return fasta_documents(text, source)
    if text.lstrip().startswith("```"):
        source.refuse("it starts with a Markdown code fence: remove the ``` lines")
    if source.format == "jsonl":
        return json_documents(text, request.column, source)
    return table_documents(text, request.column, source)


def _ending(path: str) -> str:
    name = os.path.splitext(path)[0] if packing_named(path) else path
    return os.path.splitext(name)[1].lower()


def _preview(data: bytes) -> str:
    """Enough of raw bytes, as text, to tell their format."""
    return data[:SAMPLE].decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")


def _sniff(text: str, ending: str, request: ReadOptions, source: Source) -> str:
    if request.docs != "line":
        return "text"
    sample = text[:SAMPLE].rstrip(DOS_END_MARK)
    lines = sample.split("\n")
    if looks_like_json_lines(lines):
        found = "jsonl"
    elif request.column is not None:
        return "tsv" if "\t" in sample else "csv"
    elif looks_like_fasta(lines):
        found = "fasta"
    elif looks_like_table(sample, None, needs_known_name=ending in TEXT_ENDINGS):
        found = "tsv" if "\t" in sample.lstrip("\n").partition("\n")[0] else "csv"
    else:
        return "text"
    if ending in TEXT_ENDINGS or found in ("csv", "tsv"):
        source.note(f"read as {found}, judging by its content; pass --format text if that is wrong")
    return found
