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

LARGEST = 2**60  # no term passes this, so the sum of any four fits in 64 bits
FRACTION_BITS = 20
LARGEST_EXPONENT = 200


def make_certificate(problem: Problem, rows: Array, cuts: DerivationCuts, cut_multipliers: Array) -> Certificate:
    """Round multipliers of 0 or more to fixed point, as finely as the costs need and 64 bits allow."""
    program, sizes = problem.program, problem.cost_sizes
    mass = rows.sum(dtype=np.float64) * int(problem.candidates.length.max()) ** 2
    mass += cut_multipliers @ cuts.columns.lengths
    if problem.table is not None:
        mass -= np.minimum(program.cost, 0).sum() + np.minimum(program.entry_cost, 0).sum()
    finest = math.frexp(sizes[0] if len(sizes) else 1.0)[1] - 1 - FRACTION_BITS
    exponent = max(finest, math.frexp(mass / LARGEST)[1] + 1 if mass else finest, -100)
    whole_rows, whole_cuts = (np.rint(np.ldexp(a, -exponent)).astype(np.int64) for a in (rows, cut_multipliers))
    used = np.flatnonzero(whole_cuts)
    return Certificate(exponent, whole_rows, whole_cuts[used], cuts.row[used], cuts.columns.take(used), problem.table)


def checked_bound(problem: Problem, certificate: Certificate) -> float:
    """The lower bound that a certificate from anywhere proves. A malformed or false one is refused."""
    _check_shape(problem, certificate)
    cuts = DerivationCuts.in_certificate(problem, certificate)
    if (first := false_cut(problem, cuts)) is not None:
        raise VerificationError(f"cut {first} of the certificate is false: a derivation avoids all its variables")
    return problem.rounded_up(dual_value(problem, certificate))


def dual_value(problem: Problem, certificate: Certificate) -> Fraction:
    """The Lagrangian at the certificate's multipliers, with every cost rounded down. Its cuts are trusted."""
    program, n = problem.program, len(problem.candidates)
    scale, columns = 2.0**-certificate.exponent, certificate.cut_columns
    prefix, multipliers = starts_of(certificate.rows), certificate.cut_multipliers.astype(np.int64)
    head = program.row_entry[certificate.cut_rows]

    from_cuts = np.zeros(n + program.n_pointers if len(multipliers) else n, np.int64)
    np.add.at(from_cuts, columns.values, np.repeat(multipliers, columns.lengths))
    np.subtract.at(from_cuts, head[head >= 0], multipliers[head >= 0])
    gain = np.zeros(n, np.int64)
    pointers = program.row, program.length, program.source, program.cost
    fits = add_gains(*pointers, program.row_entry, prefix, from_cuts[n:], scale, gain)
    entry_cost = np.minimum(np.floor(program.entry_cost * scale), LARGEST)
    if not fits or entry_cost.min() < -LARGEST:
        raise VerificationError("the certificate's sums overflow")

    own_rows = np.diff(prefix[program.module_starts[-n - 1 :]])
    worth = entry_cost.astype(np.int64) + own_rows - from_cuts[:n] - gain
    counted = program.forced | ((worth < 0) & np.isfinite(program.entry_cost))
    total = int(prefix[problem.n_document_rows]) + int(multipliers[head < 0].sum()) + sum(worth[counted].tolist())
    return total * Fraction(2) ** certificate.exponent


def _check_shape(problem: Problem, certificate: Certificate) -> None:
    program, columns = problem.program, certificate.cut_columns
    if not isinstance(certificate.exponent, int) or abs(certificate.exponent) > LARGEST_EXPONENT:
        raise VerificationError("the certificate's exponent is out of range")
    if len(certificate.rows) != program.n_rows:
        raise VerificationError(f"the certificate has {len(certificate.rows):,} multipliers, not {program.n_rows:,}")
    if not len(columns) == len(certificate.cut_rows) == len(certificate.cut_multipliers):
        raise VerificationError("the certificate's cuts and their multipliers differ in number")
    for name, values, limit in (
        ("multiplier", certificate.rows, LARGEST),
        ("multiplier", certificate.cut_multipliers, LARGEST),
        ("cut's row", certificate.cut_rows, program.n_rows),
        ("cut's variable", columns.values, program.n_entries + program.n_pointers),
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
