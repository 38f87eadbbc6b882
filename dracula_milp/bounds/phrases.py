"""A first-use certificate in one pass: mark tokens of which no pointer covers two, much as LZ77 counts phrases."""

from fractions import Fraction

import numpy as np

from dracula_milp.bounds.lagrangian import exponent_for
from dracula_milp.bounds.rounding import standard_rounding
from dracula_milp.core.certificate import FIRST_USE, Certificate, FirstUseShape
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.sequences import Array
from dracula_milp.problem.first_use import FirstUse
from dracula_milp.problem.jit import Kernel


def phrase_certificate(first_use: FirstUse) -> tuple[Certificate, Fraction]:
    """Each mark is worth the cheapest pointer over it."""
    text, repeats = first_use.text, first_use.repeats
    marked = np.zeros(first_use.n_tokens, bool)
    mark_phrases(marked, text.short_starts, repeats.longest_copy, repeats.length)
    rows = np.flatnonzero(marked)
    worth = first_use.weights_at(rows) * np.where(text.inside[rows], first_use.bare_cost, 1.0)
    exponent = exponent_for(float(worth.sum()), CostScale.of(first_use.options).smallest)
    multipliers = np.floor(np.ldexp(worth, -exponent)).astype(np.int64)
    shape = FirstUseShape(first_use.k, 0, first_use.order, rows)
    value = int(multipliers.sum()) * Fraction(2) ** exponent
    value = standard_rounding(first_use.documents, first_use.options).allowed_for(value)
    return Certificate(FIRST_USE, exponent, multipliers, first_use=shape), value


@Kernel
def mark_phrases(marked: Array, short_starts: Array, longest_copy: Array, length: Array) -> None:
    furthest = next_mark = 0
    for i in range(len(marked)):
        longest = int(length[longest_copy[i]]) if longest_copy[i] >= 0 else int(short_starts[i + 1] - short_starts[i])
        furthest = max(furthest, i + longest)
        if i == next_mark:
            marked[i], next_mark = True, furthest
