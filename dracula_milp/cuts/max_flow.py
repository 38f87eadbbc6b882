"""Find derivation cuts that a point violates, by one small maximum flow per row.

Node k of a row's network is a row too; it is entered at vertex 2k and left at 2k + 1, with its t between.
Node 0 is the root. Vertex 0 is the sink, and vertex 1 the source.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dracula_milp.core.cuts import DerivationCuts
from dracula_milp.core.sequences import Array, Sequences, owners, starts_of
from dracula_milp.cuts.descents import LEAF, Descents, Support
from dracula_milp.cuts.inequalities import as_matrix, nonzero_columns
from dracula_milp.problem.jit import Kernel, inlined
from dracula_milp.problem.program import with_constant

MOST_NODES, MOST_ARCS = 400, 8000  # a root that needs more gets no cut
TINY = 1e-5
ROOTS_PER_CALL = 20_000


class Graph(NamedTuple):
    """The pointers in use over each row."""

    below: Array  # the row that each leads to, or LEAF
    w: Array
    starts: Array
    t: Array  # per row


class Network(NamedTuple):
    """Room for one root's network."""

    node_of_row: Array  # -1 for a row that is not in the network
    node_row: Array
    first_arc: Array  # per vertex
    came_by: Array  # per vertex: the arc by which the last search reached it, or -1
    queue: Array
    arc_head: Array
    next_arc: Array  # out of the same vertex
    room: Array  # per arc: the capacity that is left


class Found(NamedTuple):
    shortfall: Array  # per root tried
    size: Array  # the rows of its cut, or 0
    visits: Array  # per root: of vertices, as a measure of the work
    rows: Array  # of all cuts, end to end; a paid row r is written as -1 - r


def violated_derivation_cuts(
    descents: Descents, point: Array, support: Support, violation: float, halted: Callable[[], bool]
) -> tuple[DerivationCuts, Array, int]:
    """At most one cut per required row, by about how much the point misses each, and the vertices visited."""
    graph = _graph(descents, point, support)
    network = Network(
        node_of_row=np.full(len(graph.t), -1, np.int32),
        node_row=np.empty(MOST_NODES, np.int64),
        first_arc=np.empty(2 * MOST_NODES, np.int64),
        came_by=np.empty(2 * MOST_NODES, np.int64),
        queue=np.empty(2 * MOST_NODES, np.int64),
        arc_head=np.empty(MOST_ARCS, np.int64),
        next_arc=np.empty(MOST_ARCS, np.int64),
        room=np.empty(MOST_ARCS),
    )
    goes_on = np.diff(starts_of(graph.below != LEAF)[graph.starts]) > 0
    roots, visits = np.flatnonzero(descents.required & (graph.t > violation) & goes_on), 0
    batches: list[tuple[Array, Array, Array]] = []
    while not batches or (len(roots) and not halted()):
        some = roots[:ROOTS_PER_CALL]
        size, visited = np.zeros((2, len(some)), np.int64)
        found = Found(np.zeros(len(some)), size, visited, np.empty(MOST_NODES + 8 * len(some), np.int32))
        roots = roots[find_min_cuts(graph, some, violation, network, found) :]
        visits += int(found.visits.sum())
        batches.append((found.shortfall[found.size > 0], found.size[found.size > 0], found.rows[: found.size.sum()]))
    shortfall, size, rows = map(np.concatenate, zip(*batches, strict=True))
    opened = Sequences(rows, starts_of(size)).where(rows >= 0)
    paid = Sequences(-1 - rows, starts_of(size)).where(rows < 0)
    return DerivationCuts(opened, paid, Sequences(rows[:0], np.zeros(len(size) + 1, np.int64))), shortfall, visits


def with_corrections(cuts: DerivationCuts, support: Support) -> DerivationCuts:
    """Let the pointers in use that lie over several open rows count once."""
    counts = as_matrix(cuts.open, support.program.n_rows) @ support.over
    return replace(cuts, corrected=nonzero_columns(counts, counts.data > 1))


def _graph(descents: Descents, point: Array, support: Support) -> Graph:
    program, over = descents.program, support.over
    t = with_constant(point[: program.n_entries], 1.0)[descents.row_entry]
    pointer = over.indices - program.n_entries
    first = descents.first_row[program.source[pointer]]
    below = np.where(first == LEAF, LEAF, first + owners(over.indptr) - program.row[pointer]).astype(np.int32)
    # A required row of a whole entry counts as a leaf: its own cuts see to the rest of the way.
    below[(descents.required & (t > 1 - TINY))[below]] = LEAF
    return Graph(below, point[over.indices], over.indptr.astype(np.int64), t)


