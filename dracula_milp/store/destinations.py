"""Check where output will go, before any work is done."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import STANDARD_STREAM, PathLike, files_under, path_text

STDOUT = 1


def descriptor_of(path: str) -> int | None:
    """The open file that a path such as /dev/stdout stands for."""
    if path == STANDARD_STREAM:
        return STDOUT
    if match := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", os.path.abspath(path)):
        return int(match[1])
    for descriptor in (STDOUT, 2):
        with suppress(OSError):
            if os.path.islink(path) and os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def is_stream(path: str) -> bool:
    """Whether this is a pipe, a device or an open file, which can be written once but not replaced."""
    return descriptor_of(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def check_writable(path: str) -> None:
    if cause := _obstacle(path):
        raise InputError(f"cannot write {path}: {cause}")


def check_destinations(outputs: Iterable[PathLike], inputs: Sequence[PathLike]) -> None:
    taken: set[str] = set()
    for path in map(path_text, outputs):
        check_writable(path)
        if is_stream(path):
            continue
        if os.path.exists(path) and any(_reads(path_text(source), path) for source in inputs):
            raise InputError(f"cannot write {path}: it is also an input")
        if os.path.realpath(path) in taken:
            raise InputError(f"cannot write {path}: it is named for two outputs")
        taken.add(os.path.realpath(path))
        _try_creating(path)


def temporary_beside(target: str) -> str:
    folder, name = os.path.split(target)
    return os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.tmp")


def _obstacle(path: str) -> str | None:
    try:
        if (descriptor := descriptor_of(path)) is not None:
            os.fstat(descriptor)
            return None
        if os.path.isdir(path) or path.endswith(os.sep):
            return "it is a folder"
        os.stat(path)
    except FileNotFoundError:
        return None if os.path.isdir(os.path.dirname(os.path.realpath(path))) else "its folder does not exist"
    except OSError as error:
        return error.strerror
    return None if os.access(path, os.W_OK) else "it is read-only"


def _try_creating(path: str) -> None:
    """Permissions do not tell the whole story on read-only and network file systems."""
    probe = temporary_beside(os.path.realpath(path))
    try:
        open(probe, "xb").close()
    except OSError as error:
        raise InputError(f"cannot write {path}: no file can be made in its folder ({error.strerror})") from None
    finally:
        with suppress(OSError):
            os.unlink(probe)


def _reads(source: str, path: str) -> bool:
    with suppress(OSError):
        if source == STANDARD_STREAM:
            return os.path.samestat(os.fstat(0), os.stat(path))
        return any(os.path.samefile(file, path) for file in files_under(source))
    return False
