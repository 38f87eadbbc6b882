"""``dracula-milp sweep``: every combination of comma-separated options, into a table that can be resumed."""

import argparse
import json
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from dracula_milp.cli.arguments import check_outputs, read_input
from dracula_milp.cli.instances import add_each_argument, split_inputs
from dracula_milp.cli.option_table import INPUT_OPTIONS, MODEL_OPTIONS, PRESET, SOLVER_OPTIONS, Option
from dracula_milp.cli.terminal import FAILED, INTERRUPTED, tell
from dracula_milp.core.errors import InputError, warn
from dracula_milp.store.destinations import STDOUT, descriptor_of, is_stream

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus
    from dracula_milp.studies.grid import Grid, Reading, Row

SWEPT = (
    *(option for option in INPUT_OPTIONS if option.name in ("tokens", "docs", "lowercase", "rare")),
    PRESET,
    *MODEL_OPTIONS,
    *SOLVER_OPTIONS,
)
MAY_BE_NONE = ("preset", "max_entries")  # in a list, "none" leaves the option out
SWITCHES = {option.flag.removeprefix("--"): option.name for option in SWEPT if option.type is bool}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="files or folders, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="the CSV table; rows already there are not solved again")
    add_each_argument(parser)
    parser.add_argument("--save-to", metavar="DIR", help="keep each cell's result and solver log in this folder")
    parser.add_argument("--plot", metavar="FILE", help="plot the results to a .png, .svg or .pdf file")
    parser.add_argument("--json", action="store_true", help="print the rows as JSON, not as a table")
    parser.add_argument("--quiet", action="store_true", help="print no progress")
    parser.add_argument("--workers", type=int, metavar="N", help="local workers (default: one per core, with Dask)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, not on local workers")
    reading = parser.add_argument_group("input")
    for option in INPUT_OPTIONS:
        if option not in SWEPT:
            option.add_to(reading)
    grid = parser.add_argument_group("the grid", "A single value, or several with commas between: --lam 0.5,1,2")
    for option in SWEPT:
        _add_listed(grid, option)
    both = Option("both", str, f"run with and without these switches: {', '.join(SWITCHES)}", "SWITCH")
    grid.add_argument(
        both.flag, type=_comma_list(both, tuple(SWITCHES)), action="extend", metavar="SWITCH", help=both.help
    )


def run(args: argparse.Namespace) -> int:
    from dracula_milp.report.figures import check_figure_path
    from dracula_milp.report.sweep_table import sweep_table
    from dracula_milp.studies.cell_files import CellFiles
    from dracula_milp.studies.cluster import Cluster, default_workers
    from dracula_milp.studies.sweep import complete
    from dracula_milp.studies.sweep_table import SweepTable

    grid = _grid(args)
    unspecified = args.workers is None and args.scheduler is None
    cluster = Cluster(default_workers()) if unspecified else Cluster(args.workers, args.scheduler)
    if args.plot is not None:
        check_figure_path(args.plot)
    check_outputs(args, args.output, args.plot)
    table = SweepTable(args.output)
    files = None if args.save_to is None else CellFiles(args.save_to)
    plan = grid.plan(_corpora(args, grid))
    rows = complete(plan, table, files, cluster, _reporter(plan.cells, args.quiet))
    if args.output is None or descriptor_of(args.output) != STDOUT:
        print(json.dumps(rows) if args.json else sweep_table(rows))
    return _finish(args, rows)


def _add_listed(group: argparse._ActionsContainer, option: Option) -> None:
    if option.type is bool or option.repeated_flag:
        option.add_to(group)
        return
    metavar = option.metavar or "{" + ",".join(option.choices or ()) + "}"
    text = option.help + (" (default: 1)" if option.name == "threads" and "default" not in option.help else "")
    text += '; or "none"' if option.name in MAY_BE_NONE else ""
    text = argparse.SUPPRESS if option.name == "solver_log" else text  # it is refused, with advice
    group.add_argument(
        option.flag, type=_comma_list(option, option.choices), action="extend", metavar=metavar, help=text
    )


def _comma_list(option: Option, choices: tuple[str, ...] | None) -> Callable[[str], list[Any]]:
    def value_of(text: str) -> Any:
        if text == "none" and option.name in MAY_BE_NONE:
            return None
        if choices and text not in choices:
            raise argparse.ArgumentTypeError(f"{text!r:.40} is not one of {', '.join(choices)}")
        try:
            return option.type(text)
        except ValueError:
            kind = "a whole number" if option.type is int else "a number"
            raise argparse.ArgumentTypeError(f"{text!r:.40} is not {kind}") from None

    return lambda text: [value_of(part.strip()) for part in text.split(",")]


def _grid(args: argparse.Namespace) -> "Grid":
    from dracula_milp.studies.grid import Grid

    given = {option: value for option in SWEPT if (value := getattr(args, option.name)) is not None}
    axes = {o.name: [value] if o.type is bool or o.repeated_flag else value for o, value in given.items()}
    axes |= {SWITCHES[switch]: [False, True] for switch in args.both or ()}
    if "solver_options" in axes:
        axes["solver_options"] = [dict(args.solver_options)]
    if args.tokens == ["byte"]:
        axes |= {name: [list(map(os.fsencode, axes[name][0]))] for name in axes.keys() & {"forced", "forbidden"}}
    return Grid(axes, {})


def _corpora(args: argparse.Namespace, grid: "Grid") -> dict["Reading", "Corpus"]:
    """Each instance, read once for each kind of token and document. The lossy steps are left to the cells."""
    inputs: dict[Any, argparse.Namespace] = split_inputs(args) if args.each else {None: args}
    readings = grid.readings(inputs)
    if len(readings) > len(inputs) and any(is_stream(path) and not os.path.isdir(path) for path in args.inputs):
        raise InputError("several --tokens or --docs need files: a pipe can be read only once")
    unprepared = dict.fromkeys(["preset", "lowercase", "rare", "min_count"])
    return {
        reading: read_input(argparse.Namespace(**vars(inputs[reading.instance]) | unprepared | reading._asdict()))
        for reading in readings
    }


def _reporter(cells: list["Row"], quiet: bool) -> Callable[["Row", int, int], None]:
    from dracula_milp.report.sweep_table import describe
    from dracula_milp.report.wording import number
    from dracula_milp.studies.grid import varied

    names = varied(cells)

    def report(row: "Row", done: int, total: int) -> None:
        cell = describe(row, names) or "the cell"
        for message in row["warnings"] or ():
            warn(message)
        if row["error"] is not None:
            tell(f"[{done}/{total}] {cell}: failed: {row['error']}")
        elif not quiet:
            tell(f"[{done}/{total}] {cell}: {row['status']}, cost {number(row['objective'])}, {row['seconds']:.1f} s")

    return report


def _finish(args: argparse.Namespace, rows: list["Row"]) -> int:
    from dracula_milp.report.sweep_plot import plot_sweep

    failed, unfinished = (sum(row["status"] == status for row in rows) for status in ("failed", "interrupted"))
    if unfinished:
        advice = "; run the same command to go on" if args.output else ""
        tell(f"interrupted with {len(rows) - unfinished} of {len(rows)} cells done{advice}")
        return INTERRUPTED
    if args.plot is not None and failed < len(rows):
        plot_sweep(rows, args.plot)
    if failed:
        tell(f"error: {failed} of {len(rows)} cells failed")
    return FAILED if failed else 0
