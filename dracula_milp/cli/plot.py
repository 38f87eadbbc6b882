"""dracula-milp plot: draw a finished sweep, or the progress of saved results."""

import argparse

from dracula_milp.core.errors import InputError
from dracula_milp.store.destinations import check_destinations


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="one sweep's .csv table, or saved results")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the plot, as .png, .svg or .pdf")
    text = "of a table, plot cost and bound over time, from the results that --save-to kept"
    parser.add_argument("--progress", action="store_true", help=text)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.report.figures import check_figure_path
    from dracula_milp.report.sweep_plot import plot_sweep
    from dracula_milp.report.sweep_progress import plot_progress

    check_figure_path(args.output)
    check_destinations([args.output], args.files)
    if not any(file.lower().endswith(".csv") for file in args.files):
        plot_progress(args.files, args.output)
    elif len(args.files) == 1:
        (plot_progress if args.progress else plot_sweep)(args.files[0], args.output)
    else:
        raise InputError("give one sweep's table, or any number of saved results")
    return 0
