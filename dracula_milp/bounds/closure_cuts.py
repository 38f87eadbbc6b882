"""The rows of the closure program: every token of a document, or of a core in use, descends to a character.

A vertex of a token's network is 2r on the way into row r, and 2r + 1 on the way out; the row's t lies between.
"""

from collections import defaultdict

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts.derivation import DerivationCuts
from dracula_milp.problem.closure import CHARACTER, ClosureProgram
from dracula_milp.problem.matrix import Rows

SINK, TINY = 2 * CHARACTER, 1e-6
VIOLATION = 0.01

Network = defaultdict[int, defaultdict[int, float]]


class ClosureCuts:
    def __init__(self, closure: ClosureProgram) -> None:
        self._closure, program = closure, closure.program
        # For each row: the variable of each pointer over it, and the row that this leads to.
        self._steps: list[list[tuple[int, int]]] = [[] for _ in range(program.n_rows)]
        pointers = zip(program.row.tolist(), program.length.tolist(), closure.below.tolist(), strict=True)
        for variable, (row, length, below) in enumerate(pointers, program.n_entries):
            for offset in range(length):
                self._steps[row + offset].append((variable, CHARACTER if below == CHARACTER else below + offset))
        self._t_of = np.maximum(program.row_modules() - np.count_nonzero(program.module_entry < 0), -1).tolist()

    def core_covers(self) -> Rows:
        """The simplest cuts of the core's tokens: all the pointers over each."""
        core = self._closure.core.tolist()
        return self._rows([(self._t_of[row], tuple(variable for variable, _ in self._steps[row])) for row in core])

    def separate(self, point: Array) -> Rows:
        """For each token of a document or of a core, the cut that the point misses most, if it misses any."""
        x = [*point.tolist(), 1.0]
        cuts: dict[tuple[int, tuple[int, ...]], None] = {}
        used = [[step for step in steps if x[step[0]] > TINY] for steps in self._steps]
        for root in [*range(self._closure.n_tokens), *self._closure.core.tolist()]:
            head = self._t_of[root]
            if side := _source_side(self._network(x, used, root), 2 * root + 1, x[head] - VIOLATION):
                cuts[head, self._cut(x, side)] = None
        return self._rows(list(cuts))

    def _rows(self, cuts: list[tuple[int, tuple[int, ...]]]) -> Rows:
        head, terms = np.array([cut[0] for cut in cuts], int), Sequences.from_lists(cut[1] for cut in cuts)
        program = self._closure.program
        return DerivationCuts(np.zeros_like(head), head, terms, program.n_entries, program.n_variables).rows()

    def _network(self, x: list[float], used: list[list[tuple[int, int]]], root: int) -> Network:
        room: Network = defaultdict(lambda: defaultdict(float))
        rows = [root]
        for row in rows:
            for variable, below in used[row]:
                room[2 * row + 1][2 * below] += x[variable]
                if below != CHARACTER and 2 * below not in room:
                    room[2 * below][2 * below + 1] = x[self._t_of[below]]
                    rows.append(below)
        return room

    def _cut(self, x: list[float], side: set[int]) -> tuple[int, ...]:
        """Every variable that leaves the source's side, whether the point uses it or not."""
        cut, into = set(), defaultdict(list)
        for vertex in side:
            if vertex % 2:
                for variable, below in self._steps[vertex // 2]:
                    if 2 * below not in side:
                        into[below].append(variable)
            elif vertex + 1 not in side:
                cut.add(self._t_of[vertex // 2])
        cut.update(into.pop(CHARACTER, ()))
        for below, variables in into.items():
            t = self._t_of[below]  # it stands in for several pointers where it is no larger
            cut.update([t] if len(variables) > 1 and x[t] <= sum(x[v] for v in variables) + TINY else variables)
        return tuple(sorted(cut))


def _source_side(room: Network, source: int, enough: float) -> set[int]:
    """Of a minimum cut; empty if enough can flow."""
    flow = 0.0
    while flow < enough:
        came_from, queue = {source: source}, [source]
        for tail in queue:
            for head, left in room[tail].items():
                if left > TINY and head not in came_from:
                    came_from[head] = tail
                    queue.append(head)
            if SINK in came_from:
                break
        else:
            return set(came_from)
        path, head = [], SINK
        while head != source:
            path.append((came_from[head], head))
            head = came_from[head]
        flow += (amount := min(room[tail][head] for tail, head in path))
        for tail, head in path:
            room[tail][head] -= amount
            room[head][tail] += amount
    return set()
