"""What the guesses and the readers share: one input on its way to documents."""

import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from io import StringIO
from itertools import accumulate
from typing import NoReturn

from dracula_milp.core.description import Description
from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import n_tokens

CHUNK = 1 << 16
SAMPLE = 1 << 16  # bytes or characters that a guess looks at
SAMPLE_RECORDS = 200
MOST_TITLE_ROWS = 30
DOS_END_MARK = "\x1a"


class NotTextError(InputError):
    """The file is binary."""


@dataclass
class Source:
    """One input, and what reading it has brought to light."""

    label: str
    file: str = ""  # its short name
    description: Description = field(default_factory=Description)
    guessed_encoding: str | None = None
    guessed_format: str | None = None  # from the content
    names: list[str] | None = None  # of its documents, where the format has names
    notes: list[str] = field(default_factory=list)  # to be raised as warnings
    losses: list[str] = field(default_factory=list)  # why decoding will not give the file's bytes
    tokens: str = "word"
    first_lines: "array[int]" = field(default_factory=lambda: array("i"))  # of its documents; 0 if unknown
    break_documents: "array[int]" = field(default_factory=lambda: array("i"))  # for each line end inside a document
    break_offsets: "array[int]" = field(default_factory=lambda: array("q"))  # the tokens before it there

    def place(self, line: int, above: Sequence[str] | Sequence[bytes] = ()) -> None:
        """The next document starts on ``line``. ``above`` has what it took from each of its lines but the last."""
        if above:
            self.break_documents.extend([len(self.first_lines)] * len(above))
            self.break_offsets.extend(accumulate(n_tokens(part, self.tokens) for part in above))
        self.first_lines.append(line)

    def note(self, message: str) -> None:
        self.notes.append(f"{self.label}: {message}")

    def skip_title(self, lines: list[str], below: str, remedy: str = "") -> None:
        if lines:
            first = f"{lines[0]!r:.50}"
            self.note(f"{len(lines):,} line(s) above the {below} are skipped, starting with {first}{remedy}")

    def lose(self, reason: str, happened: object = True) -> None:
        if happened:
            self.losses.append(reason)

    def refuse(self, cause: str, line: int | None = None, error: type[InputError] = InputError) -> NoReturn:
        where = self.label if line is None else f"{self.label}, line {line}"
        guess = f" (its encoding was guessed as {self.guessed_encoding})" if self.guessed_encoding else ""
        if self.guessed_format and "--format" not in cause:
            guess += f" (it was taken for {self.guessed_format} by its content: pass --format if that is wrong)"
        raise error(f"{where}: {cause}{guess}") from None


def folded(name: str) -> str:
    """A column's or key's name, as names are compared."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def line_at(text: str, position: int) -> int:
    """The number of the line that holds this position."""
    ends = text.count("\n", 0, position) + text.count("\r", 0, position) - text.count("\r\n", 0, position)
    return ends + 1


def lines_of(text: str) -> Iterator[str]:
    """Each line with its LF, without a second copy of the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + CHUNK) + 1 or len(text)
        yield from StringIO(text[start:end])
        start = end
