"""One step of reflected Halpern PDHG on the relaxation, with no matrix stored.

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
    """The program in the kernel's types. Slot n_candidates of t is a constant 1."""

    row: Array
    end: Array
    source: Array
    cost: Array
    entry_cost: Array
    lowest: Array
    row_entry: Array
    entry_row: Array  # the first row of each candidate, and the end of the last


class Cuts(NamedTuple):
    starts: Array
    columns: Array
    head: Array
    column_sum: Array  # per variable: the multipliers of its cuts, and during a step its extrapolated value


class Work(NamedTuple):
    prefix: Array  # of the rows' multipliers
    change: Array  # in coverage from one row to the next
    pull: Array  # on each t, from the multipliers of its rows and links
    t_ahead: Array  # extrapolated
    t_plain: Array  # the plain updates, which are within their bounds
    y_plain: Array
    cut_plain: Array
    block: Array


@inlined
def _mixed(now: np.float32, plain: np.float32, anchor: np.float32, reach: np.float32, keep: np.float32) -> np.float32:
    return anchor + keep * (now + reach * (plain - now) - anchor)


@inlined
def _raise(rows: Variables, shortfall: Array, dual: np.float32, reach: np.float32, keep: np.float32) -> None:
    """Update multipliers by their rows' shortfall, which is overwritten with the plain update."""
    now, anchor, step = rows
    for r in range(len(now)):
        shortfall[r] = max(now[r] + dual * step[r] * shortfall[r], ZERO)
        now[r] = _mixed(now[r], shortfall[r], anchor[r], reach, keep)


@Kernel
def step_entries(
    shape: Shape, t: Variables, work: Work, primal: np.float32, reach: np.float32, keep: np.float32
) -> None:
    for z in range(len(shape.entry_cost)):
        now = t.now[z]
        plain = min(max(now - primal * t.step[z] * (shape.entry_cost[z] + work.pull[z]), shape.lowest[z]), ONE)
        work.t_plain[z], work.t_ahead[z], work.pull[z] = plain, TWO * plain - now, ZERO
        t.now[z] = _mixed(now, plain, t.anchor[z], reach, keep)


@Kernel
def step_pointers(
    shape: Shape,
    w: Variables,
    link: Variables,
    work: Work,
    cut_sum: Array,
    primal: np.float32,
    dual: np.float32,
    reach: np.float32,
    keep: np.float32,
) -> None:
    """Gather, update and scatter in separate loops, so that the update runs on vector registers."""
    prefix, change, pull, t_ahead = work.prefix, work.change, work.pull, work.t_ahead
    worth, limit = work.block[:BLOCK], work.block[BLOCK:]
    for first in range(0, len(shape.row), BLOCK):
        own = slice(first, first + BLOCK)
        row, end, source, cost = shape.row[own], shape.end[own], shape.source[own], shape.cost[own]
        x, x_anchor, x_step = w.now[own], w.anchor[own], w.step[own]
        u, u_anchor, u_step = link.now[own], link.anchor[own], link.step[own]
        extra, size = cut_sum[own], len(row)
        for k in range(size):
            worth[k], limit[k] = np.float32(prefix[end[k]] - prefix[row[k]]), t_ahead[source[k]]
        for k in range(len(extra)):
            worth[k] += extra[k]
        for k in range(size):
            now, multiplier = x[k], u[k]
            plain = min(max(now - primal * x_step[k] * (cost[k] + multiplier - worth[k]), ZERO), ONE)
            worth[k] = TWO * plain - now
            x[k] = _mixed(now, plain, x_anchor[k], reach, keep)
            raised = max(multiplier + dual * u_step[k] * (worth[k] - limit[k]), ZERO)
            u[k] = _mixed(multiplier, raised, u_anchor[k], reach, keep)
        for k in range(len(extra)):
            extra[k] = worth[k]
        for k in range(size):
            # All loads come before the stores, whose addresses they would otherwise wait for.
            begins, ends, entry, value, multiplier = row[k], end[k], source[k], np.float64(worth[k]), u[k]
            more, less, pulled = change[begins] + value, change[ends] - value, pull[entry] - multiplier
            change[begins], change[ends], pull[entry] = more, less, pulled


@Kernel
def step_rows(
    shape: Shape,
    y: Variables,
    cut: Variables,
    cuts: Cuts,
    work: Work,
    dual: np.float32,
    reach: np.float32,
    keep: np.float32,
) -> None:
    """Update the multipliers of the cover rows and of the cuts, and sum them up for the next step."""
    prefix, change, pull, t_ahead = work.prefix, work.change, work.pull, work.t_ahead
    coverage = total = 0.0
    for r in range(len(shape.row_entry)):
        coverage += change[r]
        work.y_plain[r], change[r] = t_ahead[shape.row_entry[r]] - np.float32(coverage), 0.0
    _raise(y, work.y_plain, dual, reach, keep)
    for r in range(len(shape.row_entry)):
        total += np.float64(y.now[r])
        prefix[r + 1] = total
    for z in range(len(shape.entry_cost)):
        pull[z] += np.float32(prefix[shape.entry_row[z + 1]] - prefix[shape.entry_row[z]])
    if len(cuts.head) == 0:
        return
    starts, columns, values, n = cuts.starts, cuts.columns, cuts.column_sum, len(shape.entry_cost)
    for z in range(n):
        values[z] = t_ahead[z]
    for c in range(len(cuts.head)):
        covered = ZERO
        for k in range(starts[c], starts[c + 1]):
            covered += values[columns[k]]
        work.cut_plain[c] = t_ahead[cuts.head[c]] - covered
    _raise(cut, work.cut_plain, dual, reach, keep)
    for k in range(len(values)):
        values[k] = ZERO
    for c in range(len(cuts.head)):
        now = cut.now[c]
        if now != ZERO:
            pull[cuts.head[c]] += now
            for k in range(starts[c], starts[c + 1]):
                values[columns[k]] += now
    for z in range(n):
        pull[z] -= values[z]
