"""Cuts as ranges of rows, built from their recipes. Any recipe gives a valid inequality: docs/cuts.md says why.

A range stands for the sum of all w that cover any of its rows, which is one subtraction of prefix sums.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from dracula_milp.core.cuts import Cuts, CycleCuts, DerivationCuts, joined
from dracula_milp.core.sequences import Array, Sequences, owners, spans, starts_of
from dracula_milp.cuts.descents import Descents, Support
from dracula_milp.problem.program import Program

WIDEST_RANGE = 2  # from its first row to its last; this is part of the saved format
PAIRS_AT_ONCE = 2_000_000

Terms = tuple[Array, Array, Array | int]  # cuts, variables and coefficients


@dataclass(frozen=True, eq=False)
class Inequalities:
    """Each is ``ranges + corrections >= constant``. Within one, the ranges rise in both their ends."""

    program: Program
    first: Sequences  # the first row of each range
    last: Array
    variables: Sequences  # those with a correction
    correction: Array
    coefficient: Array  # of the same variables: the correction, plus the ranges that they lie in
    constant: Array

    @classmethod
    def of(cls, program: Program, first: Sequences, last: Array, terms: csr_array, constant: Array) -> "Inequalities":
        terms.eliminate_zeros()
        variables = Sequences(terms.indices.astype(np.int32, copy=False), terms.indptr.astype(np.int64))
        correction = terms.data.astype(np.int32, copy=False)
        coefficient = correction + _touches(program, first, last, owners(variables.starts), variables.values)
        return cls(program, first, last, variables, correction, coefficient, constant.astype(np.int64))

    @classmethod
    def none(cls, program: Program) -> "Inequalities":
        empty = Sequences.from_lists([])
        return cls(program, empty, empty.values, empty, empty.values, empty.values, np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.constant)

    @property
    def terms(self) -> csr_array:
        return as_matrix(self.variables, self.program.n_variables, self.correction)

    def take(self, cuts: Array) -> "Inequalities":
        (first, ranges), (variables, terms) = _taken(self.first, cuts), _taken(self.variables, cuts)
        corrections = variables, self.correction[terms], self.coefficient[terms]
        return Inequalities(self.program, first, self.last[ranges], *corrections, self.constant[cuts])

    def joined(self, other: "Inequalities") -> "Inequalities":
        last, correction, coefficient, constant = (
            np.concatenate([getattr(self, name), getattr(other, name)])
            for name in ("last", "correction", "coefficient", "constant")
        )
        first, variables = joined(self.first, other.first), joined(self.variables, other.variables)
        return Inequalities(self.program, first, last, variables, correction, coefficient, constant)

    def absolute(self) -> "Inequalities":
        """With the sign of every coefficient dropped."""
        coefficient = np.abs(self.coefficient)
        return replace(self, correction=self.correction + coefficient - self.coefficient, coefficient=coefficient)

    def left_sides(self, point: Array) -> Array:
        """In the point's own type, which should be wide enough for its sum."""
        program, w = self.program, point[self.program.n_entries :]
        begun = np.cumsum(_added(program.n_rows + 1, program.row, w))
        ended = np.cumsum(_added(program.n_rows + 1, program.row + program.length, w))
        ranges = starts_of_sums(begun[self.last] - ended[self.first.values])[self.first.starts]
        corrections = starts_of_sums(point[self.variables.values] * self.correction)[self.variables.starts]
        return np.diff(ranges + corrections)

    def column_sums(self, multipliers: Array) -> Array:
        """For each variable, the sum of its coefficients times their inequalities' multipliers."""
        program, per_range = self.program, np.repeat(multipliers, self.first.lengths)
        begun = starts_of_sums(_added(program.n_rows, self.first.values, per_range))
        ended = starts_of_sums(_added(program.n_rows, self.last, per_range))
        per_term = np.repeat(multipliers, self.variables.lengths) * self.correction
        sums = _added(program.n_variables, self.variables.values, per_term)
        sums[program.n_entries :] += begun[program.row + program.length] - ended[program.row]
        return sums

    def expanded(self, support: Support) -> csr_array:
        """Term by term, for the variables of the support."""
        terms = self.terms.copy()
        terms.data *= support.marked[terms.indices]
        return expanded_ranges(self.first, self.last, support) + terms


def inequalities_of(descents: Descents, cuts: Cuts) -> Inequalities:
    derivation = derivation_inequalities(descents, cuts.derivation)
    return derivation.joined(cycle_inequalities(descents, derivation, cuts.cycle))


