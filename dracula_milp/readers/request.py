"""What the user says about how to read the files."""

from dataclasses import dataclass, replace

from dracula_milp.core.checks import check_choice, check_whole, flag
from dracula_milp.core.errors import InputError
from dracula_milp.core.input_formats import SEQUENCE_FORMATS
from dracula_milp.readers.decoding import encoding_named

TABLE_OPTIONS = ("separator", "quote", "escape", "skip_lines", "header")
NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of ``read_corpus`` that say how to read a file. None leaves it to a guess."""

    tokens: str | None = None
    docs: str = "line"
    format: str | None = None
    column: str | None = None
    encoding: str | None = None
    separator: str | None = None
    quote: str | None = None
    escape: str | None = None
    skip_lines: int | None = None
    header: bool | None = None

    @property
    def table_flags(self) -> list[str]:
        """The flags given that only a table can obey. Any file obeys --no-header."""
        values = {name: getattr(self, name) for name in TABLE_OPTIONS}
        return [flag(name) for name, value in values.items() if value is not None and value is not False]

    def checked(self) -> "ReadOptions":
        """``docs="word"`` becomes "line", since words are cut from lines or records once these are read."""
        check_choice("docs", self.docs)
        for name in ("tokens", "format", "quote", "escape"):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name))
        if self.skip_lines is not None:
            check_whole("skip_lines", self.skip_lines, 0)
        if not isinstance(self.header, bool | None):
            raise InputError(f"header (--header, --no-header) must be True, False or None, not {self.header!r:.40}")
        if self.format in ("text", *SEQUENCE_FORMATS) or self.docs in ("paragraph", "file"):
            if self.column is not None:
                raise InputError("--column is for CSV, TSV and JSON, which have a document per record")
            if self.table_flags:
                raise InputError(f"{self.table_flags[0]} is for CSV and TSV, which have a document per record")
        request = replace(self, tokens=self.tokens or "char", docs="line") if self.docs == "word" else self
        return replace(
            request,
            column=None if self.column is None else str(self.column),
            encoding=None if self.encoding is None else encoding_named(self.encoding),
            separator=None if self.separator is None else _separator_named(self.separator),
        )


def _separator_named(name: object) -> str:
    separator = NAMED_SEPARATORS.get(name, name) if isinstance(name, str) else ""
    if not separator or separator[0] in "\"'\\\r\n\0" or separator[1:] not in ("", " ") or separator == "  ":
        raise InputError(f"--separator must be tab, space, or one character but a quote or backslash, not {name!r:.40}")
    return separator
