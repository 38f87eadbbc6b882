"""What the readers of all formats share: the user's request, and one input on its way to documents."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from io import StringIO
from itertools import accumulate
from typing import NoReturn

from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import n_tokens

CHUNK = 1 << 16
MOST_TITLE_ROWS = 30


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of ``read_corpus`` that say how to read a file. None leaves it to the file."""

    tokens: str | None = None
    docs: str = "line"
    format: str | None = None
    column: str | None = None
    encoding: str | None = None


@dataclass
class Source:
    """One input, and what reading it has brought to light."""

    label: str
    format: str = "text"
    guessed_encoding: str | None = None
    is_format_guessed: bool = False  # from the content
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

    def skip_title(self, lines: list[str], below: str) -> None:
        if lines:
            self.note(f"{len(lines):,} line(s) above the {below} are skipped, starting with {lines[0]!r:.50}")

    def lose(self, reason: str, happened: object = True) -> None:
        if happened:
            self.losses.append(reason)

    def refuse(self, cause: str, line: int | None = None) -> NoReturn:
        where = self.label if line is None else f"{self.label}, line {line}"
        guess = f" (its encoding was guessed as {self.guessed_encoding})" if self.guessed_encoding else ""
        if self.is_format_guessed and "--format" not in cause:
            guess += f" (it was taken for {self.format} by its content: pass --format if that is wrong)"
        raise InputError(f"{where}: {cause}{guess}") from None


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
