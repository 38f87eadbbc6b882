"""Dracula with a budget on the number of entries. Each token of the corpus must be within some entry.

``max_entries`` does the same in ``solve``, with the search and its bounds. Here it is a pattern for other budgets.
The safe suffix cuts still hold: the exchange that proves them takes one entry away and adds none.
It does lengthen entries, so under a budget on their total length they would not be sure to.
"""

from typing import Any

import pyomo.environ as pyo

from common import argument_parser, command_line, solve_and_show
from dracula_milp import build_model


def with_budget(documents: Any, most_entries: int, **options: Any) -> pyo.ConcreteModel:
    model = build_model(documents, **options)

    @model.Constraint()
    def budget(m: pyo.Block) -> object:
        """sum of t[s] <= B"""
        return sum(m.t.values()) <= most_entries

    return model


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--entries", type=int, default=18, help="the budget (default: %(default)s)")
    with command_line(parser) as (args, corpus):
        solve_and_show(with_budget(corpus, args.entries, max_n=args.max_n), args)
