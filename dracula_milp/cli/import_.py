"""``dracula-milp import``: read a solver's solution of an exported model back as a result."""

import argparse
import json

from dracula_milp.cli import arguments
from dracula_milp.core.errors import InputError
from dracula_milp.store.destinations import STDOUT, descriptor_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--solution", dest="file", required=True, metavar="FILE", help="as HiGHS, Gurobi, SCIP, CBC or GLPK wrote it"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="save the result here")
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the summary")
    parser.epilog = "Give the same input and options as to export. The result has no bound: solve --start adds one."
    arguments.add_input_arguments(parser)
    arguments.add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.readers.streams import label_of
    from dracula_milp.store.solution_files import read_solution_file

    keywords = arguments.solve_keywords(args)
    arguments.check_outputs(args, args.output)
    saves_to_stdout = args.output is not None and descriptor_of(args.output) == STDOUT
    if args.json and saves_to_stdout:
        raise InputError(f"--json and -o {args.output} would both write to standard output: choose one")
    solution, corpus = read_solution_file(args.file), arguments.read_input(args)

    from dracula_milp.methods.build_model import build_model
    from dracula_milp.report.summary import summary
    from dracula_milp.store.imported import imported_result
    from dracula_milp.store.saved import save

    if not solution.is_numbered:  # cuts can change the order of the columns, and nothing else that counts here
        keywords.pop("cuts", None)
    result = imported_result(build_model(corpus, **keywords), solution, label_of(args.file))
    if args.output is not None:
        save(result, args.output)
    if not saves_to_stdout:
        print(json.dumps(result.to_dict(), indent=2) if args.json else summary(result))
    return 0