def derivation_inequalities(descents: Descents, cuts: DerivationCuts) -> Inequalities:
    """The pointers over each open row, less those that lead on to an open or paid row, plus the paid rows' t."""
    program, n = descents.program, len(cuts)
    if not n:
        return Inequalities.none(program)
    opened = _sorted(n, _pairs(cuts.open), distinct=True)
    paid_cut, paid_entry = owners(cuts.paid.starts), descents.row_entry[cuts.paid.values]
    paid = _sorted(n, (paid_cut[paid_entry >= 0], paid_entry[paid_entry >= 0]), distinct=True)
    head = descents.row_entry[cuts.root]
    targets = _sorted(n, _pairs(cuts.open), _pairs(cuts.paid), distinct=True)
    leading_on = _leading_on(descents, opened, targets.where(descents.row_entry[targets.values] >= 0))
    terms = summed_terms(program, n, *leading_on, (*_pairs(paid), 1), (np.flatnonzero(head >= 0), head[head >= 0], -1))

    cut, variable = _pairs(_sorted(n, _pairs(cuts.corrected), distinct=True))
    excess = np.maximum(_at(terms, cut, variable) + _touches(program, opened, opened.values, cut, variable) - 1, 0)
    terms = terms - summed_terms(program, n, (cut, variable, excess))
    return Inequalities.of(program, opened, opened.values, terms, head < 0)


