"""``dracula-milp show``: a saved result as a tree, a graph or a page."""

import argparse
import os

from dracula_milp.cli.arguments import add_saved_file_arguments, check_outputs, read_saved
from dracula_milp.core.checks import check_whole


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write a .dot, .svg or .html file, not the tree")
    parser.add_argument(
        "--top",
        type=int,
        metavar="N",
        help="how many repeats and entries to show; 0 for all (default: 12 repeats, 30 in a tree, 24 in a graph)",
    )
    add_saved_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.report.pictures import picture_format, save_picture
    from dracula_milp.report.repeat_table import repeats_text
    from dracula_milp.report.summary import facts_text
    from dracula_milp.report.tree import dictionary_tree
    from dracula_milp.report.wording import for_stdout

    if args.top is not None:
        check_whole("top", args.top, 0)
    if args.output is not None:
        picture_format(args.output)
        check_outputs(args, args.output)
    result = read_saved(args, args.file)
    if args.output is not None:
        save_picture(result, args.output, top=args.top, title=None if args.file == "-" else os.path.basename(args.file))
        return 0
    parts = [facts_text(result), repeats_text(result.compression, args.top), dictionary_tree(result, top=args.top)]
    print(for_stdout("\n\n".join(filter(None, parts))))
    return 0
