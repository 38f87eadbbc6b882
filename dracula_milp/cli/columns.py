"""The flags of ``features`` that choose its columns."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dracula_milp.core.result import Result
    from dracula_milp.learn.columns import ColumnRules
    from dracula_milp.learn.dictionary import Dictionary


def add_column_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("choosing columns, by their counts in the solved corpus").add_argument
    add("--max-features", type=int, metavar="N", help="keep the N columns with the highest totals")
    add("--min-df", type=_count_or_share, metavar="D", help="drop those in fewer documents: a count, or a share as 0.1")
    add("--max-df", type=_count_or_share, metavar="D", help="drop those in more documents: a count, or a share as 0.9")
    add("--binary", action="store_true", help="write 1 for every count above 0")


def column_rules(args: argparse.Namespace) -> "ColumnRules":
    from dracula_milp.learn.columns import ColumnRules, check_rules

    given = {name: getattr(args, name) for name in vars(ColumnRules())}
    check_rules(rules := ColumnRules(**{name: value for name, value in given.items() if value is not None}))
    return rules


def rho_of(args: argparse.Namespace) -> float:
    return 1.0 if args.rho is None else args.rho


def dictionary_of(args: argparse.Namespace, result: "Result") -> "Dictionary":
    from dracula_milp.learn.dictionary import Dictionary

    return Dictionary.from_result(result, features=args.features, rho=rho_of(args), **vars(column_rules(args)))


def _count_or_share(text: str) -> float:
    try:
        return int(text) if text.strip().lstrip("+-").isdigit() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a count such as 2 or a share such as 0.5, not {text!r:.40}"
        ) from None
