"""Dracula, written out with nothing from the package: entries are compressed as documents are.

It also runs as:  pyomo solve --solver=highs models/dracula.py

The suffix cuts hold for every class if there is no cap on the length, and for the safe classes under a cap.
"""

from collections.abc import Callable, Sequence

import pyomo.environ as pyo

from common import argument_parser, as_tuples, command_line, hosted, show, solve_and_show
from ngrams import String, candidates, occurrences, parts

Module = Callable[[pyo.Block, int, object], None]


def add_cover(block: pyo.Block, size: int, demand: object) -> None:
    @block.Constraint(range(size))
    def cover(b: pyo.Block, j: int) -> object:
        """sum of w[p] over the pointers that cover token j >= 1 in a document, or t[s] in an entry"""
        return sum(b.w[i, n] for i, n in b.w if i <= j < i + n) >= demand


def dracula(
    documents: Sequence[String],
    max_n: int = 5,
    min_count: int = 2,
    tau: float = 0,
    lam: float = 1,
    alpha: float = 1,
    add_reconstruction: Module = add_cover,
) -> pyo.ConcreteModel:
    number = {string: s for s, string in enumerate(candidates(documents, max_n, min_count))}

    m = pyo.ConcreteModel("dracula")
    m.tokens = list(number)
    m.t = pyo.Var(range(len(number)), domain=pyo.Binary)

    def add_pointer_needs_source(block: pyo.Block, target: String, shortest: int) -> None:
        @block.Constraint([(i, n) for i, n in block.w if n >= shortest])
        def pointer_needs_source(b: pyo.Block, i: int, n: int) -> object:
            """w[p] <= t[source(p)]"""
            return b.w[i, n] <= m.t[number[target[i : i + n]]]

    @m.Block(range(len(documents)))
    def document(b: pyo.Block, d: int) -> None:
        """A document uses entries alone, at a cost of 1 for each pointer."""
        b.w = pyo.Var(occurrences(documents[d], number), domain=pyo.Binary)
        add_reconstruction(b, len(documents[d]), 1)
        add_pointer_needs_source(b, documents[d], shortest=1)
        b.cost = pyo.Expression(expr=sum(b.w.values()))

    @m.Block(range(len(number)))
    def entry(b: pyo.Block, s: int) -> None:
        """An entry uses shorter entries, and characters, which are always there."""
        b.w = pyo.Var(parts(m.tokens[s]), domain=pyo.Binary)
        add_reconstruction(b, len(m.tokens[s]), m.t[s])
        add_pointer_needs_source(b, m.tokens[s], shortest=2)
        b.cost = pyo.Expression(expr=tau * m.t[s] + sum(lam * (alpha if n == 1 else 1) * b.w[i, n] for i, n in b.w))

    m.total_cost = pyo.Objective(expr=sum(b.cost for b in [*m.document.values(), *m.entry.values()]))
    return m


def pyomo_create_model(options: object = None, model_options: object = None) -> pyo.ConcreteModel:
    """What ``pyomo solve`` calls. Put your own documents here."""
    return dracula([tuple("aabaabaax")], max_n=0)


def pyomo_postprocess(options: object = None, instance: pyo.ConcreteModel = None, results: object = None) -> None:
    """What ``pyomo solve`` calls last."""
    entries = [string for string, t in zip(instance.tokens, instance.t.values(), strict=True) if t.value > 0.5]
    show(pyo.value(instance.total_cost), entries, "")


if __name__ == "__main__":
    with command_line(argument_parser(__doc__)) as (args, corpus):
        plain = dracula(as_tuples(corpus), max_n=args.max_n)
        solve_and_show(hosted(plain, corpus, max_n=args.max_n), args)
