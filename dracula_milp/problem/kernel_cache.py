"""A kernel's machine code on disk, where a damaged file or a full disk costs a compilation and nothing more.

numba chooses the folder and turns the code into plain data, but its own files are not used. They have no checksum,
and their shared index can name the code of another signature or processor when two processes write at once.
"""

import hashlib
import os
import pickle
import tempfile
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

ROOM = 1 << 20  # bytes: more than the largest kernel takes
CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelFiles:
    """A file for each signature of one kernel on one processor: a checksum, and then a pickle."""

    def __init__(self, folder: Path, stem: str) -> None:
        self.folder, self._stem = folder, stem
        self._intact: set[tuple[Path, int, int]] = set()  # with the size and time at which each was checked
        self.failure: str | None = None  # why a file could not be written or removed

    def load(self, key: Any) -> Any:
        content = self._checked(self._path(key))
        return None if content is None else pickle.loads(content)

    def save(self, key: Any, data: Any) -> None:
        content, draft = dumps(data), self.folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._paths():
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                self.failure = _cause(error)

    def are_ready(self) -> bool:
        """Whether there is code, all of it intact. If some is damaged all goes, so that the answer stays the same."""
        paths = self._paths()
        if all(map(self._is_intact, paths)):
            return bool(paths)
        self.flush()
        return False

    def _path(self, key: Any) -> Path:
        return self.folder / f"{self._stem}-{_short_digest(key)}.nbc"

    def _paths(self) -> list[Path]:
        try:
            return [self.folder / name for name in os.listdir(self.folder) if name.startswith(self._stem)]
        except OSError:
            return []

    def _is_intact(self, path: Path) -> bool:
        try:
            status = path.stat()
        except OSError:
            return False
        if (version := (path, status.st_size, status.st_mtime_ns)) not in self._intact and self._checked(path):
            self._intact.add(version)
        return version in self._intact

    @staticmethod
    def _checked(path: Path) -> bytes | None:
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        return content if hashlib.sha256(content).digest() == checksum else None


class KernelCache(FunctionCache):
    """What a numba dispatcher asks for code before it compiles. Raises RuntimeError if no folder can be written to."""

    def __init__(self, function: Callable[..., Any], processor: object) -> None:
        super().__init__(function)
        stem = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}-{_short_digest(processor)}"
        self._cache_file = self.files = KernelFiles(Path(self.cache_path), stem)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except MemoryError:
            raise
        except Exception:  # unpickling can raise anything; the new code then replaces the file
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            self.files.failure = _cause(error)

    @property
    def obstacle(self) -> str | None:
        """Why new code cannot be kept, if it cannot."""
        cause = self.files.failure or _lack_of_room(self.files.folder)
        return cause and f"compiled code cannot be kept in {self.files.folder} ({cause})"


@cache
def _lack_of_room(folder: Path) -> str | None:
    """numba only tries an empty file, for which a full disk has room."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(ROOM))
    except OSError as error:
        return _cause(error)
    return None


def _cause(error: OSError) -> str:
    return error.strerror or type(error).__name__


def _short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
