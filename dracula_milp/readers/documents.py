"""Read one file: describe it, and hand it to the reader of its format."""

from collections.abc import Sequence

from dracula_milp.core.description import Description
from dracula_milp.core.input_formats import JSON_FORMATS, SEQUENCE_FORMATS, TABLE_FORMATS
from dracula_milp.core.tokens import Document
from dracula_milp.readers.biopython import biopython_documents
from dracula_milp.readers.decoding import decode_text, note_controls
from dracula_milp.readers.delimited import table_documents
from dracula_milp.readers.fasta import fasta_documents
from dracula_milp.readers.fastq import fastq_documents
from dracula_milp.readers.guessing.describe import describe
from dracula_milp.readers.json_records import json_documents
from dracula_milp.readers.packings import packing_of
from dracula_milp.readers.plain_text import byte_documents, text_documents
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import DOS_END_MARK, SAMPLE, Source
from dracula_milp.readers.streams import Allowance, read_bytes, unpacked


def read_documents(path: str, request: ReadOptions, allowance: Allowance, source: Source) -> Sequence[Document]:
    """The description that was used is left in ``source``."""
    try:
        return _documents(path, request, allowance, source)
    except RecursionError:  # JSON that one pass could just decode can be too deep for the next
        source.refuse("the JSON is nested too deeply")


def _documents(path: str, request: ReadOptions, allowance: Allowance, source: Source) -> Sequence[Document]:
    data = read_bytes(path, allowance)
    packing, source.tokens = packing_of(data), request.tokens or "word"
    if (request.tokens, request.docs, request.format) == ("byte", "file", None):  # any file, byte for byte
        if packing:
            source.note(f"its {packing.name} bytes are taken as they are; pass --format text to decompress them first")
        return byte_documents(data, "file", source)
    source.lose("the input was decompressed", packing)
    data = unpacked(data, source.label, allowance)
    source.description = description = describe(data, path, request, source)
    if description.encoding is None:
        if request.docs != "file":
            note_controls(data[:SAMPLE].decode("latin-1"), source)
        return byte_documents(data, request.docs, source)
    text = decode_text(data, description.encoding, source)
    del data
    if description.format in SEQUENCE_FORMATS:
        source.tokens = request.tokens or "char"
    if description.format == "text":
        return text_documents(text, request.docs, source)
    return _records(text.rstrip(DOS_END_MARK), description, source)


def _records(text: str, description: Description, source: Source) -> Sequence[Document]:
    if description.format in TABLE_FORMATS:
        return table_documents(text, description, source)
    if description.format in JSON_FORMATS:
        return json_documents(text, description, source)
    if description.format == "fasta":
        return fasta_documents(text, source)
    if description.format == "fastq":
        return fastq_documents(text, source)
    return biopython_documents(text, description.format, source)
