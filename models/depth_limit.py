"""Dracula with a limit on the dictionary's depth. A limit of 1 gives the shallow model.

The suffix cuts are not sure to hold: the exchange that proves them points the users of an entry at a longer
one, which may lie in a higher layer. Derivation and cycle cuts hold.
"""

from typing import Any

import pyomo.environ as pyo

from common import argument_parser, command_line, solve_and_show
from dracula_milp import build_model


def with_depth_limit(documents: Any, depth: int, **options: Any) -> pyo.ConcreteModel:
    model = build_model(documents, **options)
    model.layer = pyo.Var(model.candidates, bounds=(1, depth))

    @model.Constraint([(s, *p) for s in model.candidates for p in model.entry[s].source])
    def above_its_sources(m: pyo.Block, s: int, offset: int, length: int) -> object:
        """layer[s] >= layer[source(p)] + 1 for each pointer p that entry s uses; an unused one asks for nothing"""
        entry, p = m.entry[s], (offset, length)
        return m.layer[s] >= m.layer[entry.source[p]] + 1 - depth * (1 - entry.w[p])

    return model


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--depth", type=int, default=1, help="the highest layer (default: %(default)s)")
    with command_line(parser) as (args, corpus):
        solve_and_show(with_depth_limit(corpus, args.depth, max_n=args.max_n), args)
