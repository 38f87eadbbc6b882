"""``dracula-milp dictionary``: write a saved grammar or vocabulary for other tools."""

import argparse

from dracula_milp.cli.arguments import add_saved_file_arguments, check_outputs, read_saved
from dracula_milp.readers.paths import STANDARD_STREAM
from dracula_milp.store.dictionary_files import FORMATS, format_and_paths, save_dictionary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_saved_file_arguments(parser)
    where = "NAME.txt for rules, NAME.R for Re-Pair's NAME.R and NAME.C, or tokenizer.json (default: print the rules)"
    parser.add_argument("-o", "--output", metavar="FILE", default=STANDARD_STREAM, help=where)
    parser.add_argument("--output-format", choices=FORMATS, help="the format, where the name does not tell")


def run(args: argparse.Namespace) -> int:
    kind, paths = format_and_paths(args.output, args.output_format)
    check_outputs(args, *paths)
    save_dictionary(read_saved(args, args.file), args.output, format=kind)
    return 0
