"""Cuts as a certificate lists them: recipes, from which ``cuts/inequalities.py`` builds a valid inequality.

Variables are numbered t first and then w. docs/cuts.md has the proofs.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, starts_of


@dataclass(frozen=True, eq=False)
class _Recipes:
    """Every field holds one list of numbers per cut."""

    @classmethod
    def none(cls) -> Self:
        return cls(*(Sequences.from_lists([]) for _ in fields(cls)))

    @property
    def lists(self) -> dict[str, Sequences]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, cuts: Array) -> Self:
        return type(self)(*(lists.take(cuts) for lists in self.lists.values()))

    def joined(self, other: Self) -> Self:
        return type(self)(*map(joined, self.lists.values(), other.lists.values()))


@dataclass(frozen=True, eq=False)
class DerivationCuts(_Recipes):
    """A descent from the root leaves the open rows by a pointer, or through the t of a paid row."""

    open: Sequences  # rows, the root first
    paid: Sequences  # rows
    corrected: Sequences  # variables that count once, however many open rows they leave

    @property
    def root(self) -> Array:
        return self.open.values[self.open.starts[:-1]]


@dataclass(frozen=True, eq=False)
class CycleCuts(_Recipes):
    """Half a sum of inequalities, rounded up."""

    rows: Sequences  # cover rows
    derivations: Sequences  # derivation cuts, by their number
    links: Sequences  # the variables w that add t - w >= 0
    complemented: Sequences  # the variables x that add -x >= -1
    corrected: Sequences  # variables that get their true coefficient, where the ranges would give more


@dataclass(frozen=True, eq=False)
class Cuts:
    """The derivation cuts are numbered first, and then the cycle cuts."""

    derivation: DerivationCuts
    cycle: CycleCuts

    @classmethod
    def none(cls) -> "Cuts":
        return cls(DerivationCuts.none(), CycleCuts.none())

    def __len__(self) -> int:
        return len(self.derivation) + len(self.cycle)

    def needed_for(self, marked: Array) -> Array:
        """The marked cuts, and the derivation cuts that they are sums of."""
        needed, parts = marked.copy(), self.cycle.derivations
        needed[parts.values[np.repeat(marked[len(self.derivation) :], parts.lengths)]] = True
        return needed

    def where(self, keep: Array) -> "Cuts":
        """``keep`` must mark all that ``needed_for`` would."""
        derivations, cycles = np.split(keep, [len(self.derivation)])
        cycle = self.cycle.take(np.flatnonzero(cycles))
        parts = Sequences(starts_of(derivations)[cycle.derivations.values].astype(np.int32), cycle.derivations.starts)
        return Cuts(self.derivation.take(np.flatnonzero(derivations)), replace(cycle, derivations=parts))


def joined(first: Sequences, second: Sequences) -> Sequences:
    starts = np.concatenate([first.starts[:-1], second.starts + first.starts[-1]])
    return Sequences(np.concatenate([first.values, second.values]), starts)
