"""Dracula in the flow form: the model of dracula.py, with each cover replaced by a path.

A pointer is an arc forward over its tokens; a free slack steps one token back, which is how pointers overlap.
The optimum and the relaxation are those of the cover form, and the suffix cuts hold just as they do there.
"""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from common import argument_parser, as_tuples, command_line, hosted, solve_and_show
from dracula import dracula
from ngrams import String


def add_flow(block: pyo.Block, size: int, demand: object) -> None:
    block.slack = pyo.Var(range(size), domain=pyo.NonNegativeReals)

    @block.Constraint(range(size))
    def flow(b: pyo.Block, j: int) -> object:
        """outflow - inflow at the boundary before token j = the demand at the first boundary, and 0 at the others"""
        outflow = sum(b.w[i, n] for i, n in b.w if i == j) + (b.slack[j - 1] if j > 0 else 0)
        inflow = sum(b.w[i, n] for i, n in b.w if i + n == j) + b.slack[j]
        return outflow - inflow == (demand if j == 0 else 0)


def flow_form(documents: Sequence[String], **options: Any) -> pyo.ConcreteModel:
    return dracula(documents, add_reconstruction=add_flow, **options)


if __name__ == "__main__":
    with command_line(argument_parser(__doc__)) as (args, corpus):
        plain = flow_form(as_tuples(corpus), max_n=args.max_n)
        solve_and_show(hosted(plain, corpus, max_n=args.max_n), args)
