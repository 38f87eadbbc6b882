"""What a certificate proves, in exact integer arithmetic. docs/methods.md derives the formula."""

import math
from fractions import Fraction

import numpy as np

from dracula_milp.core.certificate import Certificate
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.cuts.derivation import DerivationCuts, false_cut
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program

LARGEST = 2**60  # no term passes this, so the sum of any four fits in 64 bits
FRACTION_BITS = 20
LARGEST_EXPONENT = 200


def make_certificate(problem: Problem, rows: Array, cuts: DerivationCuts, cut_multipliers: Array) -> Certificate:
    """Round multipliers of 0 or more to fixed point, as finely as the costs need and 64 bits allow."""
    program = problem.program
    mass = rows.sum(dtype=np.float64) * int(problem.candidates.length.max()) ** 2
    mass += cut_multipliers @ cuts.columns.lengths
    if problem.table is not None:
        mass -= np.minimum(program.cost, 0).sum() + np.minimum(program.entry_cost, 0).sum()
    exponent = exponent_for(mass, problem.scale.smallest)
    whole_rows, whole_cuts = whole(rows, exponent), whole(cut_multipliers, exponent)
    used = np.flatnonzero(whole_cuts)
    return Certificate(exponent, whole_rows, whole_cuts[used], cuts.row[used], cuts.columns.take(used), problem.table)


def whole(multipliers: Array, exponent: int) -> Array:
    return np.rint(np.ldexp(multipliers, -exponent)).astype(np.int64)


def exponent_for(mass: float, smallest: float) -> int:
    """For sums of multipliers up to ``mass``, and costs down to ``smallest``."""
    finest = math.frexp(smallest)[1] - 1 - FRACTION_BITS
    return max(finest, math.frexp(mass / LARGEST)[1] + 1 if mass else finest, -100)


def checked_bound(problem: Problem, certificate: Certificate) -> float:
    return problem.scale.rounded_up(checked_value(problem, certificate))


def checked_value(problem: Problem, certificate: Certificate) -> Fraction:
    """The lower bound that a certificate from anywhere proves. A malformed or false one is refused."""
    check_shape(certificate, problem.program.n_rows, len(problem.candidates) + problem.program.n_pointers)
    cuts = DerivationCuts.in_certificate(problem, certificate)
    if (first := false_cut(problem, cuts)) is not None:
        raise VerificationError(f"cut {first} of the certificate is false: a derivation avoids all its variables")
    return dual_value(problem, certificate)


def dual_value(problem: Problem, certificate: Certificate) -> Fraction:
    return lagrangian(problem.program, certificate)


def lagrangian(program: Program, certificate: Certificate, implied: Array | None = None) -> Fraction:
    """The value at the certificate's multipliers, with every cost rounded down. Its cuts are trusted.

    The pointers that ``implied`` marks are, without being listed, in the cuts of every row that they cover.
    """
    n = program.n_entries
    scale, columns = 2.0**-certificate.exponent, certificate.cut_columns
    prefix, multipliers = starts_of(certificate.rows), certificate.cut_multipliers.astype(np.int64)
    head = program.row_entry[certificate.cut_rows]

    from_cuts = np.zeros(n + program.n_pointers if len(multipliers) else n, np.int64)
    np.add.at(from_cuts, columns.values, np.repeat(multipliers, columns.lengths))
    np.subtract.at(from_cuts, head[head >= 0], multipliers[head >= 0])
    if implied is not None and len(multipliers):
        per_row = np.zeros(program.n_rows, np.int64)
        np.add.at(per_row, certificate.cut_rows, multipliers)
        before, first = starts_of(per_row), program.row[implied]
        from_cuts[n:][implied] += before[first + program.length[implied]] - before[first]
    gain = np.zeros(n + 1, np.int64)  # the last is for the pointers that need no t
    pointers = program.row, program.length, program.source, _at_most_decimal(program.cost)
    fits = add_gains(*pointers, program.row_entry, prefix, from_cuts[n:], scale, gain)
    entry_cost = np.minimum(np.floor(_at_most_decimal(program.entry_cost) * scale), LARGEST)
    if not fits or entry_cost.min(initial=0) < -LARGEST:
        raise VerificationError("the certificate's sums overflow")

    of_module, built = np.diff(prefix[program.module_starts]), program.module_entry >= 0
    worth = entry_cost.astype(np.int64) - from_cuts[:n] - gain[:n]
    worth[program.module_entry[built]] += of_module[built]
    counted = program.forced | ((worth < 0) & np.isfinite(program.entry_cost))
    total = int(of_module[~built].sum()) + int(multipliers[head < 0].sum()) - int(gain[n])
    return (total + sum(worth[counted].tolist())) * Fraction(2) ** certificate.exponent


def _at_most_decimal(costs: Array) -> Array:
    """A float can lie a rounding above the decimal that it stands for."""
    if (is_whole := costs == np.floor(costs)).all():
        return costs
    return np.where(is_whole, costs, costs * (1 - np.sign(costs) * 2.0**-50))


def check_shape(certificate: Certificate, n_rows: int, n_columns: int) -> None:
    columns = certificate.cut_columns
    if not isinstance(certificate.exponent, int) or abs(certificate.exponent) > LARGEST_EXPONENT:
        raise VerificationError("the certificate's exponent is out of range")
    if len(certificate.rows) != n_rows:
        raise VerificationError(f"the certificate has {len(certificate.rows):,} multipliers, not {n_rows:,}")
    if not len(columns) == len(certificate.cut_rows) == len(certificate.cut_multipliers):
        raise VerificationError("the certificate's cuts and their multipliers differ in number")
    for name, values, limit in (
        ("multiplier", certificate.rows, LARGEST),
        ("multiplier", certificate.cut_multipliers, LARGEST),
        ("cut's row", certificate.cut_rows, n_rows),
        ("cut's variable", columns.values, n_columns),
    ):
        if values.dtype.kind != "i" or np.any(values < 0) or np.any(values >= limit):
            raise VerificationError(f"a {name} in the certificate is negative, too large or not a whole number")
    cut_mass = certificate.cut_multipliers.astype(np.float64) @ (columns.lengths + 1)
    if certificate.rows.sum(dtype=np.float64) + cut_mass > LARGEST:
        raise VerificationError("the certificate's sums overflow")


@Kernel
def add_gains(
    row: Array,
    length: Array,
    source: Array,
    cost: Array,
    row_entry: Array,
    prefix: Array,
    from_cuts: Array,
    scale: float,
    gain: Array,
) -> bool:
    """Credit each candidate with what its pointers are worth above their cost. False on overflow."""
    for p in range(len(row)):
        price = cost[p] * scale
        if price < -LARGEST:
            return False
        worth = prefix[row[p] + length[p]] - prefix[row[p]] + (from_cuts[p] if len(from_cuts) else 0)
        owner = source[p] if source[p] >= 0 else row_entry[row[p]]
        gain[owner] += max(worth - math.floor(min(price, 2.0 * LARGEST)), 0)
        if gain[owner] > LARGEST:
            return False
    return True
