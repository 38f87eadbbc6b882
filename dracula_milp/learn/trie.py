"""Find a set of strings in a text, in time linear in both however long the strings are (Aho and Corasick).

The strings and the text are read backwards, so that a match is found where it starts.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.jit import Kernel, inlined


class Nodes(NamedTuple):
    """A node stands for the end of some string, and node 0 for the empty one. Siblings adjoin, sorted by token."""

    token: Array
    first_child: Array
    n_children: Array
    fallback: Array  # the node of the longest proper prefix that has one
    longest: Array  # the longest of the strings that is a prefix, or -1


@dataclass(frozen=True, eq=False)
class Trie:
    """Pickles of a Dictionary name this class, so it must stay here."""

    nodes: Nodes
    prefix: Array  # of each string: the longest other string that it starts with, or -1

    @classmethod
    def of(cls, strings: Sequences, wanted: Array) -> "Trie":
        """The trie of the strings whose numbers are in ``wanted``."""
        keys = Sequences(strings.values[::-1], strings.starts[-1] - strings.starts[::-1]).keys()[::-1]
        order = np.array(sorted(wanted.tolist(), key=keys.__getitem__), np.int64)
        room = len(strings.values) + 1
        nodes = Nodes(*(np.zeros(room, np.int32) for _ in Nodes._fields))
        nodes.longest[0] = -1
        node = np.zeros(len(strings), np.int32)
        size = _grow(strings.values.astype(np.int32), strings.starts.astype(np.int64), order, node, nodes)
        return cls(Nodes(*(column[:size].copy() for column in nodes)), nodes.longest[nodes.fallback[node]])

    def longest(self, documents: Sequences) -> Array:
        """For each position, the longest string that starts there, or -1. Token -1 matches nothing."""
        found = np.empty(len(documents.values), np.int32)
        _scan(documents.values, documents.starts, self.nodes, found)
        return found

    def with_prefixes(self, position: Array, string: Array) -> tuple[Array, Array]:
        """These occurrences, and those of every shorter string at the same positions."""
        positions, strings = [position], [string]
        while len(string):
            shorter = self.prefix[string]
            position, string = position[shorter >= 0], shorter[shorter >= 0]
            positions.append(position)
            strings.append(string)
        return np.concatenate(positions), np.concatenate(strings)


@inlined
def _step(nodes: Nodes, node: int, token: int) -> int:
    """The node for the longest prefix of ``token`` followed by the node's text."""
    while True:
        low = nodes.first_child[node]
        high = low + nodes.n_children[node]
        while low < high:
            middle = low + (high - low) // 2
            if nodes.token[middle] == token:
                return middle
            if nodes.token[middle] < token:
                low = middle + 1
            else:
                high = middle
        if node == 0:
            return 0
        node = nodes.fallback[node]


@Kernel
def _grow(values: Array, starts: Array, order: Array, node: Array, nodes: Nodes) -> int:
    """Add a level at a time, and return the number of nodes. ``order`` sorts the reversed strings, and is used up."""
    size, depth, n_growing = 1, 0, len(order)
    while n_growing:
        depth += 1
        kept = 0
        for place in range(n_growing):
            string = order[place]
            parent, token = node[string], values[starts[string + 1] - depth]
            if nodes.n_children[parent] == 0 or nodes.token[size - 1] != token:
                if nodes.n_children[parent] == 0:
                    nodes.first_child[parent] = size
                nodes.fallback[size] = _step(nodes, nodes.fallback[parent], token) if parent else 0
                nodes.token[size], nodes.longest[size] = token, nodes.longest[nodes.fallback[size]]
                nodes.n_children[parent] += 1
                size += 1
            node[string] = size - 1
            if starts[string + 1] - starts[string] == depth:
                nodes.longest[size - 1] = string
            else:
                order[kept] = string
                kept += 1
        n_growing = kept
    return size


@Kernel
def _scan(text: Array, starts: Array, nodes: Nodes, found: Array) -> None:
    for document in range(len(starts) - 1):
        node = 0
        for position in range(starts[document + 1] - 1, starts[document] - 1, -1):
            node = _step(nodes, node, text[position])
            found[position] = nodes.longest[node]
