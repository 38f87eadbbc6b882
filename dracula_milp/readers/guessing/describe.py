"""The one guessing step: from a file's bytes and the user's flags to a description."""

from dracula_milp.core.description import Description
from dracula_milp.core.input_formats import JSON_FORMATS, TABLE_FORMATS
from dracula_milp.readers.decoding import MIXED, decode_text, is_wide
from dracula_milp.readers.guessing.encodings import narrow_encoding, wide_encoding
from dracula_milp.readers.guessing.formats import guess_format
from dracula_milp.readers.guessing.json_files import describe_json
from dracula_milp.readers.guessing.tables import describe_table
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import DOS_END_MARK, Source

PREVIEW = 1 << 20  # bytes that tell the format of a file that may stay undecoded


def describe(data: bytes, path: str, request: ReadOptions, source: Source) -> Description:
    """What the request says is taken as it stands. Each doubtful guess leaves a note in ``source``."""
    is_bytes, format = request.tokens == "byte", request.format
    if is_bytes and (request.docs, format) == ("file", "text"):
        return Description()
    quiet = Source(source.label)  # the reader decodes again, and says what it finds
    encoding = wide_encoding(data, request, source)
    if is_bytes and encoding is None:
        format = format or guess_format(decode_text(data[:PREVIEW], MIXED, quiet), path, request, source)
        if format == "text":
            return Description()
    encoding = encoding or narrow_encoding(data, request.encoding, source)
    if format != "text":
        text = decode_text(data, encoding, quiet).rstrip(DOS_END_MARK)
        format = format or guess_format(text, path, request, source)
    found = Description(format, encoding)
    if format == "text":
        if is_bytes and is_wide(encoding):
            source.note(f"it is in {encoding.upper()}, so the bytes are those of its text in UTF-8")
        return found
    if request.docs != "line":
        source.refuse(
            f"--docs {request.docs} is for plain text, and {format} has a document per record: "
            "leave it out, or pass --format text"
        )
    if format in TABLE_FORMATS + JSON_FORMATS and text.lstrip().startswith("```"):
        source.refuse("it starts with a Markdown code fence: remove the ``` lines")
    if format in TABLE_FORMATS:
        return describe_table(text, found, request, source)
    return describe_json(text, found, request, source) if format in JSON_FORMATS else found
