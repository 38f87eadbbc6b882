"""One small maximum flow per token, to find a derivation cut that a point violates.

Node k of a token's network is a row; it is entered at vertex 2k and left at 2k + 1, with its t between.
Node 0 is the token's own row. Vertex 0 is the sink, and vertex 1 the source.
"""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.cuts.descent import Descents, pointers_over
from dracula_milp.problem.jit import Kernel, inlined

MOST_NODES, MOST_ARCS, MOST_TERMS = 400, 4000, 1000  # a token that needs more gets no cut
TINY = 1e-6
SINK, MERGED = -1, -2


class Network(NamedTuple):
    """Room for one token's network, and for the terms of its cut."""

    node_of_row: Array  # -1 for a row that is not in the network
    node_row: Array
    first_arc: Array  # per vertex
    came_by: Array  # per vertex: the arc by which the last search reached it, or -1
    queue: Array
    arc_head: Array
    next_arc: Array  # out of the same vertex
    room: Array  # per arc: the capacity that is left
    term_pointer: Array
    term_row: Array  # the row that the pointer leads to; or SINK, or MERGED

    @classmethod
    def of(cls, graph: Descents) -> "Network":
        def numbers(size: int) -> Array:
            return np.empty(size, np.int64)

        return cls(
            node_of_row=np.full(len(graph.row_entry), -1, np.int32),
            node_row=numbers(MOST_NODES),
            first_arc=numbers(2 * MOST_NODES),
            came_by=numbers(2 * MOST_NODES),
            queue=numbers(2 * MOST_NODES),
            arc_head=numbers(MOST_ARCS),
            next_arc=numbers(MOST_ARCS),
            room=np.empty(MOST_ARCS),
            term_pointer=numbers(MOST_TERMS),
            term_row=numbers(MOST_TERMS),
        )


class CutsFound(NamedTuple):
    size: Array  # per row tried: the terms of its cut, or 0
    shortfall: Array
    columns: Array  # the terms of all cuts, end to end


@Kernel
def find_cuts(
    graph: Descents,
    point: Array,
    rows: Array,
    violation: float,
    net: Network,
    found: CutsFound,
) -> int:
    """Append each row's cut to ``found`` while there is room, and return how many rows are done."""
    size, shortfall, columns = found.size, found.shortfall, found.columns
    used = 0
    for i in range(len(rows)):
        if used + 2 * MOST_TERMS > len(columns):
            return i
        entry = graph.row_entry[rows[i]]
        demand = 1.0 if entry < 0 else np.float64(point[entry])
        if demand <= violation:
            continue
        n_nodes, complete = _build_network(graph, point, rows[i], net)
        if complete:
            flow = _push_flow(n_nodes, demand - violation, net)
            if flow < demand - violation:
                size[i], shortfall[i] = _read_cut(graph, point, n_nodes, net, columns, used), demand - flow
                used += size[i]
        for node in range(n_nodes):
            net.node_of_row[net.node_row[node]] = -1
    return len(rows)


@inlined
def _add_arc(arc: int, tail: int, head: int, capacity: float, net: Network) -> int:
    """Add an arc and, next to it, its reverse. Returns the next free arc."""
    first_arc, arc_head, next_arc, room = net.first_arc, net.arc_head, net.next_arc, net.room
    arc_head[arc], next_arc[arc], room[arc], first_arc[tail] = head, first_arc[tail], capacity, arc
    arc_head[arc + 1], next_arc[arc + 1], room[arc + 1], first_arc[head] = tail, first_arc[head], 0.0, arc + 1
    return arc + 2


