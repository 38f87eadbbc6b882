"""The first-use program, written out with nothing from the package. Its optimum is a lower bound, not a compression.

A long entry is spelled out where it is first used, so it needs no module, and each later use is a copy of earlier
text. docs/first-use.md has the proof, for any cap on the length.
"""

from collections import defaultdict
from collections.abc import Sequence

import pyomo.environ as pyo

from common import argument_parser, as_tuples, command_line, solve
from dracula import add_cover
from ngrams import String, candidates, occurrences, parts

Place = tuple[int, int]  # a document and an offset


def is_maximal(documents: Sequence[String], size: int, places: Sequence[Place]) -> bool:
    """Whether the occurrences share neither the token before nor the token after. An end is shared with nothing."""
    before = {documents[d][i - 1] if i else d for d, i in places}
    after = {documents[d][i + size : i + size + 1] or d for d, i in places}
    return len(before) > 1 and len(after) > 1


def first_use(
    documents: Sequence[String], k: int = 3, min_count: int = 2, tau: float = 0, lam: float = 1, alpha: float = 1
) -> pyo.ConcreteModel:
    strings, places = set(candidates(documents, 0, min_count)), defaultdict(list)
    for d, document in enumerate(documents):
        for i, n in occurrences(document, strings):
            places[document[i : i + n]].append((d, i))
    short = [s for s in places if len(s) <= k]
    long = [s for s in places if len(s) > k and is_maximal(documents, len(s), places[s])]
    inside = {(d, i + j) for s in places if len(s) > k for d, i in places[s] for j in range(len(s))}
    inner = min(1, lam)

    m = pyo.ConcreteModel("first_use")
    m.tokens = short + long
    number = {string: s for s, string in enumerate(m.tokens)}
    m.t = pyo.Var(range(len(number)), domain=pyo.Binary)

    @m.Block(range(len(documents)))
    def document(b: pyo.Block, d: int) -> None:
        """Short strings may be used anywhere, and a long repeat anywhere but at its leftmost occurrence."""
        text = documents[d]
        pieces = [(i, n) for i, n in occurrences(text, number) if n <= k or places[text[i : i + n]][0] != (d, i)]
        b.w = pyo.Var(pieces, domain=pyo.Binary)
        b.bare = pyo.Var([j for j in range(len(text)) if (d, j) in inside], domain=pyo.Binary)

        @b.Constraint(range(len(text)))
        def cover(b: pyo.Block, j: int) -> object:
            """sum of w[p] over the pointers that cover token j, and its bare character if it is inside, >= 1"""
            return sum(b.w[i, n] for i, n in pieces if i <= j < i + n) + (b.bare[j] if (d, j) in inside else 0) >= 1

        b.pointer_needs_source = pyo.Constraint(pieces, rule=lambda b, i, n: b.w[i, n] <= m.t[number[text[i : i + n]]])
        price = {(i, n): inner if all((d, i + j) in inside for j in range(n)) else 1 for i, n in pieces}
        b.cost = pyo.Expression(
            expr=sum(price[p] * b.w[p] for p in pieces) + min(1, alpha * lam) * sum(b.bare.values())
        )

    @m.Block(range(len(short)))
    def entry(b: pyo.Block, s: int) -> None:
        """A short entry is built as in dracula.py."""
        b.w = pyo.Var(parts(short[s]), domain=pyo.Binary)
        add_cover(b, len(short[s]), m.t[s])
        b.pointer_needs_source = pyo.Constraint(
            [(i, n) for i, n in b.w if n > 1], rule=lambda b, i, n: b.w[i, n] <= m.t[number[short[s][i : i + n]]]
        )
        b.cost = pyo.Expression(expr=tau * m.t[s] + sum(lam * (alpha if n == 1 else 1) * b.w[i, n] for i, n in b.w))

    fees = (tau + inner + 2 * max(0, alpha * lam - 1)) * sum(m.t[number[string]] for string in long)
    m.total_cost = pyo.Objective(expr=fees + sum(b.cost for b in [*m.document.values(), *m.entry.values()]))
    return m


if __name__ == "__main__":
    parser = argument_parser(__doc__, compresses=False)
    parser.add_argument("-k", type=int, default=3, choices=range(1, 17), metavar="K", help="the longest short string")
    with command_line(parser) as (args, corpus):
        model = first_use(as_tuples(corpus), args.k)
        print(f"no compression costs less than {solve(model, args.solver, args.time_limit):.10g}")
        pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
        print(f"the relaxation gives {solve(model, args.solver, args.time_limit):.10g}")
