"""The one way in which a solver's rounds get cuts: a function from a point to the rows that it violates."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cached_property

import numpy as np

from dracula_milp.core.cuts import DerivationCuts
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts.descents import Descents, Support
from dracula_milp.cuts.inequalities import Inequalities, derivation_inequalities
from dracula_milp.cuts.pool import CutPool
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program

Separator = Callable[[Array], Sequence[Rows]]

# Derivation and cycle cuts remove no binary solution, and none of these rules adds one.
VALID = ValidUnder(
    "general_costs",
    "cap",
    "shallow",
    "forced",
    "forbidden",
    "no_overlap",
    "free_tokens",
    "max_entries",
    "user_constraints",
)
VIOLATION = 2e-3
FEW = 0.1  # cycle cuts begin with the first round that finds under this share of all derivation cuts so far,
LATEST = 6  # or with this round


def own_separator(program: Program, families: Collection[str]) -> Separator:
    """The package's derivation and cycle cuts, as far as ``families`` names them. Keep one for each model."""
    return PoolSeparator(CutPool(Descents.of(program)), families)


class PoolSeparator:
    """It remembers its cuts, since cycle cuts are sums of derivation cuts."""

    def __init__(self, pool: CutPool, families: Collection[str]) -> None:
        self._pool, self._families, self._with_cycles = pool, families, False
        self._rounds = 0

    def __call__(self, point: Array) -> list[Rows]:
        pool, point, most = self._pool, point.astype(np.float64), len(point)
        slack = pool.inequalities.left_sides(point) - pool.inequalities.constant
        pool.keep(slack < 0.5)
        n_derivation = len(pool.cuts.derivation)
        if "derivation" in self._families:
            pool.separate(point, VIOLATION, math.inf, 0)
        self._rounds += 1
        is_dry = len(pool.cuts.derivation) - n_derivation <= FEW * n_derivation
        self._with_cycles |= is_dry or self._rounds >= LATEST
        if self._with_cycles and "cycle" in self._families:
            pool.separate(point, VIOLATION, 0, most)
        # An earlier cut is among these if the solver has dropped it since.
        return self.rows(pool.inequalities.left_sides(point) < pool.inequalities.constant - VIOLATION)

    def rows(self, marked: Array) -> list[Rows]:
        """The marked cuts of the pool, term by term."""
        cuts, n_derivation = np.flatnonzero(marked), len(self._pool.cuts.derivation)
        groups = {"derivation_cut": cuts[cuts < n_derivation], "cycle_cut": cuts[cuts >= n_derivation]}
        inequalities = self._pool.inequalities
        found = [as_rows(name, inequalities.take(own), self._everything) for name, own in groups.items() if len(own)]
        for rows in found:
            if rows.family == "derivation_cut":  # written out, every term can count once, and not only those in use
                np.minimum(rows.matrix.data, 1, out=rows.matrix.data)
        return found

    @cached_property
    def _everything(self) -> Support:
        program = self._pool.descents.program
        return Support(program, np.ones(program.n_variables, bool))


def required_covers(descents: Descents) -> Rows:
    """The cover rows that must hold though the program's own are switched off: those of the closures' cores."""
    program = descents.program
    rows = np.flatnonzero(descents.required & (descents.row_entry != program.row_entry)).astype(np.int32)
    none = Sequences(rows[:0], np.zeros(len(rows) + 1, np.int64))
    alone = derivation_inequalities(descents, DerivationCuts(Sequences(rows, np.arange(len(rows) + 1)), none, none))
    return as_rows("core_cover", alone, Support(program, np.ones(program.n_variables, bool)))


def as_rows(family: str, inequalities: Inequalities, support: Support) -> Rows:
    """Without the variables outside the support, which must be 0."""
    matrix = inequalities.expanded(support).astype(np.float64)
    matrix.sort_indices()
    return Rows(family, matrix, inequalities.constant.astype(np.float64), np.full(len(inequalities), np.inf))
