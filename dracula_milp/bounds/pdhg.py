"""Steps of reflected Halpern PDHG on a relaxation, with no matrix stored.

Each variable v keeps an anchor from the last restart. With v' its plain PDHG update, it moves to
``keep * (v + reach * (v' - v)) + (1 - keep) * anchor``: reach 2 reflects, and reach 1 with keep 1 lands on v'.
"""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined

ZERO, ONE, TWO = np.float32(0), np.float32(1), np.float32(2)
BLOCK = 1024  # pointers per block: what is gathered for one stays in the fastest cache


class Variables(NamedTuple):
    now: Array
    anchor: Array
    step: Array


class Shape(NamedTuple):
    """The program in the kernel's types. After the last t come a constant 1 and a constant 0."""

    row: Array
    end: Array
    source: Array
    cost: Array
    entry_cost: Array
    lowest: Array
    demand: Array  # per row: the t on its right side
    own_rows: Array  # per t: the first row of its module, and the end
    least_y: np.float32


class CutShape(NamedTuple):
    range_starts: Array
    first: Array
    last: Array
    term_starts: Array
    variable: Array
    correction: Array
    constant: Array


class Work(NamedTuple):
    """Columns 0 and 1 go by where things begin and end, so that a sum over a range is one subtraction."""

    y_sums: Array  # of the multipliers of the rows and ranges before each row
    w_sums: Array  # of the extrapolated w up to each row
    pull: Array  # on each t, from the multipliers of its rows and links
    t_ahead: Array  # extrapolated
    ahead: Array  # likewise, for each variable that a cut may correct
    corrections: Array  # for the same variables: their sum, times the cuts' multipliers
    t_plain: Array  # the plain updates, which are within their bounds
    y_plain: Array
    cut_plain: Array
    block: Array


class Pace(NamedTuple):
    primal: np.float32
    dual: np.float32
    reach: np.float32
    keep: np.float32


@Kernel
def take_steps(
    shape: Shape,
    cuts: CutShape,
    x: Variables,
    link: Variables,
    y: Variables,
    cut: Variables,
    work: Work,
    paces: Array,
) -> None:
    """One step for each row of ``paces``."""
    for k in range(len(paces)):
        pace = Pace(paces[k, 0], paces[k, 1], paces[k, 2], paces[k, 3])
        _step_entries(shape, x, work, pace)
        _step_pointers(shape, x, link, work, pace)
        _step_rows(shape, y, work, pace)
        _step_cuts(cuts, cut, work, pace)
        _sum_multipliers(work)


@inlined
def _mixed(now: np.float32, plain: np.float32, anchor: np.float32, pace: Pace) -> np.float32:
    return anchor + pace.keep * (now + pace.reach * (plain - now) - anchor)


@inlined
def _step_entries(shape: Shape, x: Variables, work: Work, pace: Pace) -> None:
    for z in range(len(shape.entry_cost)):
        now, slope = x.now[z], shape.entry_cost[z] + work.pull[z] - work.corrections[z]
        plain = min(max(now - pace.primal * x.step[z] * slope, shape.lowest[z]), ONE)
        work.t_ahead[z] = work.ahead[z] = TWO * plain - now
        work.t_plain[z], work.pull[z], work.corrections[z] = plain, ZERO, ZERO
        x.now[z] = _mixed(now, plain, x.anchor[z], pace)


