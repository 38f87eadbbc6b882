"""The listed, closure and first-use programs behind one face, so that the ascent and the checker serve all three."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from dracula_milp.bounds.lagrangian import Multipliers, exponent_for, lagrangian, mass_of
from dracula_milp.bounds.rounding import Rounding, listed_rounding, standard_rounding
from dracula_milp.core.certificate import CLOSURE, FIRST_USE, LISTED, Certificate, CostTable, FirstUseShape
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.inequalities import WIDEST_RANGE, Inequalities
from dracula_milp.cuts.pool import CutPool
from dracula_milp.problem.closure import ClosureProgram, Closures
from dracula_milp.problem.first_use import FirstUse, hardest_rows
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem
from dracula_milp.suffix.index import Strings

USED = 0.05  # of a t


class Guide(NamedTuple):
    """The strings that a relaxation uses."""

    strings: Strings
    t: Array
    is_dictionary: bool  # whether its strings with t over a half are worth trying all together


@dataclass(frozen=True, eq=False)
class Relaxation:
    descents: Descents
    blank: Certificate  # says which program this is
    rounding: Rounding
    smallest_cost: float
    document_weight: Array  # per row of the documents
    guide_at: Callable[[Array], Guide]  # from a point
    unit: float = 1.0  # a power of two near the cost of a document's pointer

    @classmethod
    def listed(cls, problem: Problem) -> "Relaxation":
        return cls(
            Descents.of(problem.program),
            _blank(LISTED, costs=problem.table),
            listed_rounding(problem),
            problem.scale.smallest,
            problem.instance.weights(),
            partial(_listed_guide, problem.candidates.all),
            _typical_cost(problem),
        )

    @classmethod
    def closure(cls, instance: Instance, closures: Closures) -> "Relaxation":
        closure = closures.program()
        return cls(
            Descents(closure.program, closure.module_entry, closure.required),
            _blank(CLOSURE),
            standard_rounding(instance.documents, instance.options),
            CostScale.of(instance.options).smallest,
            instance.weights(),
            partial(_closure_guide, closure),
        )

    @classmethod
    def first_use(cls, first_use: FirstUse, limit: int, takes_cuts: bool = True) -> "Relaxation":
        """If it takes no cuts, the rows that others imply are left out."""
        program = first_use.program(limit)
        program, rows = (program, np.arange(program.n_rows)) if takes_cuts else hardest_rows(program)
        return cls(
            Descents.of(program),
            _blank(FIRST_USE, first_use=FirstUseShape(first_use.k, limit, first_use.order, rows)),
            standard_rounding(first_use.documents, first_use.options),
            CostScale.of(first_use.options).smallest,
            first_use.weights_at(rows[rows < first_use.n_tokens]).astype(np.float32),
            partial(_first_use_guide, Strings(*first_use.places(limit))),
        )

    def value(self, cuts: Inequalities, multipliers: Multipliers, exponent: int) -> Fraction:
        """The bound that whole multipliers prove."""
        return self.rounding.allowed_for(lagrangian(self.descents, cuts, multipliers, exponent))

    def in_whole_units(self, cuts: Inequalities, multipliers: Multipliers) -> tuple[Multipliers, int]:
        """And their exponent."""
        mass = mass_of(multipliers, cuts) * self._most_pointers_in_a_range + self.rounding.negative
        exponent = exponent_for(mass, self.smallest_cost)
        return multipliers.in_units(exponent), exponent

    def certificate(self, pool: CutPool, multipliers: Multipliers, exponent: int) -> Certificate:
        needed, rows, shape = pool.cuts.needed_for(multipliers.cuts > 0), multipliers.rows, self.blank.first_use
        if shape is not None:
            rows, shape = rows[rows != 0], replace(shape, rows=shape.rows[rows != 0])
        cuts = pool.cuts.where(needed), multipliers.cuts[needed]
        return Certificate(self.blank.program, exponent, rows, *cuts, int(multipliers.budget), shape, self.blank.costs)

    @cached_property
    def _most_pointers_in_a_range(self) -> int:
        return (WIDEST_RANGE + 1) * int(self.descents.program.coverage(None).max(initial=1))


def _blank(program: str, first_use: FirstUseShape | None = None, costs: CostTable | None = None) -> Certificate:
    return Certificate(program, 0, np.zeros(0, np.int64), first_use=first_use, costs=costs)


def _listed_guide(candidates: Strings, point: Array) -> Guide:
    return Guide(candidates, point[: len(candidates.origin)].copy(), is_dictionary=True)


def _closure_guide(closure: ClosureProgram, point: Array) -> Guide:
    return Guide(*closure.strings_in_use(point[closure.program.n_entries :]), is_dictionary=True)


def _first_use_guide(strings: Strings, point: Array) -> Guide:
    used = np.flatnonzero(point[: len(strings.origin)] > USED)
    return Guide(strings.take(used), point[used], is_dictionary=False)


def _typical_cost(problem: Problem) -> float:
    """The power of two nearest to what a document's pointer costs; failing that, to the largest cost."""
    if problem.table is None:
        return 1.0
    sizes = np.abs(problem.table.pointer[: problem.n_document_pointers])
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    return 2.0 ** round(math.log2(np.median(sizes) if len(sizes) else problem.scale.largest))
