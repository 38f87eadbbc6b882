"""Light sums of odd parity, by Dijkstra's search on pairs of a node and a parity. State 2v + parity is at node v."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, owners, spans, starts_of
from dracula_milp.cuts.hashing import hashed
from dracula_milp.problem.jit import Kernel, inlined

LONGEST = 1.2  # a cycle heavier than 1 may still serve, since its ties' other nodes can cancel
HOP = 0.004  # added to each edge, so that of two equal cycles the shorter is found
MOST_STATES, MOST_EDGES, MOST_ENDS = 100, 60, 6  # per search, per node and per tie
LEAST_START, MOST_HOLDS = 0.1, 2  # a search starts at each node this heavy, unless so many new sums hold it
MOST_TIES, MOST_NODES = 4 * MOST_STATES, 2000  # in one sum
STARTS_PER_CALL = 5000


class Ties(NamedTuple):
    nodes: Sequences
    weight: Array  # without that of its nodes
    parity: Array
    node_weight: Array


class Graph(NamedTuple):
    """The last node is the ground. The last ties are empty and even: they let an edge ground a node at its weight."""

    edge_head: Array  # a state, from an even one
    edge_tie: Array
    edge_starts: Array
    edge_weight: Array  # rising for each node
    tie_starts: Array
    tie_nodes: Array
    tie_weight: Array
    tie_parity: Array
    node_weight: Array


class Room(NamedTuple):
    distance: Array  # per state; infinite between searches
    came_from: Array
    came_by: Array  # a tie
    reached: Array  # the states of this search
    heap_key: Array
    heap_state: Array
    is_odd: Array  # per node, in the sum at hand
    in_sum: Array  # per tie
    nodes: Array  # that the sum has touched
    holds: Array  # per node


class Found(NamedTuple):
    weight: Array  # per start
    size: Array
    ties: Array


def lightest_odd_sums(
    ties: Ties, n_starts: int, heaviest: float, most: int, turn: int, halted: Callable[[], bool]
) -> Sequences:
    """The ties of at most ``most`` odd sums that weigh under ``heaviest``. One may be listed twice, and cancel.

    The searches start from the first ``n_starts`` nodes.
    """
    ties, kept = _distinct(ties)
    graph, n = _graph(ties), len(ties.node_weight) + 1
    most_reached = MOST_STATES * MOST_EDGES + 2
    room = Room(
        distance=np.full(2 * n, np.inf),
        came_from=np.zeros(2 * n, np.int64),
        came_by=np.zeros(2 * n, np.int64),
        reached=np.zeros(most_reached, np.int64),
        heap_key=np.zeros(most_reached),
        heap_state=np.zeros(most_reached, np.int64),
        is_odd=np.zeros(n, np.int64),
        in_sum=np.zeros(len(kept) + 1, np.int64),
        nodes=np.zeros(MOST_NODES, np.int64),
        holds=np.zeros(n, np.int64),
    )
    starts = np.random.default_rng(turn).permutation(np.flatnonzero(ties.node_weight[:n_starts] > LEAST_START))
    alone = np.flatnonzero((ties.parity > 0) & (_full_weight(ties) < heaviest))
    batches = [(_full_weight(ties)[alone], np.ones(len(alone), np.int64), alone)]
    while len(starts) and not halted() and sum(len(batch[0]) for batch in batches[1:]) < 2 * most:
        some = starts[:STARTS_PER_CALL]
        found = Found(
            np.zeros(len(some)), np.zeros(len(some), np.int64), np.empty(MOST_TIES + 10 * len(some), np.int64)
        )
        starts = starts[find_odd_cycles(graph, some, heaviest, room, found) :]
        batches.append((found.weight[found.size > 0], found.size[found.size > 0], found.ties[: found.size.sum()]))
    weight, size, members = map(np.concatenate, zip(*batches, strict=True))
    sums = Sequences(members, starts_of(size)).take(np.argsort(weight + HOP * size, kind="stable")[:most])
    sums = sums.where(sums.values < len(kept))
    return Sequences(kept[sums.values], sums.starts)


def _distinct(ties: Ties) -> tuple[Ties, Array]:
    """The lightest of the ties that have the same nodes and parity, by a hash."""
    key = np.diff(starts_of(hashed(ties.nodes.values))[ties.nodes.starts]) + ties.parity
    by_weight = np.argsort(ties.weight, kind="stable")
    kept = np.sort(by_weight[np.unique(key[by_weight], return_index=True)[1]])
    return Ties(ties.nodes.take(kept), ties.weight[kept], ties.parity[kept], ties.node_weight), kept


def _full_weight(ties: Ties) -> Array:
    return ties.weight + np.bincount(owners(ties.nodes.starts), ties.node_weight[ties.nodes.values], len(ties.weight))


def _graph(ties: Ties) -> Graph:
    ground, n_ties, full = len(ties.node_weight), len(ties.weight), _full_weight(ties)
    tie, weight = owners(ties.nodes.starts), ties.node_weight[ties.nodes.values]
    heaviest_first = np.argsort(tie - weight, kind="stable")
    ends = Sequences(ties.nodes.values[heaviest_first], ties.nodes.starts)
    ends = ends.where(np.arange(len(tie)) - ends.starts[tie] < MOST_ENDS)
    tie = owners(ends.starts)
    counts = ends.lengths[tie]
    tail, head, tie = np.repeat(ends.values, counts), ends.values[spans(ends.starts[tie], counts)], tie.repeat(counts)
    head[head == tail] = ground
    tail, head = np.append(tail, np.arange(ground)), np.append(head, np.full(ground, ground))
    node_weight, parity = np.append(ties.node_weight, 0.0), np.append(ties.parity, 0).astype(np.int64)
    weight = np.append(full[tie] - node_weight[tail[: len(tie)]] - node_weight[head[: len(tie)]], ties.node_weight)
    tie = np.append(tie, np.full(ground, n_ties))

    light = np.flatnonzero(weight < 1)
    light = light[np.argsort(tail[light] + weight[light].clip(0), kind="stable")]
    starts = starts_of(np.bincount(tail[light], minlength=ground + 1))
    edges = Sequences(light, starts).where(np.arange(len(light)) - starts[tail[light]] < MOST_EDGES)
    edge_tie = tie[edges.values]
    return Graph(
        2 * head[edges.values] + parity[edge_tie],
        edge_tie,
        edges.starts,
        weight[edges.values].clip(0) + HOP,
        np.append(ties.nodes.starts, ties.nodes.starts[-1]),
        ties.nodes.values.astype(np.int64),
        np.append(ties.weight, 0.0),
        parity,
        node_weight,
    )


@Kernel
def find_odd_cycles(graph: Graph, starts: Array, heaviest: float, room: Room, found: Found) -> int:
    """Append a sum through each start to ``found`` while there is room, and return how many starts are done."""
    used = 0
    for i in range(len(starts)):
        if used + MOST_TIES > len(found.ties):
            return i
        if room.holds[starts[i]] >= MOST_HOLDS:
            continue
        meeting = _search(graph, 2 * starts[i], room)
        if meeting < 0:
            continue
        size = 0
        for side in range(2):
            state = meeting ^ side
            while state != 2 * starts[i]:
                found.ties[used + size], state = room.came_by[state], room.came_from[state]
                size += 1
        found.weight[i], size = _lightened(graph, found.ties[used:], size, heaviest, room)
        if found.weight[i] < heaviest:
            found.size[i] = size
            used += size
    return len(starts)


@inlined
def _search(graph: Graph, start: int, room: Room) -> int:
    """A state that is reached with both parities, by the lightest two paths; or -1."""
    distance, keys, states = room.distance, room.heap_key, room.heap_state
    distance[start], room.reached[0], keys[0], states[0] = 0.0, start, 0.0, start
    n_reached, height, n_settled, best, meeting = 1, 1, 0, LONGEST, -1
    while height and n_settled < MOST_STATES and 2 * keys[0] < best:
        so_far, state = keys[0], states[0]
        height -= 1
        at = 0
        while 2 * at + 1 < height:
            child = 2 * at + 1 + (2 * at + 2 < height and keys[2 * at + 2] < keys[2 * at + 1])
            if keys[child] >= keys[height]:
                break
            keys[at], states[at], at = keys[child], states[child], child
        keys[at], states[at] = keys[height], states[height]
        if so_far > distance[state]:
            continue
        n_settled += 1
        for edge in range(graph.edge_starts[state // 2], graph.edge_starts[state // 2 + 1]):
            further, head = so_far + graph.edge_weight[edge], graph.edge_head[edge] ^ (state & 1)
            if further + so_far >= best + 0.5:
                break
            if further >= distance[head]:
                continue
            if distance[head] == np.inf:
                room.reached[n_reached] = head
                n_reached += 1
            distance[head], room.came_from[head], room.came_by[head] = further, state, graph.edge_tie[edge]
            if further + distance[head ^ 1] < best:
                best, meeting = further + distance[head ^ 1], head
            at = height
            height += 1
            while at and keys[(at - 1) // 2] > further:
                keys[at], states[at], at = keys[(at - 1) // 2], states[(at - 1) // 2], (at - 1) // 2
            keys[at], states[at] = further, head
    for k in range(n_reached):
        distance[room.reached[k]] = np.inf
    return meeting


@inlined
def _lightened(graph: Graph, ties: Array, size: int, heaviest: float, room: Room) -> tuple[float, int]:
    """Add or remove even ties while that lowers the weight of a sum. Returns the weight, and the ties listed."""
    is_odd, in_sum, nodes = room.is_odd, room.in_sum, room.nodes
    weight, n_nodes, done, looked_at = 0.0, 0, 0, 0
    while done < size or looked_at < n_nodes:
        if done < size:
            tie = ties[done]
            if n_nodes + graph.tie_starts[tie + 1] - graph.tie_starts[tie] > MOST_NODES:
                weight = np.inf
                break
            weight += _change(graph, tie, room)
            in_sum[tie] ^= 1
            for k in range(graph.tie_starts[tie], graph.tie_starts[tie + 1]):
                is_odd[graph.tie_nodes[k]] ^= 1
                nodes[n_nodes] = graph.tie_nodes[k]
                n_nodes += 1
            done += 1
            continue
        node = nodes[looked_at]
        looked_at += 1
        if is_odd[node] and size < MOST_TIES:
            least = -HOP
            for edge in range(graph.edge_starts[node], graph.edge_starts[node + 1]):
                tie = graph.edge_tie[edge]
                change = _change(graph, tie, room) if graph.tie_parity[tie] == 0 else 0.0
                if change < least:
                    least, ties[size] = change, tie
            size += least < -HOP
    for k in range(done):
        in_sum[ties[k]] = 0
    for k in range(n_nodes):
        is_odd[nodes[k]] = 2 * (weight < heaviest)
    for k in range(n_nodes):
        room.holds[nodes[k]] += is_odd[nodes[k]] // 2
        is_odd[nodes[k]] = 0
    return weight, size


@inlined
def _change(graph: Graph, tie: int, room: Room) -> float:
    """What a tie adds to the weight of the sum at hand."""
    change: float = graph.tie_weight[tie] * (1 - 2 * room.in_sum[tie])
    for k in range(graph.tie_starts[tie], graph.tie_starts[tie + 1]):
        change += graph.node_weight[graph.tie_nodes[k]] * (1 - 2 * room.is_odd[graph.tie_nodes[k]])
    return change
