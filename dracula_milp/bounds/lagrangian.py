"""What multipliers prove, in exact integer arithmetic. docs/bounds.md derives the formula."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.inequalities import Inequalities

LARGEST = 2**60  # no term passes this, so the sum of any four fits in 64 bits
FRACTION_BITS, FINEST_EXPONENT = 20, -100
POINTERS_AT_ONCE = 1 << 16


class Multipliers(NamedTuple):
    rows: Array
    cuts: Array
    budget: float

    def in_units(self, exponent: int) -> "Multipliers":
        """Rounded to whole multiples of ``2 ** exponent``."""
        rows, cuts = (np.rint(np.ldexp(values, -exponent)).astype(np.int64) for values in self[:2])
        return Multipliers(rows, cuts, round(math.ldexp(self.budget, -exponent)))


def exponent_for(mass: float, smallest: float) -> int:
    """As fine as costs down to ``smallest`` need, and as 64 bits allow for sums up to ``mass``."""
    finest = math.frexp(smallest)[1] - 1 - FRACTION_BITS
    return max(finest, math.frexp(mass / LARGEST)[1] + 1 if mass else finest, FINEST_EXPONENT)


def mass_of(multipliers: Multipliers, cuts: Inequalities) -> float:
    """A limit on what any one variable, and any sum of the multipliers, is worth."""
    sizes = cuts.first.lengths + np.diff(starts_of(np.abs(cuts.correction))[cuts.variables.starts]) + 1
    in_cuts = np.sum(multipliers.cuts.astype(np.float64) * (sizes + np.abs(cuts.constant)))
    return float(np.abs(multipliers.rows).sum(dtype=np.float64) + in_cuts + multipliers.budget)


def lagrangian(descents: Descents, cuts: Inequalities, multipliers: Multipliers, exponent: int) -> Fraction:
    """The value at whole multipliers, each worth ``2 ** exponent``, with every cost rounded down to such a unit."""
    program, n = descents.program, descents.program.n_entries
    if mass_of(multipliers, cuts) > LARGEST:
        raise VerificationError("the certificate's sums overflow")
    before = starts_of(multipliers.rows)
    from_cuts = cuts.column_sums(multipliers.cuts) if len(cuts) else None
    gain, size = np.zeros(n + 1, np.int64), np.zeros(n + 1)  # the last is for the pointers that need no t
    for first in range(0, program.n_pointers, POINTERS_AT_ONCE):
        own = slice(first, first + POINTERS_AT_ONCE)
        row = program.row[own]
        worth = before.take(row + program.length[own]) - before.take(row) - _floored(program.cost[own], exponent)
        if from_cuts is not None:
            worth += from_cuts[n:][own]
        paying = np.flatnonzero(worth > 0)
        source, worth = program.source[own][paying], worth[paying]
        owner = np.where(source < 0, descents.row_entry[row[paying]], source)
        np.add.at(gain, owner, worth)
        np.add.at(size, owner, worth.astype(np.float64))
    if size.max() > 1.5 * LARGEST:
        raise VerificationError("the certificate's sums overflow")

    of_module, built = np.diff(before[program.module_starts]), descents.module_entry >= 0
    net = _floored(program.entry_cost, exponent) - gain[:n] + int(multipliers.budget)
    net -= 0 if from_cuts is None else from_cuts[:n]
    net[descents.module_entry[built]] += of_module[built]
    counted = program.forced | ((net < 0) & np.isfinite(program.entry_cost))
    total = int(of_module[~built].sum()) + int(multipliers.cuts @ cuts.constant) - int(gain[n])
    total += sum(net[counted].tolist()) - int(multipliers.budget) * (program.budget or 0)
    return total * Fraction(2) ** exponent


def _floored(costs: Array, exponent: int) -> Array:
    with np.errstate(over="ignore"):
        whole = np.minimum(np.floor(costs * 2.0**-exponent), 2 * LARGEST)
    if costs.min(initial=0) < 0:
        if whole.min() < -LARGEST:
            raise VerificationError("the certificate's sums overflow")
        whole[(costs < 0) & (whole == 0)] = -1  # it was too small for a float
    return whole.astype(np.int64)