def cycle_inequalities(descents: Descents, derivation: Inequalities, cuts: CycleCuts) -> Inequalities:
    """Half of each sum, rounded up. A pointer that lies in n of its rows lies in at least n / 2 of the ranges."""
    program, n = descents.program, len(cuts)
    if not n:
        return Inequalities.none(program)
    rows, terms, constant = summed_rows(descents, derivation, cuts)
    first, last = paired(rows)
    cut, variable = _pairs(_sorted(n, (owners(terms.indptr), terms.indices), _pairs(cuts.corrected), distinct=True))
    whole = _at(terms, cut, variable) + _touches(program, rows, rows.values, cut, variable)
    correction = (whole + 1) // 2 - _touches(program, first, last, cut, variable)
    terms = summed_terms(program, n, (cut, variable, correction))
    return Inequalities.of(program, first, last, terms, (constant + 1) // 2)


def summed_rows(descents: Descents, derivation: Inequalities, cuts: CycleCuts) -> tuple[Sequences, csr_array, Array]:
    """Each cycle cut before halving: its ranges, which are single rows, its corrections, and its constant."""
    program, n = descents.program, len(cuts)
    parts, part_cut = derivation.take(cuts.derivations.values), owners(cuts.derivations.starts)
    rows = _sorted(n, _pairs(cuts.rows), (np.repeat(part_cut, parts.first.lengths), parts.first.values))
    row_cut, head = owners(cuts.rows.starts), descents.row_entry[cuts.rows.values]
    link_cut, w = _pairs(cuts.links)
    terms = summed_terms(
        program,
        n,
        (np.repeat(part_cut, parts.variables.lengths), parts.variables.values, parts.correction),
        (row_cut[head >= 0], head[head >= 0], -1),
        (link_cut, program.source[w - program.n_entries], 1),
        (link_cut, w, -1),
        (*_pairs(cuts.complemented), -1),
    )
    constant = _added(n, part_cut, parts.constant) + np.bincount(row_cut[head < 0], minlength=n)
    return rows, terms, constant - cuts.complemented.lengths


def paired(rows: Sequences) -> tuple[Sequences, Array]:
    """Ranges for sorted rows: from the left, each row shares a range with the next if that is near."""
    index, begins_run = np.arange(len(rows.values)), np.ones(len(rows.values) + 1, bool)
    begins_run[1:-1] = np.diff(rows.values) > WIDEST_RANGE
    begins_run[rows.starts] = True
    is_first = (index - np.maximum.accumulate(index * begins_run[:-1])) % 2 == 0
    return rows.where(is_first), rows.values[(index + ~begins_run[1:])[is_first]]


def expanded_ranges(first: Sequences, last: Array, support: Support) -> csr_array:
    """How many ranges of each inequality each pointer of the support lies in."""
    n_rows, width = support.program.n_rows, last - first.values
    counts = as_matrix(first, n_rows) @ support.over
    if not width.any():
        return counts
    later = Sequences(spans(first.values + 1, width), starts_of(width)[first.starts])
    return counts + as_matrix(later, n_rows) @ support.starting


def as_matrix(lists: Sequences, width: int, values: Array | None = None) -> csr_array:
    values = np.ones(len(lists.values), np.int32) if values is None else values
    indices = lists.values.astype(np.int32, copy=False), lists.starts.astype(np.int32)
    return csr_array((values, *indices), (len(lists), width))


def nonzero_columns(matrix: csr_array, marked: Array | None = None) -> Sequences:
    """For each row, the columns of the stored values that ``marked`` picks; by default those that are not 0."""
    columns = Sequences(matrix.indices.astype(np.int32, copy=False), matrix.indptr.astype(np.int64))
    return columns.where(matrix.data != 0 if marked is None else marked)


def summed_terms(program: Program, n: int, *terms: Terms) -> csr_array:
    cut, variable = (np.concatenate([term[k] for term in terms]).astype(np.int32) for k in (0, 1))
    values = np.concatenate([np.broadcast_to(term[2], len(term[0])) for term in terms]).astype(np.int32)
    matrix = csr_array((values, (cut, variable)), (n, program.n_variables))
    matrix.eliminate_zeros()
    return matrix


def starts_of_sums(values: Array) -> Array:
    """The sum of the values before each one, and of all, in their own type."""
    sums = np.zeros(len(values) + 1, values.dtype)
    np.cumsum(values, out=sums[1:])
    return sums


def _leading_on(descents: Descents, opened: Sequences, targets: Sequences) -> list[Terms]:
    """-1 for each pointer, for each open row from which it leads to a target of the same cut."""
    cut, found = owners(opened.starts), []
    counts = targets.lengths[cut]
    ends = np.flatnonzero(np.diff(np.cumsum(counts) // PAIRS_AT_ONCE)) + 1
    for own in np.split(np.arange(len(cut)), ends):
        target, own = targets.values[spans(targets.starts[cut[own]], counts[own])], np.repeat(own, counts[own])
        entry, row = descents.row_entry[target], opened.values[own]
        above = descents.row_entry[row]
        fits = np.flatnonzero((above < 0) | (descents.size[entry] < descents.size[above]))
        own, entry = own[fits], entry[fits]
        pointer = descents.pointer_of((row - target)[fits] + descents.first_row[entry], descents.size[entry])
        leads = (pointer >= 0) & (descents.program.source[pointer] == entry)
        found.append((cut[own[leads]], pointer[leads] + descents.program.n_entries, -1))
    return list(found)


def _touches(program: Program, first: Sequences, last: Array, cut: Array, variable: Array) -> Array:
    """How many ranges of each given cut hold each given variable."""
    counts, is_pointer = np.zeros(len(cut), np.int32), variable >= program.n_entries
    pointer, base = variable[is_pointer] - program.n_entries, owners(first.starts).astype(np.int64) << 32
    begins = cut[is_pointer].astype(np.int64) << 32 | program.row[pointer]
    begun = np.searchsorted(base | first.values, begins + program.length[pointer])
    counts[is_pointer] = begun - np.searchsorted(base | last, begins)
    return counts


def _pairs(lists: Sequences) -> tuple[Array, Array]:
    return owners(lists.starts), lists.values


def _sorted(n: int, *pairs: tuple[Array, Array], distinct: bool = False) -> Sequences:
    """For each of n cuts, the numbers that are paired with it, rising."""
    keys = np.sort(np.concatenate([cut.astype(np.int64) << 32 | number for cut, number in pairs]))
    keys = keys[np.diff(keys, prepend=-1) != 0] if distinct else keys
    return Sequences((keys & 0xFFFFFFFF).astype(np.int32), starts_of(np.bincount(keys >> 32, minlength=n)))


def _taken(lists: Sequences, cuts: Array) -> tuple[Sequences, Array]:
    lengths = lists.lengths[cuts]
    places = spans(lists.starts[cuts], lengths)
    return Sequences(lists.values[places], starts_of(lengths)), places


def _at(matrix: csr_array, row: Array, column: Array) -> Array:
    return np.asarray(matrix[row, column]).ravel() if len(row) else np.zeros(0, np.int32)


def _added(size: int, places: Array, values: Array) -> Array:
    sums = np.zeros(size, values.dtype)
    np.add.at(sums, places, values)
    return sums
