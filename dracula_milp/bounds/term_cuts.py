"""Turn the cuts of format versions 1 and 2, which are lists of terms, into recipes that prove at least as much.

The rows that descents reach without meeting a term become the open rows. Those where they meet a t are paid.
"""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.certificate import TermCuts
from dracula_milp.core.cuts import Cuts, CycleCuts, DerivationCuts
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.cuts.descents import Descents
from dracula_milp.problem.first_use import FirstUse
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.program import Program

MOST_ROWS = 200_000_000  # of all cuts together


class Listed(NamedTuple):
    """A listed model: the pointer of length n at row r is number ``row_starts[r] + n - 1``."""

    row_starts: Array
    source: Array
    first_row: Array


def as_recipes(descents: Descents, cuts: TermCuts, first_use: FirstUse | None) -> Cuts:
    """The cuts of a first-use program count in the listed model with a cap of k, which has the same rows."""
    if not len(cuts):
        return Cuts.none()
    program = descents.program if first_use is None else first_use.short_listing().program
    for name, values, end in (
        ("row", cuts.root, program.n_rows),
        ("variable", cuts.variables.values, program.n_variables),
    ):
        if values.dtype.kind != "i" or values.min(initial=0) < 0 or values.max(initial=0) >= end:
            raise VerificationError(f"a cut's {name} in the certificate is negative, too large or not a whole number")
    reached = _reached(program, cuts)
    opened = reached.where(reached.values >= 0)
    paid = Sequences(-1 - reached.values, reached.starts).where(reached.values < 0)

    # A term counts once. In ranges it could count more only where two open rows lie in one module.
    keys = np.sort(owners(opened.starts).astype(np.int64) << 32 | program.row_entry[opened.values] + 1)
    has_twins = np.bincount(keys[1:][np.diff(keys) == 0] >> 32, minlength=len(cuts)) > 0
    terms = cuts.variables.where(np.repeat(has_twins, cuts.variables.lengths))
    terms = terms.where(terms.values >= program.n_entries)
    pointer = terms.values - program.n_entries
    pointer = descents.pointer_of(program.row[pointer], program.length[pointer])
    corrected = Sequences(pointer + descents.program.n_entries, terms.starts).where(pointer >= 0)
    return Cuts(DerivationCuts(opened, paid, corrected), CycleCuts.none())


def _reached(program: Program, cuts: TermCuts) -> Sequences:
    listed = Listed(program.row_starts, program.source, Descents.of(program).first_row)
    terms = cuts.root.astype(np.int64), cuts.variables.starts, cuts.variables.values.astype(np.int64)
    size, room = np.zeros(len(cuts), np.int64), program.n_rows + 16 * len(cuts)
    while room <= MOST_ROWS + program.n_rows:
        blocked, seen = np.zeros(program.n_variables, np.bool_), np.full(program.n_rows, -1, np.int64)
        done = follow_descents(listed, *terms, blocked, seen, size, rows := np.empty(room, np.int32))
        if done < 0:
            raise VerificationError(
                f"cut {-1 - done} of the certificate is false: a derivation avoids all its variables"
            )
        if done == len(cuts):
            return Sequences(rows[: size.sum()], starts_of(size))
        room *= 2
    raise VerificationError("the certificate's cuts are too large to check")


@Kernel
def follow_descents(
    listed: Listed, root: Array, starts: Array, terms: Array, blocked: Array, seen: Array, size: Array, rows: Array
) -> int:
    """Write each cut's rows, a paid row r as -1 - r. Returns how many cuts fitted, or -1 - c if cut c is false."""
    n_entries, used = len(listed.first_row) - 1, 0
    for cut in range(len(root)):
        if used + len(seen) > len(rows):
            return cut
        for k in range(starts[cut], starts[cut + 1]):
            blocked[terms[k]] = True
        first, taken = used, used
        rows[used], seen[root[cut]] = root[cut], cut
        used += 1
        while taken < used:
            row, back = rows[taken], 0
            taken += 1
            # A suffix of a candidate is a candidate, so once no pointer reaches the row, none from further back does.
            while back <= row and listed.row_starts[row - back] + back < listed.row_starts[row - back + 1]:
                for p in range(listed.row_starts[row - back] + back, listed.row_starts[row - back + 1]):
                    if blocked[n_entries + p]:
                        continue
                    if listed.source[p] < 0:
                        return -1 - cut
                    below = listed.first_row[listed.source[p]] + back
                    if seen[below] != cut:
                        seen[below], rows[used] = cut, -1 - below if blocked[listed.source[p]] else below
                        used += 1
                back += 1
        size[cut] = used - first
        for k in range(starts[cut], starts[cut + 1]):
            blocked[terms[k]] = False
    return len(root)
