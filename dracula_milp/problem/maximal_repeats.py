"""Maximal repeats: strings whose occurrences share neither the token before nor the token after."""

from typing import NamedTuple

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.jit import Kernel
from dracula_milp.suffix.repeats import Repeats, find_repeats


class MaximalRepeats(NamedTuple):
    """A copy is an occurrence other than the leftmost. Those at a position are its longest one and its prefixes."""

    longest_copy: Array  # per position; -1 where there is none
    length: Array
    origin: Array  # the leftmost occurrence
    n_copies: Array
    prefix: Array  # the longest of the others that this one begins with, or -1


def uncapped_repeats(instance: Instance) -> Repeats:
    """The instance's own index serves, unless its cap cuts a repeat short."""
    if not instance.reaches_cap:
        return instance.repeats()
    documents = instance.documents
    return find_repeats(documents.sequences, documents.weights, 0, instance.options.min_count, "array")


def maximal_repeats(documents: Sequences, repeats: Repeats, k: int) -> MaximalRepeats:
    """The candidates of more than k tokens that are maximal repeats. A document's end is shared with nothing."""
    n = len(documents.values)
    before = np.roll(documents.values, 1).astype(np.int32, copy=False)
    before[documents.starts[:-1]] = -1 - np.arange(len(documents))
    found = MaximalRepeats(np.full(n, -1, np.int32), *(np.empty(n, np.int32) for _ in range(4)))
    count = nest_repeats(repeats.position, repeats.known, before, k, found, np.empty((5, n + 1), np.int32))
    return MaximalRepeats(found.longest_copy, *(column[:count].copy() for column in found[1:]))


@Kernel
def nest_repeats(position: Array, known: Array, before: Array, k: int, found: MaximalRepeats, stacks: Array) -> int:
    """Close the intervals of the suffix order from the inside out, and return how many are maximal repeats.

    A position waits until a repeat has it as a copy. The leftmost waits on, and carries the repeat to its prefix.
    """
    depth, first_rank, first_waiting, waiting, carried = stacks[0], stacks[1], stacks[2], stacks[3], stacks[4]
    count = top = n_waiting = last_change = 0
    depth[0] = 0
    for rank in range(len(position)):
        if rank and before[position[rank]] != before[position[rank - 1]]:
            last_change = rank
        left, base = rank, n_waiting
        waiting[base], carried[base] = position[rank], -1
        n_waiting += 1
        shared = known[rank + 1] if rank + 1 < len(position) and known[rank + 1] > k else 0
        while depth[top] > shared:
            left, base = first_rank[top], first_waiting[top]
            if last_change > left:
                leftmost = waiting[base]
                for i in range(base, n_waiting):
                    leftmost = min(leftmost, waiting[i])
                for i in range(base, n_waiting):
                    if waiting[i] != leftmost:
                        found.longest_copy[waiting[i]] = count
                    if carried[i] >= 0:
                        found.prefix[carried[i]] = count
                found.length[count], found.origin[count] = depth[top], leftmost
                found.n_copies[count], found.prefix[count] = rank - left, -1
                waiting[base], carried[base], n_waiting = leftmost, count, base + 1
                count += 1
            top -= 1
        if depth[top] < shared:
            top += 1
            depth[top], first_rank[top], first_waiting[top] = shared, left, base
        if shared == 0:
            n_waiting = 0
    return count
