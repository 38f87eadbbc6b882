"""Add the shared options to a command, and turn them into a corpus, keywords and checked paths."""

import argparse
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from dracula_milp.cli.option_table import (
    INPUT_OPTIONS,
    MODEL_OPTIONS,
    PRESET,
    SAVED_FILE_OPTIONS,
    SOLVER_OPTIONS,
    Option,
    given,
)
from dracula_milp.store.destinations import check_destinations

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus
    from dracula_milp.core.result import Result


def add_input_arguments(parser: argparse.ArgumentParser, required: bool = True) -> None:
    help_text = "files or folders, or - for standard input"
    parser.add_argument("inputs", nargs="+" if required else "*", metavar="INPUT", help=help_text)
    _add_group(parser, "input", INPUT_OPTIONS)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    _add_group(parser, "model", (PRESET, *MODEL_OPTIONS))


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    _add_group(parser, "solving", SOLVER_OPTIONS)


def add_saved_file_arguments(parser: argparse.ArgumentParser, positional: bool = True) -> None:
    """FILE, unless the command names its saved result with a flag, and the limits on reading it."""
    if positional:
        parser.add_argument("file", metavar="FILE", help="a result that solve -o saved, or - for standard input")
    _add_group(parser, "limits on a saved result", SAVED_FILE_OPTIONS)


def read_input(args: argparse.Namespace) -> "Corpus":
    from dracula_milp.readers.corpus import read_corpus

    keywords = given(args, INPUT_OPTIONS)
    if getattr(args, "min_count", None) is not None:
        keywords["min_count"] = args.min_count
    return read_corpus(args.inputs, **keywords)


def read_saved(args: argparse.Namespace, path: str) -> "Result":
    from dracula_milp.store.saved import load

    return load(path, **given(args, SAVED_FILE_OPTIONS))


def solve_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The model and solver options that the user gave, checked. The input options are in the corpus."""
    from dracula_milp.core.options import Options

    keywords = given(args, MODEL_OPTIONS + SOLVER_OPTIONS)
    if "solver_options" in keywords:
        keywords["solver_options"] = dict(keywords["solver_options"])
    if given(args, INPUT_OPTIONS).get("tokens") == "byte":
        for name in keywords.keys() & {"forced", "forbidden"}:
            keywords[name] = [os.fsencode(text) for text in keywords[name]]
    options = Options.from_keywords(**keywords)
    if "solver" in keywords and options.method != "search":
        from dracula_milp.solvers.registry import check_solver

        check_solver(options.solver)
    return keywords


def check_outputs(args: argparse.Namespace, *paths: str | os.PathLike[str] | None) -> None:
    """Refuse outputs that cannot be written, that are inputs, or that are the same. None is skipped."""
    inputs = [*(getattr(args, "inputs", None) or ()), *filter(None, [getattr(args, "file", None)])]
    check_destinations([path for path in paths if path is not None], inputs)


def _add_group(parser: argparse.ArgumentParser, title: str, options: Iterable[Option]) -> None:
    group = parser.add_argument_group(title)
    for option in options:
        option.add_to(group)
