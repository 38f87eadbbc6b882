"""Read one input, and hand it to the reader of its format."""

from collections.abc import Sequence

from dracula_milp.core.input_formats import JSON_FORMATS, TABLE_FORMATS
from dracula_milp.core.tokens import Document
from dracula_milp.readers.binary import SAMPLE
from dracula_milp.readers.biopython import biopython_documents
from dracula_milp.readers.delimited import table_documents
from dracula_milp.readers.encodings import decode_text
from dracula_milp.readers.fasta import fasta_documents
from dracula_milp.readers.fastq import fastq_documents
from dracula_milp.readers.guess import DOS_END_MARK, guess_format
from dracula_milp.readers.json_records import json_documents
from dracula_milp.readers.plain_text import byte_documents, text_documents
from dracula_milp.readers.source import ReadOptions, Source
from dracula_milp.readers.streams import Allowance, packing_of, read_bytes, unpacked

SEQUENCE_READERS = {"fasta": fasta_documents, "fastq": fastq_documents}


def read_documents(path: str, request: ReadOptions, allowance: Allowance, source: Source) -> Sequence[Document]:
    data = read_bytes(path, allowance)
    packing, is_bytes = packing_of(data), request.tokens == "byte"
    source.tokens = request.tokens or "word"
    if is_bytes and request.docs == "file" and request.format is None:  # any file, byte for byte
        if packing:
            source.note(f"its {packing.name} bytes are taken as they are; pass --format text to decompress them first")
        return byte_documents(data, "file", source)
    source.lose("the input was decompressed", packing)
    data = unpacked(data, source.label, allowance)
    if is_bytes:
        source.format = request.format or guess_format(_preview(data), path, request, source)
        if source.format == "text":
            return byte_documents(data, request.docs, source)
    text = decode_text(data, request.encoding, source)
    del data
    if not is_bytes:
        source.format = request.format or guess_format(text, path, request, source)
    if source.format == "text":
        return text_documents(text, request.docs, request.tokens or "word", source)
    return _records(text.rstrip(DOS_END_MARK), request, source)


def _records(text: str, request: ReadOptions, source: Source) -> Sequence[Document]:
    if request.docs != "line":
        source.refuse(
            f"--docs {request.docs} is for plain text, and {source.format} has a document per record: "
            "leave it out, or pass --format text"
        )
    if source.format not in TABLE_FORMATS + JSON_FORMATS:
        source.tokens = request.tokens or "char"
        return SEQUENCE_READERS.get(source.format, biopython_documents)(text, source)
    if text.lstrip().startswith("```"):
        source.refuse("it starts with a Markdown code fence: remove the ``` lines")
    if source.format in JSON_FORMATS:
        return json_documents(text, request.column, source)
    return table_documents(text, request.column, source)


def _preview(data: bytes) -> str:
    """Enough of raw bytes, as text, to tell their format."""
    return data[: 4 * SAMPLE + 8].decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")
