"""dracula-milp gaps: compare the relaxation under each family of cuts with the optimum."""

import argparse
import json

from dracula_milp.cli.arguments import (
    add_input_arguments,
    add_model_arguments,
    add_solver_arguments,
    check_outputs,
    read_input,
    solve_keywords,
)
from dracula_milp.cli.instances import add_each_argument, split_inputs
from dracula_milp.cli.terminal import FAILED, INTERRUPTED, clear_progress, on_terminal, show_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Here --method says how to find the optimum, and --time-limit holds for each row."
    parser.add_argument(
        "--first-use",
        metavar="K,K,...",
        type=_whole_numbers,
        default=[],
        help="also relax the first-use program, which lists no string of more than K tokens",
    )
    text = "also relax the closure program, which lists only repeats that cannot be widened"
    parser.add_argument("--closure", action="store_true", help=text)
    add_each_argument(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the table as CSV")
    parser.add_argument("--plot", metavar="FILE", help="draw the gaps, as .png, .svg or .pdf")
    parser.add_argument("--json", action="store_true", help="print the rows as a JSON list")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add_input_arguments(parser)
    add_model_arguments(parser)
    add_solver_arguments(parser)


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected whole numbers such as 2,3,6, not {text!r:.40}") from None


def run(args: argparse.Namespace) -> int:
    from dracula_milp.core.result import Status
    from dracula_milp.report.figures import check_figure_path, save_figure
    from dracula_milp.report.gaps import gaps_figure, gaps_table
    from dracula_milp.store.tables import write_csv
    from dracula_milp.studies.gap_rows import GapComparison, GapStudy
    from dracula_milp.studies.gaps import check_first_use, check_gap_options, compare_gaps, compare_gaps_each

    keywords = solve_keywords(args)
    check_gap_options(keywords)
    first_use = check_first_use(args.first_use)
    if args.plot is not None:
        check_figure_path(args.plot)
    check_outputs(args, args.output, args.plot, args.solver_log)
    progress = show_progress if on_terminal() and not args.quiet else None
    keywords |= {"first_use": first_use, "closure": args.closure, "progress": progress}
    comparison: GapComparison | GapStudy
    if args.each:
        corpora = {name: read_input(own) for name, own in split_inputs(args).items()}
        comparison = compare_gaps_each(corpora, **keywords)
    else:
        comparison = compare_gaps(read_input(args), **keywords)
    if progress:
        clear_progress()
    try:
        if args.output is not None:
            write_csv(args.output, comparison.to_list())
        if args.plot is not None:
            save_figure(gaps_figure(comparison), args.plot)
    finally:  # a file that cannot be written must not cost the user the table
        print(json.dumps(comparison.to_list(), indent=2) if args.json else gaps_table(comparison))
    parts = comparison.values() if isinstance(comparison, GapStudy) else [comparison]
    if any(part.best.status is Status.INTERRUPTED for part in parts):
        return INTERRUPTED
    return FAILED if args.each and len(parts) < len(args.inputs) else 0
