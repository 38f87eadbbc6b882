"""The cheapest pointers for a fixed dictionary, and the paper's rounding."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.program import Program, with_constant

SUPPORT_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Selection:
    """A binary point of a program."""

    t: Array
    w: Array
    cost: float

    @property
    def point(self) -> Array:
        return np.concatenate([self.t, self.w]).astype(np.float64)


class Modules(NamedTuple):
    """A program as the cover's kernel reads it, with room to work in."""

    row: Array
    length: Array
    source: Array
    cost: Array
    row_starts: Array
    starts: Array
    entry: Array
    best: Array  # best[j] is the least cost of covering a module's first j tokens
    last: Array  # and last[j] the pointer over the last of them

    @classmethod
    def of(cls, program: Program) -> "Modules":
        longest = int(np.diff(program.module_starts).max(initial=0))
        pointers = program.row, program.length, program.source, program.cost
        scratch = np.empty(longest + 1), np.empty(longest + 1, np.int64)
        return cls(*pointers, program.row_starts, program.module_starts, program.module_entry, *scratch)


def cover(program: Program, t: Array) -> tuple[Array, Array]:
    """The best w for a binary t, and each module's cost: 0 if it is off, infinity if it has no cover."""
    w, module_cost = np.zeros(program.n_pointers, np.bool_), np.zeros(len(program.module_entry))
    cover_modules(Modules.of(program), with_constant(t, True), w, module_cost)
    return w, module_cost


def covering_point(program: Program, *dictionaries: Array) -> Array:
    """The best binary point for the first of these t that covers everything, else for all candidates."""
    for t in (*dictionaries, np.ones(program.n_entries, bool)):
        w, module_cost = cover(program, t | program.forced)
        if np.isfinite(module_cost).all():
            break
    return np.concatenate([t | program.forced, w]).astype(np.float64)


def select(problem: Listing, t: Array) -> Selection | None:
    """Cover everything from the dictionary t, then drop what does not pay. None if t covers too little."""
    program, n_documents = problem.program, problem.n_documents
    t = (t & np.isfinite(program.entry_cost)) | program.forced
    w, module_cost = cover(program, t)
    while (unbuilt := np.isinf(module_cost[n_documents:]) & ~program.forced).any():
        t &= ~unbuilt
        w, module_cost = cover(program, t)
    if np.isinf(module_cost).any():
        return None
    droppable = t & ~program.forced & (program.entry_cost + module_cost[n_documents:] >= 0)
    used = np.flatnonzero(w)
    source, row = program.source[used], program.row[used]
    while True:
        alive = program.by_row(t, True)[row]
        unused = droppable & t & (program.per_entry(source[alive]) == 0)
        if not unused.any():
            break
        t &= ~unused
    w[used[~alive]] = False
    return Selection(t, w, float(program.entry_cost[t].sum() + program.cost[w].sum()))


def round_up(problem: Listing, t: Array) -> Selection | None:
    """The paper's rounding: every candidate that the relaxation uses at all may be an entry."""
    return select(problem, t > SUPPORT_TOLERANCE)


def fallback(problem: Listing) -> Selection:
    """A compression that takes no thought: single tokens where they suffice, else all that is allowed."""
    selection = select(problem, problem.candidates.length == 1) or select(problem, np.ones_like(problem.program.forced))
    assert selection is not None, "building the problem checks that it is feasible"
    return selection


@inlined
def module_cost_of(m: Modules, module: int, held: Array) -> float:
    """The least cost of covering one module from the entries that ``held`` marks; ``held[-1]`` is true.

    Pointers of negative cost are all taken, and are then free. Among equal covers, the pointer over the
    last token starts as early as it can and is then as long as it can be, and so on leftwards.
    """
    base, best, last = m.starts[module], m.best, m.last
    size = m.starts[module + 1] - base
    gain = best[0] = 0.0
    for j in range(size):
        best[j + 1] = np.inf
    for i in range(size):
        first, p = m.row_starts[base + i], m.row_starts[base + i + 1] - 1
        cheapest, choice = np.inf, -1
        for n in range(m.length[p] if p >= first else 0, 0, -1):
            if p >= first and m.length[p] == n:
                if held[m.source[p]]:
                    gain += min(m.cost[p], 0.0)
                    if best[i] + max(m.cost[p], 0.0) < cheapest:
                        cheapest, choice = best[i] + max(m.cost[p], 0.0), p
                p -= 1
            if cheapest < best[i + n]:
                best[i + n], last[i + n] = cheapest, choice
    return best[size] + gain


@Kernel
def cover_modules(m: Modules, held: Array, w: Array, module_cost: Array) -> None:
    for module in range(len(m.entry)):
        if held[m.entry[module]]:
            base, end = m.starts[module], m.starts[module + 1]
            module_cost[module] = module_cost_of(m, module, held)
            for p in range(m.row_starts[base], m.row_starts[end]):
                w[p] = m.cost[p] < 0 and held[m.source[p]]
            while end > base and module_cost[module] < np.inf:
                w[m.last[end - base]] = True
                end = m.row[m.last[end - base]]
