"""The ``dracula-milp`` command: pick a subcommand, and turn whatever goes wrong into one line and a status."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from keyword import iskeyword
from typing import NoReturn

from dracula_milp import __version__
from dracula_milp.cli.signals import SignalGuard
from dracula_milp.cli.terminal import FAILED, INTERRUPTED, PIPE_CLOSED, REFUSED, tell
from dracula_milp.core.errors import DraculaError, DraculaWarning, InputError, InternalErrorWarning

PROGRAM = "dracula-milp"
OBJECTS_PER_COLLECTION = 50_000  # at the default, searches for garbage slow the loading of libraries
COMMANDS = {
    "solve": "find the cheapest dictionary that rebuilds a corpus",
    "gaps": "compare the relaxation, its rounding and the binary optimum",
    "path": "trace the optimum as one cost varies",
    "sweep": "solve a grid of settings",
    "plot": "draw a finished sweep, or the progress of saved results",
    "export": "write the model as an LP or MPS file",
    "import": "read a solver's solution of an exported model back as a result",
    "features": "write the documents' Top or Flat features",
    "verify": "check a saved result, with no solver",
    "decode": "print the documents of a saved result",
    "dictionary": "write a saved grammar or vocabulary for other tools",
    "show": "draw or describe a saved result",
    "repeats": "list the repeats of a saved result, or where they occur",
    "solvers": "list the solvers that are usable, and how to get the rest",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. With no ``argv`` this is the whole program."""
    with SignalGuard() as guard, _warnings_as_lines():
        if argv is None:
            guard.ignore_afterwards()
            gc.set_threshold(OBJECTS_PER_COLLECTION)
        try:
            _prepare_stdout()
            status = _run(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            guard.holding = True
        except (Exception, KeyboardInterrupt) as error:
            guard.holding = True
            # Libraries turn an interrupt into errors of their own, as NumPy does while it is being imported.
            status = _report(KeyboardInterrupt() if guard.signalled and not isinstance(error, DraculaError) else error)
    _drop_unwritable_output()
    if argv is None:
        gc.freeze()  # or Python would search all of numba for garbage as it exits
    return status


def _report(error: BaseException) -> int:
    match error:
        case KeyboardInterrupt():
            tell("interrupted")
            return INTERRUPTED
        case BrokenPipeError():
            return PIPE_CLOSED
        case DraculaError():
            tell(f"error: {error}")
        case MemoryError():
            tell("error: out of memory: use less input, a smaller --max-n or a larger --min-count")
        case OSError(filename=name, strerror=cause):
            tell(f"error: {name}: {cause}" if name else f"error: {cause or error}")
        case _:
            raise error  # a bug, whose traceback is worth having
    return REFUSED if isinstance(error, InputError) else FAILED


def _run(argv: list[str]) -> int:
    try:
        if not argv or argv[0] not in COMMANDS:
            _overview().parse_args(argv[:1])
        command = import_module(f"dracula_milp.cli.{argv[0]}{'_' * iskeyword(argv[0])}")
        description = COMMANDS[argv[0]]
        parser = Parser(f"{PROGRAM} {argv[0]}", description=f"{description[0].upper()}{description[1:]}.")
        parser.allow_abbrev = False  # an abbreviation would break when a later release adds a flag
        command.add_arguments(parser)
        # The intermixed parser lets inputs follow options, but before Python 3.12 it loses a "--".
        args = parser.parse_args(argv[1:]) if "--" in argv else parser.parse_intermixed_args(argv[1:])
    except SystemExit as done:  # --help and --version
        return int(done.code or 0)
    return command.run(args)


def _overview() -> Parser:
    parser = Parser(
        PROGRAM,
        description="Dracula: the cheapest dictionary of n-grams that rebuilds a corpus.",
        epilog=f"{PROGRAM} COMMAND --help lists a command's options.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, description in COMMANDS.items():
        commands.add_parser(name, help=description)
    return parser


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    shown: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            text = f"warning: {message}"
            for line in text.splitlines() if category is InternalErrorWarning else [text]:  # it has a traceback
                tell(line)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DraculaWarning)
        warnings.showwarning = show
        yield


def _prepare_stdout() -> None:
    if sys.stdout is None:  # started with it closed
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Python flushes both streams again as it exits, and would complain of a closed pipe or a full disk."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
