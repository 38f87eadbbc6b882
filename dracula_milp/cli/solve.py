"""``dracula-milp solve``: compress a corpus, print the result, and save it."""

import argparse
import json
from typing import TYPE_CHECKING, Any

from dracula_milp.cli import arguments, terminal
from dracula_milp.cli.option_table import INPUT_OPTIONS, MODEL_OPTIONS
from dracula_milp.cli.signals import SignalGuard
from dracula_milp.core.errors import InputError, is_exhaustion, warn
from dracula_milp.store.destinations import STDOUT, descriptor_of, is_stream

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus
    from dracula_milp.core.result import Progress, Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_input_arguments(parser, required=False)
    arguments.add_model_arguments(parser)
    arguments.add_solver_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the result here, also as the solve goes")
    parser.add_argument("--start", metavar="FILE", help="go on from a saved result; with no INPUT, on its own corpus")
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the summary")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    arguments.add_saved_file_arguments(parser, positional=False)


def run(args: argparse.Namespace) -> int:
    keywords = arguments.solve_keywords(args)
    _check_request(args)
    start = None if args.start is None else arguments.read_saved(args, args.start)
    if start is not None and not args.inputs:
        return _solve(args, start.compression.corpus, start, _model_of(start, args.start) | keywords)
    return _solve(args, arguments.read_input(args), start, keywords)


def _check_request(args: argparse.Namespace) -> None:
    if not args.inputs:
        if args.start is None:
            raise InputError("solve needs an INPUT (a file, a folder, or - for standard input) or --start FILE")
        for option in INPUT_OPTIONS:
            if getattr(args, option.name) is not None:
                raise InputError(f"{option.flag} needs an INPUT: the corpus of --start has already been read")
    arguments.check_outputs(args, args.output, args.solver_log)
    if args.json and _saves_to_stdout(args):
        raise InputError(f"--json and -o {args.output} would both write to standard output: choose one")


def _saves_to_stdout(args: argparse.Namespace) -> bool:
    return args.output is not None and descriptor_of(args.output) == STDOUT


def _model_of(start: "Result", path: str) -> dict[str, Any]:
    """The options that define the saved problem. The cuts belong to the method, which is chosen anew."""
    if not start.standard_costs:
        raise InputError(f"{path} was solved with general costs, which flags cannot give: go on from it in Python")
    saved = vars(start.options) | vars(start.options.costs)
    return {option.name: saved[option.name] for option in MODEL_OPTIONS if option.name != "cuts"}


def _solve(args: argparse.Namespace, corpus: "Corpus", start: "Result | None", keywords: dict[str, Any]) -> int:
    from dracula_milp.cli.keeping import checkpoint_writer, save_final
    from dracula_milp.core.result import Status
    from dracula_milp.methods.solve import solve

    shows_progress = terminal.on_terminal() and not args.quiet

    def progress(state: "Progress") -> None:
        # There is now a result to lose. solve handles signals itself, and hands them back to the guard as it returns.
        guard.holding = True
        if shows_progress:
            terminal.show_progress(state)

    with SignalGuard() as guard:
        result = solve(corpus, start=start, progress=progress, checkpoint=checkpoint_writer(args.output), **keywords)
        if shows_progress:
            terminal.clear_progress()
        if args.output is not None:
            guard.holding = not is_stream(args.output)  # a pipe's reader can block the write for ever
            save_final(result, args.output)
    if not _saves_to_stdout(args):
        _print(result, args.json)
    return terminal.INTERRUPTED if guard.signalled or result.status is Status.INTERRUPTED else 0


def _print(result: "Result", as_json: bool) -> None:
    if as_json:
        return print(json.dumps(result.to_dict(), indent=2))
    try:
        from dracula_milp.report.summary import summary

        print(summary(result))
    except Exception as error:
        if not is_exhaustion(error):
            raise
        warn("the summary ran out of memory, so only the main figures are shown")
        print(result)
