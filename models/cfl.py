"""Compressive Feature Learning, the shallow model, written out with nothing from the package.

An entry is spelled character by character, so its cost is known beforehand and only documents have pointers.
The suffix cuts hold for every class, with or without a cap on the length.
"""

from collections.abc import Sequence

import pyomo.environ as pyo

from common import argument_parser, as_tuples, command_line, hosted, solve_and_show
from ngrams import String, candidates, occurrences


def cfl(
    documents: Sequence[String], max_n: int = 5, min_count: int = 2, tau: float = 0, lam: float = 1, alpha: float = 1
) -> pyo.ConcreteModel:
    number = {string: s for s, string in enumerate(candidates(documents, max_n, min_count))}

    m = pyo.ConcreteModel("cfl")
    m.tokens = list(number)
    m.t = pyo.Var(range(len(number)), domain=pyo.Binary)

    @m.Block(range(len(documents)))
    def document(b: pyo.Block, d: int) -> None:
        text, pointers = documents[d], occurrences(documents[d], number)
        b.w = pyo.Var(pointers, domain=pyo.Binary)

        @b.Constraint(range(len(text)))
        def cover(b: pyo.Block, j: int) -> object:
            """sum of w[p] over the pointers that cover token j >= 1"""
            return sum(b.w[i, n] for i, n in pointers if i <= j < i + n) >= 1

        @b.Constraint(pointers)
        def pointer_needs_source(b: pyo.Block, i: int, n: int) -> object:
            """w[p] <= t[source(p)]"""
            return b.w[i, n] <= m.t[number[text[i : i + n]]]

    dictionary = sum((tau + alpha * lam * len(string)) * m.t[s] for string, s in number.items())
    m.total_cost = pyo.Objective(expr=sum(w for b in m.document.values() for w in b.w.values()) + dictionary)
    return m


if __name__ == "__main__":
    with command_line(argument_parser(__doc__)) as (args, corpus):
        plain = cfl(as_tuples(corpus), max_n=args.max_n)
        solve_and_show(hosted(plain, corpus, max_n=args.max_n, shallow=True), args)