@Kernel
def find_min_cuts(graph: Graph, roots: Array, violation: float, net: Network, found: Found) -> int:
    """Append each root's cut to ``found`` while there is room, and return how many roots are done."""
    used = 0
    for i in range(len(roots)):
        if used + MOST_NODES > len(found.rows):
            return i
        demand = graph.t[roots[i]]
        n_nodes, complete = _build_network(graph, roots[i], net)
        flow, found.visits[i] = _push_flow(n_nodes, demand - violation, net) if complete else (demand, MOST_ARCS)
        for node in range(n_nodes):
            row = net.node_row[node]
            net.node_of_row[row] = -1
            if flow < demand - violation and (node == 0 or net.came_by[2 * node] >= 0 or _is_worth_paying(node, net)):
                found.rows[used] = row if net.came_by[2 * node + 1] >= 0 else -1 - row
                found.size[i] += 1
                used += 1
        found.shortfall[i] = demand - flow
    return len(roots)


@inlined
def _add_arc(arc: int, tail: int, head: int, capacity: float, net: Network) -> int:
    """Add an arc and, next to it, its reverse. Returns the next free arc."""
    first_arc, arc_head, next_arc, room = net.first_arc, net.arc_head, net.next_arc, net.room
    arc_head[arc], next_arc[arc], room[arc], first_arc[tail] = head, first_arc[tail], capacity, arc
    arc_head[arc + 1], next_arc[arc + 1], room[arc + 1], first_arc[head] = tail, first_arc[head], 0.0, arc + 1
    return arc + 2


@inlined
def _build_network(graph: Graph, root: int, net: Network) -> tuple[int, bool]:
    """Returns the number of nodes, and whether all fitted."""
    node_of_row, node_row, first_arc = net.node_of_row, net.node_row, net.first_arc
    node_row[0], first_arc[0], first_arc[1] = root, -1, -1
    n_nodes, arc, node = 1, 0, 0
    while node < n_nodes:
        for k in range(graph.starts[node_row[node]], graph.starts[node_row[node] + 1]):
            if n_nodes == MOST_NODES or arc + 4 > MOST_ARCS:
                return n_nodes, False
            below, head = graph.below[k], 0
            if below != LEAF:
                if node_of_row[below] < 0:
                    node_of_row[below], node_row[n_nodes] = n_nodes, below
                    first_arc[2 * n_nodes] = first_arc[2 * n_nodes + 1] = -1
                    arc = _add_arc(arc, 2 * n_nodes, 2 * n_nodes + 1, graph.t[below], net)
                    n_nodes += 1
                head = 2 * node_of_row[below]
            arc = _add_arc(arc, 2 * node + 1, head, graph.w[k], net)
        node += 1
    return n_nodes, True


@inlined
def _push_flow(n_nodes: int, enough: float, net: Network) -> tuple[float, int]:
    """Augment until the flow is ``enough`` or maximal. If maximal, the source's side has ``came_by >= 0``.

    One search serves every path of its tree that ends at the sink.
    """
    first_arc, came_by, queue = net.first_arc, net.came_by, net.queue
    arc_head, next_arc, room = net.arc_head, net.next_arc, net.room
    flow, visits = 0.0, n_nodes
    while flow < enough:
        for vertex in range(2 * n_nodes):
            came_by[vertex] = -1
        queue[0], came_by[1], taken, queued = 1, 0, 0, 1
        while taken < queued:
            arc = first_arc[queue[taken]]
            taken += 1
            while arc >= 0:
                if room[arc] > TINY and came_by[arc_head[arc]] < 0:
                    came_by[arc_head[arc]], queue[queued] = arc, arc_head[arc]
                    queued += arc_head[arc] != 0
                arc = next_arc[arc]
        visits += queued
        if came_by[0] < 0:
            break
        back = first_arc[0]
        while back >= 0:
            came_by[0], amount, vertex = back ^ 1, np.inf if came_by[arc_head[back]] >= 0 else 0.0, 0
            while vertex != 1 and amount > TINY:
                amount, vertex = min(amount, room[came_by[vertex]]), arc_head[came_by[vertex] ^ 1]
            if amount > TINY:
                flow, vertex = flow + amount, 0
                while vertex != 1:
                    room[came_by[vertex]] -= amount
                    room[came_by[vertex] ^ 1] += amount
                    vertex = arc_head[came_by[vertex] ^ 1]
            back = next_arc[back]
    return flow, visits


@inlined
def _is_worth_paying(node: int, net: Network) -> bool:
    """Whether several cut pointers lead to a node, and fill its t. That t is then the deeper cut."""
    arc, count, spare = net.first_arc[2 * node], 0, 0.0
    while arc >= 0:
        if arc % 2 == 0:
            spare += net.room[arc] + net.room[arc + 1]
        elif net.came_by[net.arc_head[arc]] >= 0:
            count, spare = count + 1, spare - net.room[arc]
        arc = net.next_arc[arc]
    return count > 1 and spare <= TINY
