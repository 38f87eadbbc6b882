"""Find cycle cuts that a point violates, as short odd cycles.

The nodes are the fractional variables. A *tie* is an inequality that the point nearly meets, taken modulo 2: it
joins any two of its odd nodes, or one and the ground. A sum of ties gives a violated cut if its parity is odd and
its weight under 1: the ties' slack, plus ``min(x, 1 - x)`` for each variable that stays odd.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from dracula_milp.core.cuts import CycleCuts
from dracula_milp.core.sequences import Array, Sequences, owners, spans, starts_of
from dracula_milp.cuts.descents import Descents, Support
from dracula_milp.cuts.inequalities import (
    Inequalities,
    as_matrix,
    expanded_ranges,
    nonzero_columns,
    paired,
    summed_rows,
    summed_terms,
)
from dracula_milp.cuts.shortest_cycles import Ties, lightest_odd_sums

FRACTIONAL = 0.005
NEAR = 2  # rows
TIGHT_LINK = 0.02  # a w this near its t is the same node


def violated_cycle_cuts(
    descents: Descents,
    derivation: Inequalities,
    point: Array,
    support: Support,
    violation: float,
    most: int,
    turn: int,
    halted: Callable[[], bool],
) -> CycleCuts:
    """``turn`` varies the order of the search from one round to the next."""
    program = descents.program
    distance = np.minimum(point, 1 - point)
    merged, loose = _links(descents, point, distance)
    rows = _rows_near_fractional_entries(descents, distance, support)
    head = descents.row_entry[rows]
    covers = support.over[rows] + summed_terms(program, len(rows), (np.flatnonzero(head >= 0), head[head >= 0], -1))
    index, source = np.arange(len(loose)), program.source[loose - program.n_entries]
    links = summed_terms(program, len(loose), (index, source, 1), (index, loose, -1))
    matrix = vstack([covers, derivation.expanded(support), links], format="csr")
    constant = np.concatenate([head < 0, derivation.constant, np.zeros(len(loose), int)])

    ties, parts, n_starts = _ties(matrix, constant, point, merged, program.source, np.flatnonzero(np.diff(rows) == 1))
    chosen = lightest_odd_sums(ties, n_starts, 1 - 2 * violation, most, turn, halted)
    sums = _odd(as_matrix(chosen, parts.shape[0]) @ parts)

    in_sum, first_link = nonzero_columns(sums), len(rows) + len(derivation)
    odd = _odd(sums @ matrix)
    is_merged = np.zeros(program.n_variables, bool)
    is_merged[merged] = True
    cut, w = owners(odd.indptr)[is_merged[odd.indices]], odd.indices[is_merged[odd.indices]]
    odd = _odd(odd + summed_terms(program, len(chosen), (cut, w, 1), (cut, program.source[w - program.n_entries], 1)))
    own_links = in_sum.where(in_sum.values >= first_link)
    link_terms = (cut, w, 1), (owners(own_links.starts), loose[own_links.values - first_link], 1)
    own_rows = in_sum.where(in_sum.values < len(rows))
    own_cuts = in_sum.where((in_sum.values >= len(rows)) & (in_sum.values < first_link))
    complemented = nonzero_columns(odd, point[odd.indices] > 0.5)
    cuts = CycleCuts(
        Sequences(rows[own_rows.values].astype(np.int32), own_rows.starts),
        Sequences(own_cuts.values - np.int32(len(rows)), own_cuts.starts),
        nonzero_columns(summed_terms(program, len(chosen), *link_terms)),
        complemented,
        complemented,
    )
    return replace(cuts, corrected=_overcounted(summed_rows(descents, derivation, cuts)[0], support))


def _rows_near_fractional_entries(descents: Descents, distance: Array, support: Support) -> Array:
    """Where every t is whole, the covers are interval covers, which no cut can tighten."""
    program = descents.program
    is_fractional = np.append(distance[: program.n_entries] > FRACTIONAL, False)
    w = support.starting.indices - program.n_entries
    w = w[is_fractional[program.source[w]]]
    first, end = np.maximum(program.row[w] - NEAR, 0), program.row[w] + program.length[w] + NEAR
    size = program.n_rows + NEAR + 1
    is_near = np.cumsum(np.bincount(first, minlength=size) - np.bincount(end, minlength=size))[: program.n_rows] > 0
    return np.flatnonzero(descents.required & (is_near | is_fractional[descents.row_entry]))


def _links(descents: Descents, point: Array, distance: Array) -> tuple[Array, Array]:
    """The fractional w whose t is fractional too: those that equal it, and those under it."""
    n = descents.program.n_entries
    w = n + np.flatnonzero((distance[n:] > FRACTIONAL) & (descents.program.source >= 0))
    t = descents.program.source[w - n]
    w, t = w[distance[t] > FRACTIONAL], t[distance[t] > FRACTIONAL]
    is_tight = point[t] - point[w] < np.minimum(TIGHT_LINK, distance[w])
    return w[is_tight], w[~is_tight]


def _ties(
    matrix: csr_array, constant: Array, point: Array, merged: Array, source: Array, neighbours: Array
) -> tuple[Ties, csr_array, int]:
    """From inequalities and from the sums of each of ``neighbours`` with the next.

    Also says which each tie sums, and how many of the nodes are t: those come first.
    """
    slack = np.maximum(matrix @ point - constant, 0)
    singles, pairs = np.flatnonzero(slack < 1), neighbours[slack[neighbours] + slack[neighbours + 1] < 1]
    sizes = np.repeat([1, 2], [len(singles), len(pairs)])
    parts = as_matrix(Sequences(spans(np.concatenate([singles, pairs]), sizes), starts_of(sizes)), len(slack))
    odd, distance = _odd(parts @ matrix), np.minimum(point, 1 - point)

    entry = source[merged - (len(point) - len(source))]
    is_node = distance > FRACTIONAL
    is_node &= np.bincount(np.append(odd.indices, entry), minlength=len(point)) > 0
    is_node[merged] = False
    node = np.where(is_node, np.cumsum(is_node, dtype=np.int32) - 1, -1)
    node[merged] = node[entry]
    price, is_high = np.where(node < 0, distance, 0), point > 0.5
    price[merged], is_high[merged] = np.maximum(point[entry] - point[merged], 0), is_high[entry]
    weight, parity = parts @ slack + odd @ price, (parts @ constant + odd @ is_high) % 2

    nodes = Sequences(node[odd.indices], odd.indptr.astype(np.int64))
    members = as_matrix(nodes.where(nodes.values >= 0), max(int(is_node.sum()), 1))
    members.sum_duplicates()
    nodes = nonzero_columns(_odd(members))
    useful = np.flatnonzero((weight < 1) & ((nodes.lengths > 0) | (parity > 0)))
    return (
        Ties(nodes.take(useful), weight[useful], parity[useful], distance[is_node]),
        parts[useful],
        int(is_node[: len(point) - len(source)].sum()),
    )


def _overcounted(rows: Sequences, support: Support) -> Sequences:
    """The pointers in use that lie in more ranges than half their rows call for."""
    true = expanded_ranges(rows, rows.values, support)
    true.data = (true.data + 1) // 2
    return nonzero_columns(expanded_ranges(*paired(rows), support) - true)


def _odd(matrix: csr_array) -> csr_array:
    matrix.data &= 1
    matrix.eliminate_zeros()
    return matrix
