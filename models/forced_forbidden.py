"""Dracula with strings that must be entries, and strings that must not.

Here they are constraints on a built model, which can be deactivated before it is solved again.
``build_model(documents, forced=[...], forbidden=[...])`` does the same once and for all.

The suffix cuts are not sure to hold: two forced strings may share a class, and the longer string that the
exchange needs may be forbidden. Derivation and cycle cuts hold.
"""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from common import EXAMPLE, argument_parser, command_line, solve_and_show
from dracula_milp import build_model, find_candidate


def with_entries(documents: Any, forced: Iterable[str], forbidden: Iterable[str], **options: Any) -> pyo.ConcreteModel:
    model = build_model(documents, **options)
    model.chosen_entries = pyo.ConstraintList()
    for string in forced:
        model.chosen_entries.add(model.t[find_candidate(model, string)] == 1)
    for string in forbidden:
        model.chosen_entries.add(model.t[find_candidate(model, string)] == 0)
    return model


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--force", nargs="*", metavar="TEXT", help="default: 'the owl' in the example, else none")
    parser.add_argument("--forbid", nargs="*", metavar="TEXT", help="default: 'this is the' in the example, else none")
    with command_line(parser) as (args, corpus):
        if args.file == EXAMPLE and args.tokens == "word" and args.force is args.forbid is None:
            args.force, args.forbid = ["the owl"], ["this is the"]
        solve_and_show(with_entries(corpus, args.force or [], args.forbid or [], max_n=args.max_n), args)
