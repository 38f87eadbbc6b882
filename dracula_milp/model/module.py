"""One reconstruction module, a document's or an entry's, as a block. Each constraint family has a function.

A pointer is named by its (offset, length) in the target. A block holds:

- ``positions`` and ``pointers``, the index sets, and ``w[offset, length]``
- ``source[offset, length]``, the candidate that a pointer needs; a character's pointer is not listed
- ``cost[offset, length]``, its coefficient in the objective

``demand`` is how much of the target must be built: 1 for a document, and ``t[s]`` for an entry s.
"""

from typing import Any, TypeAlias

from pyomo.core import Constraint, NonNegativeReals, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData
from pyomo.core.expr import LinearExpression, MonomialTermExpression

Demand: TypeAlias = int | VarData


def add_cover(block: BlockData, demand: Demand, no_overlap: bool) -> None:
    """Cover every token.

    sum of w[p] over the pointers p that cover token i  >=  demand        for each token i

    With no overlaps, the two sides are equal.
    """
    covering: list[list[VarData]] = [[] for _ in range(len(block.positions))]
    for (offset, length, *_), w in block.w.items():
        for terms in covering[offset : offset + length]:
            terms.append(w)
    block.cover = Constraint(block.positions)
    for i, terms in enumerate(covering):
        if not terms:
            block.cover[i] = _nothing_covers(demand)
        else:
            block.cover[i] = LinearExpression(terms) == demand if no_overlap else LinearExpression(terms) >= demand


def add_flow(block: BlockData, demand: Demand, no_overlap: bool) -> None:
    """Send the demand from the first boundary to the last: forward by pointers, and back by free slacks.

    sum of w[p] starting at i - sum of w[p] ending at i + slack[i - 1] - slack[i]  =  demand if i = 0, else 0

    Boundary i lies before token i. The last boundary's equation follows from the others. A slack is an overlap, so
    with no overlaps there are none.
    """
    outflow: list[list[Any]] = [[] for _ in range(len(block.positions) + 1)]
    arcs = [(offset, offset + length, w) for (offset, length, *_), w in block.w.items()]
    if not no_overlap:
        block.slack = Var(block.positions, domain=NonNegativeReals)
        arcs += [(i + 1, i, slack) for i, slack in block.slack.items()]
    for tail, head, arc in arcs:
        outflow[tail].append(arc)
        outflow[head].append(MonomialTermExpression((-1, arc)))
    block.flow = Constraint(block.positions)
    for i, terms in enumerate(outflow[:-1]):
        if terms:
            block.flow[i] = LinearExpression(terms) == (demand if i == 0 else 0)
        elif i == 0:
            block.flow[i] = _nothing_covers(demand)


def add_pointer_needs_source(block: BlockData, t: Var) -> None:
    """Let a pointer paste a string only if the dictionary holds it.

    w[p]  <=  t[source(p)]        for each pointer p that is not a character's
    """
    if block.source:
        block.pointer_needs_source = family = Constraint(block.pointers)
        for p, source in block.source.items():
            family[p] = block.w[p] <= t[source]


def add_pointer_needs_target(block: BlockData, t_of_target: VarData) -> None:
    """Keep a string outside the dictionary from collecting its pointers' rewards.

    w[p]  <=  t[target(p)]        for each pointer p of an entry with c[p] < 0
    """
    rewarded = [p for p, cost in block.cost.items() if cost < 0]
    if rewarded:
        block.pointer_needs_target = family = Constraint(block.pointers)
        for p in rewarded:
            family[p] = block.w[p] <= t_of_target


def _nothing_covers(demand: Demand) -> Any:
    """Some solvers refuse an empty sum."""
    return Constraint.Infeasible if isinstance(demand, int) else demand <= 0
