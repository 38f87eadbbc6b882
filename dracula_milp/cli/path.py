"""dracula-milp path: trace the optimum as one cost varies."""

import argparse
import json
import os
from typing import TYPE_CHECKING

from dracula_milp.cli.arguments import (
    add_input_arguments,
    add_model_arguments,
    add_solver_arguments,
    check_outputs,
    read_input,
    solve_keywords,
)
from dracula_milp.cli.terminal import INTERRUPTED, on_terminal, tell
from dracula_milp.core.errors import InputError

if TYPE_CHECKING:
    from dracula_milp.core.result import Result
    from dracula_milp.studies.path_segments import SolutionPath


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Here --method defaults to exact, and --time-limit is for the whole path. "
        "--method relax traces the relaxation; --method search gives an approximate path."
    )
    parser.add_argument("--over", choices=("lam", "tau", "alpha"), required=True, help="the cost that varies")
    parser.add_argument("--from", dest="low", type=float, required=True, metavar="A", help="its lowest value")
    parser.add_argument("--to", dest="high", type=float, required=True, metavar="B", help="its highest value")
    parser.add_argument("--plot", metavar="FILE", help="draw the path, as .png, .svg or .pdf")
    parser.add_argument("--save-to", metavar="DIR", help="save each segment's result in this new or empty folder")
    parser.add_argument("--json", action="store_true", help="print the segments as a JSON list")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add_input_arguments(parser)
    add_model_arguments(parser)
    add_solver_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.core.result import Status
    from dracula_milp.report.figures import check_figure_path, save_figure
    from dracula_milp.report.path import path_figure, path_table
    from dracula_milp.studies.path import check_path, solution_path

    keywords = solve_keywords(args)
    if getattr(args, args.over) is None:  # a preset's value gives way
        keywords.pop(args.over, None)
    check_path(args.over, args.low, args.high, keywords)
    if args.plot is not None:
        check_figure_path(args.plot)
    check_outputs(args, args.plot, args.solver_log)
    if args.save_to is not None:
        _check_folder(args.save_to)

    def report(value: float, result: "Result") -> None:
        tell(f"{args.over} {value:<10.6g} cost {result.objective:,.10g}  {result.status.value}")

    progress = report if on_terminal() and not args.quiet else None
    path = solution_path(read_input(args), args.over, args.low, args.high, progress=progress, **keywords)
    try:
        if args.save_to is not None:
            _save_segments(path, args.save_to)
        if args.plot is not None:
            save_figure(path_figure(path), args.plot)
    finally:  # a file that cannot be written must not cost the user the path
        print(json.dumps(path.to_list(), indent=2) if args.json else path_table(path))
    return INTERRUPTED if path.status is Status.INTERRUPTED else 0


def _check_folder(folder: str) -> None:
    """An earlier path's files would pass for segments of this one."""
    from dracula_milp.studies.cell_files import check_folder

    if os.path.lexists(folder) and (not os.path.isdir(folder) or os.listdir(folder)):
        raise InputError(f"cannot save to {folder}: it must be a new or empty folder")
    check_folder(folder)


def _save_segments(path: "SolutionPath", folder: str) -> None:
    from dracula_milp.store.saved import save

    os.makedirs(folder, exist_ok=True)
    for number, segment in enumerate(path, 1):
        save(segment.result, os.path.join(folder, f"segment-{number:0{len(str(len(path)))}}.json"))
