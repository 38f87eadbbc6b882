"""The package's errors and warnings. Every message is one line that names the cause."""

import errno
import traceback
import warnings
from importlib import import_module
from types import ModuleType

# How a want of memory or threads reads where it is not raised as a MemoryError.
_EXHAUSTED = (
    "can't start new thread",
    "can't create new thread",
    "can't allocate lock",
    "failed to map segment",
    "cannot allocate memory",
    "resource temporarily unavailable",
    "bad_alloc",
)


class DraculaError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(DraculaError, ValueError):
    """Bad input or options, or a job past a size limit. The command exits with 2."""


class MissingExtraError(InputError, ImportError):
    """An optional dependency is not installed."""


class SolverError(DraculaError, RuntimeError):
    """A solver could not do the job. The command exits with 1."""


class NoSolutionError(SolverError):
    """``solve_model`` found no solution. ``reason`` is "infeasible", "time_limit", or "limit" for any other."""

    def __init__(self, message: str, reason: str = "limit") -> None:
        super().__init__(message)
        self.reason = reason


class VerificationError(DraculaError, ValueError):
    """A compression, a certificate or a saved file is not what it claims. The command exits with 1."""


class InternalError(DraculaError, RuntimeError):
    """A fault in this package's own code. ``traceback`` says where it arose, even in another process."""

    traceback = ""

    @classmethod
    def of(cls, error: BaseException) -> "InternalError":
        internal = cls(f"an error in dracula-milp ({one_line(f'{type(error).__name__}: {error}')})")
        internal.traceback = "".join(traceback.format_exception(error)).rstrip()
        internal.add_note(internal.traceback)
        return internal


class DraculaWarning(UserWarning):
    """Something the user should know about a result that is still valid."""


class InternalErrorWarning(DraculaWarning):
    """A stage of a solve met an InternalError. The result is the best that was found without that stage."""


def warn(message: str, category: type[DraculaWarning] = DraculaWarning) -> None:
    warnings.warn(message, category, stacklevel=3)


def is_exhaustion(error: BaseException) -> bool:
    """Whether the machine ran out of memory or threads, which is no fault in any code."""
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno in (errno.ENOMEM, errno.EAGAIN)):
        return True
    if isinstance(error, DraculaError) or not isinstance(error, RuntimeError | ImportError | OSError):
        return False
    return any(words in str(error).lower() for words in _EXHAUSTED)


def one_line(cause: object) -> str:
    """Another program's error or output, made short and safe to print."""
    text = " ".join(str(cause).split())[:400]
    if not text and isinstance(cause, BaseException):
        return type(cause).__name__
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def install_command(extra: str) -> str:
    return f'run pip install ".[{extra}]" in the dracula-milp source folder'


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(f"{purpose} needs {package}: {install_command(extra)}") from error
