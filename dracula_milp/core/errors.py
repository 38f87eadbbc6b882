"""The package's errors and warnings. Every message is one line that names the cause."""

import warnings
from importlib import import_module
from types import ModuleType


class DraculaError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(DraculaError, ValueError):
    """Bad input or options, or a job past a size limit. The command exits with 2."""


class MissingExtraError(InputError, ImportError):
    """An optional dependency is not installed."""


class SolverError(DraculaError, RuntimeError):
    """A solver could not do the job. The command exits with 1."""


class VerificationError(DraculaError, ValueError):
    """A compression, a certificate or a saved file is not what it claims. The command exits with 1."""


class DraculaWarning(UserWarning):
    """Something the user should know about a result that is still valid."""


def warn(message: str) -> None:
    warnings.warn(message, DraculaWarning, stacklevel=3)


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