@inlined
def _build_network(graph: Descents, point: Array, root: int, net: Network) -> tuple[int, bool]:
    """Follow the pointers that the point uses. Returns the number of nodes, and whether all fitted."""
    node_of_row, node_row, first_arc = net.node_of_row, net.node_row, net.first_arc
    n_entries = len(graph.entry_row)
    node_row[0], first_arc[0], first_arc[1] = root, -1, -1
    n_nodes, arc, node = 1, 0, 0
    while node < n_nodes:
        back = 0
        first, last = pointers_over(graph, node_row[node], 0)
        while first < last:
            for p in range(first, last):
                if point[n_entries + p] <= TINY:
                    continue
                if n_nodes == MOST_NODES or arc + 4 > MOST_ARCS:
                    return n_nodes, False
                source, head = graph.source[p], 0
                # A whole entry counts as the sink: the cuts of its own tokens see to the rest of the way,
                # and a cut then stays inside one part of a reduced problem.
                if source >= 0 and np.float64(point[source]) < 1 - TINY:
                    below = graph.entry_row[source] + back
                    if node_of_row[below] < 0:
                        node_of_row[below], node_row[n_nodes] = n_nodes, below
                        first_arc[2 * n_nodes] = first_arc[2 * n_nodes + 1] = -1
                        arc = _add_arc(arc, 2 * n_nodes, 2 * n_nodes + 1, np.float64(point[source]), net)
                        n_nodes += 1
                    head = 2 * node_of_row[below]
                arc = _add_arc(arc, 2 * node + 1, head, np.float64(point[n_entries + p]), net)
            back += 1
            first, last = pointers_over(graph, node_row[node], back)
        node += 1
    return n_nodes, True


@inlined
def _push_flow(n_nodes: int, enough: float, net: Network) -> float:
    """Augment until the flow is ``enough`` or maximal. If maximal, the source's side has ``came_by >= 0``."""
    first_arc, came_by, queue = net.first_arc, net.came_by, net.queue
    arc_head, next_arc, room = net.arc_head, net.next_arc, net.room
    flow = 0.0
    while flow < enough:
        for vertex in range(2 * n_nodes):
            came_by[vertex] = -1
        queue[0], came_by[1], taken, queued = 1, 0, 0, 1
        while taken < queued and came_by[0] < 0:
            arc = first_arc[queue[taken]]
            taken += 1
            while arc >= 0:
                if room[arc] > TINY and came_by[arc_head[arc]] < 0:
                    came_by[arc_head[arc]], queue[queued] = arc, arc_head[arc]
                    queued += 1
                arc = next_arc[arc]
        if came_by[0] < 0:
            break
        amount, vertex = np.inf, 0
        while vertex != 1:
            amount, vertex = min(amount, room[came_by[vertex]]), arc_head[came_by[vertex] ^ 1]
        vertex = 0
        while vertex != 1:
            room[came_by[vertex]] -= amount
            room[came_by[vertex] ^ 1] += amount
            vertex = arc_head[came_by[vertex] ^ 1]
        flow += amount
    return flow


@inlined
def _read_cut(graph: Descents, point: Array, n_nodes: int, net: Network, columns: Array, used: int) -> int:
    """Write out every variable that leaves the source's side, used by the point or not. 0 if too many."""
    node_of_row, node_row, came_by = net.node_of_row, net.node_row, net.came_by
    term_pointer, term_row = net.term_pointer, net.term_row
    n_entries, size, n_terms = len(graph.entry_row), 0, 0
    for node in range(n_nodes):
        if came_by[2 * node + 1] < 0:
            if node > 0 and came_by[2 * node] >= 0:
                columns[used + size] = graph.row_entry[node_row[node]]
                size += 1
            continue
        back = 0
        first, last = pointers_over(graph, node_row[node], 0)
        while first < last:
            for p in range(first, last):
                below = graph.entry_row[graph.source[p]] + back if graph.source[p] >= 0 else SINK
                if below < 0 or node_of_row[below] < 0 or came_by[2 * node_of_row[below]] < 0:
                    if n_terms == MOST_TERMS:
                        return 0
                    term_pointer[n_terms], term_row[n_terms] = p, below
                    n_terms += 1
            back += 1
            first, last = pointers_over(graph, node_row[node], back)
    # Several pointers into one node give way to its t where that is no larger: the cut is shorter.
    for k in range(n_terms):
        below, column = term_row[k], n_entries + term_pointer[k]
        if below == MERGED:
            continue
        if below >= 0:
            count, total = 0, 0.0
            for other in range(k, n_terms):
                if term_row[other] == below:
                    count += 1
                    total += np.float64(point[n_entries + term_pointer[other]])
            if count > 1 and np.float64(point[graph.row_entry[below]]) <= total + TINY:
                column = graph.row_entry[below]
                for other in range(k, n_terms):
                    if term_row[other] == below:
                        term_row[other] = MERGED
        columns[used + size] = column
        size += 1
    return size
