"""Cuts written out term by term from the manual, and every binary solution of a tiny program.

It imports nothing from the package, and takes programs and recipes as plain lists.
"""

import math
from collections import Counter

import numpy as np


class Plain:
    def __init__(self, descents):
        program = descents.program
        self.n, self.size, self.required = program.n_entries, program.n_variables, descents.required.tolist()
        self.pointers = list(zip(program.row.tolist(), program.length.tolist(), program.source.tolist(), strict=True))
        starts, self.t_of, self.first_row = program.module_starts.tolist(), [], {}
        for module, t in enumerate(descents.module_entry.tolist()):
            self.t_of += [t if t >= 0 else None] * (starts[module + 1] - starts[module])
            if t >= 0:
                self.first_row[t] = starts[module]

    def over(self, row):
        """Each pointer over a row, as its variable and the row that it leads to, if any."""
        return [
            (self.n + p, self.first_row[source] + row - first if source in self.first_row else None)
            for p, (first, length, source) in enumerate(self.pointers)
            if first <= row < first + length
        ]

    def derivation(self, opened, paid, corrected):
        """Its coefficients, its constant, and the rows of its ranges."""
        terms = Counter(w for row in set(opened) for w, below in self.over(row) if below not in {*opened, *paid})
        terms = Counter({w: 1 if w in corrected else count for w, count in terms.items()})
        terms.update({self.t_of[row] for row in paid} - {None})
        return self._with_right_side(terms, opened[0], sorted(set(opened)))

    def cycle(self, derivations, rows, parts, links, complemented, corrected):
        covers = [self._with_right_side(Counter(w for w, _ in self.over(row)), row, [row]) for row in rows]
        total, constant, named = Counter(), -len(complemented), []
        for terms, own_constant, own_rows in covers + [derivations[part] for part in parts]:
            total.update(terms)
            constant, named = constant + own_constant, named + own_rows
        total.update(self.pointers[w - self.n][2] for w in links)
        total.subtract(links + complemented)

        ranges, waiting = [], sorted(named)
        while waiting:
            first = waiting.pop(0)
            ranges.append((first, waiting.pop(0) if waiting and waiting[0] - first <= 2 else first))
        halved = Counter({t: math.ceil(total[t] / 2) for t in range(self.n)})
        for w, (first, length, _) in enumerate(self.pointers, self.n):
            is_plain = w not in corrected and total[w] == sum(first <= row < first + length for row in named)
            halved[w] = (
                sum(i < first + length and j >= first for i, j in ranges) if is_plain else math.ceil(total[w] / 2)
            )
        return halved, math.ceil(constant / 2), []

    def written_out(self, cuts):
        """The matrix and the constants of a ``Cuts``."""

        def recipes(family):
            return [[lists[k].tolist() for lists in family.lists.values()] for k in range(len(family))]

        found = [self.derivation(*recipe) for recipe in recipes(cuts.derivation)]
        found += [self.cycle(found, *recipe) for recipe in recipes(cuts.cycle)]
        matrix = np.array([[terms[v] for v in range(self.size)] for terms, _, _ in found]).reshape(-1, self.size)
        return matrix, np.array([constant for _, constant, _ in found])

    def solutions(self):
        """All binary points in which each w has its t, and each required row a descent unless its t is 0."""
        codes = np.arange(2**self.size, dtype=np.int32)
        for w, (_, _, source) in enumerate(self.pointers, self.n):
            codes = codes if source < 0 else codes[(codes >> w & 1) <= (codes >> source & 1)]
        x = [(codes >> v & 1).astype(bool) for v in range(self.size)]

        def descends(row):
            ways = (x[w] if below is None else x[w] & descends(below) for w, below in self.over(row))
            return np.logical_or.reduce(list(ways))

        holds = np.ones(len(codes), bool)
        for row in np.flatnonzero(self.required):
            holds &= descends(row) if self.t_of[row] is None else descends(row) | ~x[self.t_of[row]]
        return np.array(x).T[holds]

    def _with_right_side(self, terms, root, rows):
        if self.t_of[root] is not None:
            terms[self.t_of[root]] -= 1
        return terms, int(self.t_of[root] is None), rows
