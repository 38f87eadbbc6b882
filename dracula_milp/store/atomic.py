"""Write a file so that a failure at any moment leaves the old one whole."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import BinaryIO

from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.destinations import STDOUT, check_writable, descriptor_of, is_stream, temporary_beside

LOCK_SECONDS = 60.0


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the place of ``path`` once the block has ended without an error.

    A symbolic link is followed. A pipe, a device or - (standard output) is written directly.
    """
    name = path_text(path)
    check_writable(name)
    try:
        with _open_stream(name) if is_stream(name) else _replace(os.path.realpath(name)) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror or error}") from error


@contextmanager
def turn_at(path: str) -> Iterator[None]:
    """Keep other writers out between reading a file and replacing it.

    The lock is a file beside it, which works on shared drives too, and goes when its holder does.
    """
    from filelock import SoftFileLock, Timeout

    folder, name = os.path.split(os.path.realpath(path))
    lock = SoftFileLock(os.path.join(folder, f".{name[:40]}.lock"), timeout=LOCK_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"cannot write {path}: another run has held it for {LOCK_SECONDS:g} s; "
            f"if none is running, delete {lock.lock_file}"
        ) from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    try:
        yield
    finally:
        lock.release()


def _open_stream(path: str) -> AbstractContextManager[BinaryIO]:
    descriptor = descriptor_of(path)
    if descriptor is None:
        return open(path, "wb")
    if sys.stdout is not None:
        sys.stdout.flush()
    if descriptor == STDOUT and hasattr(sys.stdout, "buffer") and sys.stdout is not sys.__stdout__:
        return nullcontext(sys.stdout.buffer)  # the caller has redirected it within Python
    # Opening /dev/stdout anew would empty a file that the shell is appending to.
    return open(descriptor, "wb", closefd=False)


@contextmanager
def _replace(target: str) -> Iterator[BinaryIO]:
    temporary = temporary_beside(target)
    try:
        with open(temporary, "xb") as file:
            with suppress(OSError):  # there may be no old file, or no modes on this file system
                shutil.copymode(target, temporary)
            yield file
        with open(temporary, "rb+") as written:
            os.fsync(written.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)