@inlined
def _step_pointers(shape: Shape, x: Variables, link: Variables, work: Work, pace: Pace) -> None:
    """Gather, update and scatter in separate loops, so that the update runs on vector registers."""
    y_sums, w_sums, pull, t_ahead = work.y_sums, work.w_sums, work.pull, work.t_ahead
    worth, limit, n = work.block[:BLOCK], work.block[BLOCK:], len(shape.entry_cost)
    for first in range(0, len(shape.row), BLOCK):
        own, column = slice(first, first + BLOCK), slice(n + first, n + first + BLOCK)
        row, end, source, cost = shape.row[own], shape.end[own], shape.source[own], shape.cost[own]
        w, w_anchor, w_step = x.now[column], x.anchor[column], x.step[column]
        u, u_anchor, u_step = link.now[own], link.anchor[own], link.step[own]
        corrections, ahead, size = work.corrections[column], work.ahead[column], len(row)
        for k in range(size):
            worth[k], limit[k] = np.float32(y_sums[end[k], 0] - y_sums[row[k], 1]), t_ahead[source[k]]
        for k in range(len(corrections)):
            worth[k], corrections[k] = worth[k] + corrections[k], ZERO
        for k in range(size):
            now, multiplier = w[k], u[k]
            plain = min(max(now - pace.primal * w_step[k] * (cost[k] + multiplier - worth[k]), ZERO), ONE)
            worth[k] = TWO * plain - now
            w[k] = _mixed(now, plain, w_anchor[k], pace)
            raised = max(multiplier + pace.dual * u_step[k] * (worth[k] - limit[k]), ZERO)
            u[k] = _mixed(multiplier, raised, u_anchor[k], pace)
        for k in range(len(ahead)):
            ahead[k] = worth[k]
        for k in range(size):
            # All loads come before the stores, whose addresses they would otherwise wait for.
            begins, ends, entry, value = row[k], end[k], source[k], np.float64(worth[k])
            begun, ended, pulled = w_sums[begins, 0] + value, w_sums[ends, 1] + value, pull[entry] - u[k]
            w_sums[begins, 0], w_sums[ends, 1], pull[entry] = begun, ended, pulled


@inlined
def _step_rows(shape: Shape, y: Variables, work: Work, pace: Pace) -> None:
    y_sums, w_sums, plain = work.y_sums, work.w_sums, work.y_plain
    begun = ended = 0.0
    for r in range(len(plain)):
        begun, ended = begun + w_sums[r, 0], ended + w_sums[r, 1]
        w_sums[r, 0], w_sums[r, 1], plain[r] = begun, ended, work.t_ahead[shape.demand[r]] - np.float32(begun - ended)
    for r in range(len(plain)):
        plain[r] = max(y.now[r] + pace.dual * y.step[r] * plain[r], shape.least_y)
        y.now[r] = _mixed(y.now[r], plain[r], y.anchor[r], pace)
    total = 0.0
    for r in range(len(plain)):
        total += np.float64(y.now[r])
        y_sums[r + 1, 0] = total
    for z in range(len(shape.entry_cost)):
        work.pull[z] += np.float32(y_sums[shape.own_rows[z, 1], 0] - y_sums[shape.own_rows[z, 0], 0])
    for r in range(len(plain)):
        y_sums[r + 1, 0] = y_sums[r + 1, 1] = np.float64(y.now[r])


@inlined
def _step_cuts(cuts: CutShape, cut: Variables, work: Work, pace: Pace) -> None:
    y_sums = work.y_sums[1:]
    for c in range(len(cuts.constant)):
        touched, left = 0.0, ZERO
        for k in range(cuts.range_starts[c], cuts.range_starts[c + 1]):
            touched += work.w_sums[cuts.last[k], 0] - work.w_sums[cuts.first[k], 1]
        for k in range(cuts.term_starts[c], cuts.term_starts[c + 1]):
            left += cuts.correction[k] * work.ahead[cuts.variable[k]]
        plain = max(cut.now[c] + pace.dual * cut.step[c] * (cuts.constant[c] - left - np.float32(touched)), ZERO)
        now = _mixed(cut.now[c], plain, cut.anchor[c], pace)
        work.cut_plain[c], cut.now[c] = plain, now
        if now != ZERO:
            for k in range(cuts.range_starts[c], cuts.range_starts[c + 1]):
                y_sums[cuts.first[k], 0] += np.float64(now)
                y_sums[cuts.last[k], 1] += np.float64(now)
            for k in range(cuts.term_starts[c], cuts.term_starts[c + 1]):
                work.corrections[cuts.variable[k]] += cuts.correction[k] * now


@inlined
def _sum_multipliers(work: Work) -> None:
    y_sums, w_sums = work.y_sums, work.w_sums
    begun = ended = 0.0
    for r in range(len(y_sums)):
        begun, ended = begun + y_sums[r, 0], ended + y_sums[r, 1]
        y_sums[r, 0], y_sums[r, 1], w_sums[r, 0], w_sums[r, 1] = begun, ended, 0.0, 0.0
