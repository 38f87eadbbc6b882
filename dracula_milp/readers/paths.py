"""Paths as users give them: files, folders, and - for a standard stream."""

import os
from collections.abc import Callable, Iterator

from dracula_milp.core.errors import InputError

PathLike = str | os.PathLike[str]
STANDARD_STREAM = "-"
SYSTEM_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "__pycache__"}


def path_text(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fsdecode(path):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return os.fsdecode(path)


def is_skipped(name: str) -> bool:
    """Whether reading a folder passes over this file or folder."""
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in SYSTEM_LITTER


def files_under(folder: str, is_unwanted: Callable[[str], bool] = lambda _: False) -> Iterator[str]:
    """The regular files in a folder and below it, in order of path. A linked folder is read once."""
    seen: set[str] = set()
    pending = [folder]
    while pending:
        path = pending.pop()
        if os.path.isfile(path):
            yield path
        elif os.path.isdir(path) and os.path.realpath(path) not in seen:
            seen.add(os.path.realpath(path))
            try:
                names = sorted(os.listdir(path), reverse=True)
            except OSError as error:
                raise InputError(f"cannot read {path}: {error.strerror}") from None
            inside = [os.path.join(path, name) for name in names if not is_skipped(name)]
            pending.extend(entry for entry in inside if not is_unwanted(entry))
