"""The cheapest pointers for a fixed dictionary, and the paper's rounding."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.program import Program, with_constant
from dracula_milp.problem.refusals import no_start_within

SUPPORT_TOLERANCE = 1e-6
REFILLS = 3  # entries that a rounding leaves unused make room in the budget for the next ones
MOST_WORK_TO_SHRINK = 20_000_000  # pointers visited, so that a refusal comes quickly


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
    no_overlap: bool

    @classmethod
    def of(cls, program: Program) -> "Modules":
        longest = int(np.diff(program.module_starts).max(initial=0))
        pointers = program.row, program.length, program.source, program.cost
        scratch = np.empty(longest + 1), np.empty(longest + 1, np.int64)
        layout = program.row_starts, program.module_starts, program.module_entry
        return cls(*pointers, *layout, *scratch, program.no_overlap)


def cover(program: Program, t: Array) -> tuple[Array, Array]:
    """The best w for a binary t, and each module's cost: 0 if it is off, infinity if it has no cover."""
    w, module_cost = np.zeros(program.n_pointers, np.bool_), np.zeros(len(program.module_entry))
    cover_modules(Modules.of(program), with_constant(t, True), w, module_cost)
    return w, module_cost


def covering_point(program: Program, *dictionaries: Array) -> Array:
    """The best binary point for the first of these t that is feasible, else for all candidates.

    Under a budget all candidates may be too many, so the last t must be known to be feasible.
    """
    for t in (*dictionaries, np.ones(program.n_entries, bool)):
        if program.affords(t | program.forced):
            w, module_cost = cover(program, t | program.forced)
            if np.isfinite(module_cost).all():
                break
    assert program.affords(t | program.forced), "no dictionary covers everything within the budget"
    return np.concatenate([t | program.forced, w]).astype(np.float64)


def select(problem: Listing, t: Array) -> Selection | None:
    """Cover everything from the dictionary t, then drop what does not pay.

    None if t covers too little, or if what is left is over the budget.
    """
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
    if not program.affords(t):
        return None
    w[used[~alive]] = False
    return Selection(t, w, float(program.entry_cost[t].sum() + program.cost[w].sum()))


def select_with_tokens(problem: Listing, t: Array) -> Selection | None:
    """The better of ``select`` on t as it is, and on t with all single tokens at hand."""
    helped = select(problem, t | (problem.candidates.length == 1))
    if helped is not None and not (helped.t & ~t & ~problem.program.forced).any():
        return helped
    return cheapest(select(problem, t), helped)


def cheapest(*selections: Selection | None) -> Selection | None:
    return min(filter(None, selections), key=lambda selection: selection.cost, default=None)


def round_up(problem: Listing, t: Array) -> Selection | None:
    """The paper's rounding: every candidate that the relaxation uses at all may be an entry.

    If those are too many for the budget, the single tokens are kept, and then the candidates with the largest t.
    """
    program, support = problem.program, t > SUPPORT_TOLERANCE
    if program.budget is None or program.affords(support):
        return select(problem, support)
    ranked = np.argsort(-t, kind="stable")[: np.count_nonzero(support)]
    held = program.forced | ((problem.candidates.length == 1) & np.isfinite(program.entry_cost))
    best = select(problem, support)
    for _ in range(REFILLS):
        ranked, room = ranked[~held[ranked]], max(program.budget - int(held.sum()), 0)
        held[ranked[:room]], ranked = True, ranked[room:]
        if (filled := select(problem, held)) is None:
            break
        best, held = cheapest(best, filled), filled.t.copy()
        if not len(ranked) or held.sum() == program.budget:
            break
    return best


def fallback(problem: Listing) -> Selection:
    """A compression that takes no thought: single tokens where they suffice, else all that is allowed.

    Raises InputError if it finds none within the budget.
    """
    program = problem.program
    selection = select(problem, problem.candidates.length == 1) or select(problem, np.ones_like(program.forced))
    if selection is None:
        assert program.budget is not None, "building the problem checks that it is feasible"
        selection = select(problem, _small_dictionary(problem))
        if selection is None:
            raise no_start_within(program.budget)
    return selection


def _small_dictionary(problem: Listing) -> Array:
    """Whatever it costs: single tokens wherever they serve, then without each entry that proves needless."""
    program = problem.program
    is_extra = program.by_source((problem.candidates.length > 1) & ~program.forced, False)
    entry_cost, cost = np.where(np.isinf(program.entry_cost), np.inf, 0), np.where(np.isinf(program.cost), np.inf, 0)
    counting = Listing(problem.candidates, replace(program, entry_cost=entry_cost, cost=cost + is_extra, budget=None))
    best = select(counting, np.ones_like(program.forced))
    assert best is not None
    for entry in np.flatnonzero(best.t & ~program.forced)[: MOST_WORK_TO_SHRINK // program.n_pointers]:
        if program.affords(best.t):
            break
        best = select(counting, best.t & (np.arange(program.n_entries) != entry)) or best
    return best.t


@inlined
def _tiling_cost(m: Modules, module: int, held: Array) -> float:
    """A shortest path over the boundaries between tokens. Among equal tilings, the last pointer is the longest."""
    base, best, last = m.starts[module], m.best, m.last
    size = m.starts[module + 1] - base
    best[0] = 0.0
    for j in range(size):
        best[j + 1] = np.inf
    for i in range(size):
        for p in range(m.row_starts[base + i], m.row_starts[base + i + 1]):
            if held[m.source[p]] and best[i] + m.cost[p] < best[i + m.length[p]]:
                best[i + m.length[p]], last[i + m.length[p]] = best[i] + m.cost[p], p
    return best[size]


@inlined
def module_cost_of(m: Modules, module: int, held: Array) -> float:
    """The least cost of covering one module from the entries that ``held`` marks; ``held[-1]`` is true.

    Pointers of negative cost are all taken, and are then free. Among equal covers, the pointer over the
    last token starts as early as it can and is then as long as it can be, and so on leftwards.
    """
    if m.no_overlap:
        return _tiling_cost(m, module, held)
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
                w[p] = m.cost[p] < 0 and held[m.source[p]] and not m.no_overlap
            while end > base and module_cost[module] < np.inf:
                w[m.last[end - base]] = True
                end = m.row[m.last[end - base]]
