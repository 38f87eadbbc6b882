"""The files that the user's paths and patterns stand for."""

import os
from collections.abc import Callable, Iterable, Iterator
from fnmatch import fnmatchcase
from typing import Any, NamedTuple, TypeVar

from dracula_milp.core.errors import InputError, warn
from dracula_milp.readers.decoding import is_wide
from dracula_milp.readers.guessing.binary import REMEDY
from dracula_milp.readers.guessing.encodings import wide_encoding
from dracula_milp.readers.paths import STANDARD_STREAM, PathLike, files_under, path_text
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.source import SAMPLE, NotTextError, Source
from dracula_milp.readers.streams import opened, unpacking

Patterns = str | Iterable[str] | None
Content = TypeVar("Content")
MOST_LISTED = 5


class InputFile(NamedTuple):
    path: str
    name: str  # short, unless that would make two alike
    is_in_folder: bool = False


def list_files(
    paths: PathLike | Iterable[PathLike], include: Patterns = None, exclude: Patterns = None
) -> list[InputFile]:
    """All must exist before any is read."""
    wanted, unwanted = _patterns("include", include), _patterns("exclude", exclude)
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes) and not hasattr(paths, "read")
    given = [path_text(path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    if not given:
        raise InputError("no input was given")
    if given.count(STANDARD_STREAM) > 1:
        raise InputError("standard input (-) can be read only once")
    files = [file for path in given for file in _files_at(path, wanted, unwanted)]
    if not files:
        raise InputError("the corpus is empty: --include and --exclude leave no file")
    if len({file.name for file in files}) < len(files):
        return [file._replace(name=file.path) for file in files]
    return files


def skipping_binary(
    files: Iterable[InputFile], request: ReadOptions, read: Callable[[InputFile], Content]
) -> Iterator[Content]:
    """What ``read`` gives for each file. A binary one is skipped if it is in a folder, and refused if it was named."""
    skipped, has_text = [], False
    for file in files:
        try:
            if file.is_in_folder and (request.tokens, request.docs) != ("byte", "file"):
                _refuse_binary_start(file.path, request.encoding)
            content = read(file)
        except NotTextError:
            if not file.is_in_folder:
                raise
            skipped.append(file.path)
        else:
            has_text = True
            yield content
    if skipped:
        listing = ", ".join(skipped[:MOST_LISTED]) + ", ..." * (len(skipped) > MOST_LISTED)
        message = f"{len(skipped):,} binary file(s) are skipped: {listing}"
        if not has_text:
            raise InputError(f"the corpus is empty, since {message}; {REMEDY}")
        warn(message)


def _refuse_binary_start(path: str, encoding: str | None) -> None:
    """So that a large archive is neither read nor counted against the limit."""
    with opened(path) as raw, unpacking(raw, raw.peek(), path) as content:
        head = content.read(SAMPLE)
    if head.strip(b"\0") and not is_wide(encoding):  # a rotated log can start with any number of NULs
        wide_encoding(head, ReadOptions(), Source(path))


def _patterns(name: str, given: Patterns) -> list[str]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    patterns: list[Any] = [] if given is None else [*given] if is_several else [given]
    if not all(isinstance(pattern, str) and pattern for pattern in patterns):
        raise InputError(f"--{name} takes patterns such as '*.log', not {given!r:.40}")
    return [pattern.replace(os.sep, "/").removeprefix("./").rstrip("/") for pattern in patterns]


def _matches(path: str, name: str, patterns: list[str]) -> bool:
    """A pattern may match the whole path, or any run of the parts of the name."""
    whole = path.replace(os.sep, "/").removeprefix("./")
    return any(fnmatchcase(whole, p) or fnmatchcase(f"/{name}/", f"*/{p}/*") for p in patterns)


def _files_at(path: str, wanted: list[str], unwanted: list[str]) -> list[InputFile]:
    if path == STANDARD_STREAM:
        return [InputFile(path, "stdin")]
    try:
        os.stat(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    is_folder = os.path.isdir(path)

    def name_of(file: str) -> str:
        return os.path.relpath(file, path).replace(os.sep, "/") if is_folder else os.path.basename(file)

    def is_unwanted(file: str) -> bool:
        return bool(unwanted) and _matches(file, name_of(file), unwanted)

    found = list(files_under(path, is_unwanted)) if is_folder else [path] * (not is_unwanted(path))
    if not found and not unwanted:
        raise InputError(f"the corpus is empty: the folder {path} holds no file, or only hidden ones")
    files = [InputFile(file, name_of(file), is_folder) for file in found]
    return [file for file in files if not wanted or _matches(file.path, file.name, wanted)]
