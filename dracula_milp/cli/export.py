"""``dracula-milp export``"""

import argparse

from dracula_milp.cli.arguments import (
    add_input_arguments,
    add_model_arguments,
    check_outputs,
    read_input,
    solve_keywords,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the model: a name ending in .lp or .mps")
    parser.add_argument("--relax", action="store_true", help="write the relaxation, not the binary program")
    parser.add_argument("--legend", metavar="FILE", help="also write a CSV table of the string that each t stands for")
    parser.epilog = "There are no cuts unless --cuts asks for them. HiGHS is run to find derivation and cycle cuts."
    add_input_arguments(parser)
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.store.export import export_legend, export_model, model_format

    keywords = solve_keywords(args)
    model_format(args.output)
    check_outputs(args, args.output, args.legend)
    corpus = read_input(args)

    from dracula_milp.methods.build_model import build_model

    model = build_model(corpus, relax=args.relax, **keywords)
    export_model(model, args.output)
    if args.legend is not None:
        export_legend(model, corpus.preparation.tokens, args.legend)
    print(f"wrote {model.nvariables():,} variables and {model.nconstraints():,} constraints")
    return 0
