"""The cuts of one program, from round to round."""

from collections.abc import Callable

import numpy as np

from dracula_milp.core.cuts import Cuts, CycleCuts, DerivationCuts
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.cuts.descents import UNUSED, Descents, Support
from dracula_milp.cuts.hashing import hashed
from dracula_milp.cuts.inequalities import Inequalities, cycle_inequalities, derivation_inequalities, inequalities_of
from dracula_milp.cuts.max_flow import violated_derivation_cuts, with_corrections
from dracula_milp.cuts.odd_cycles import violated_cycle_cuts

# What separating takes, against stepping one pointer
WORK_PER_VISIT, WORK_PER_PAIR, WORK_PER_USED, WORK_PER_TIE = 8, 40, 30, 400


class CutPool:
    """``inequalities`` are those of ``cuts``, in the same order."""

    def __init__(self, descents: Descents, cuts: Cuts | None = None) -> None:
        self.descents, self.cuts = descents, cuts or Cuts.none()
        self.inequalities = inequalities_of(descents, self.cuts)
        self._rounds = self.work = 0

    def keep(self, marked: Array) -> Array:
        """Drop the cuts that are neither marked nor part of a marked one. Returns the former numbers of the rest."""
        needed = self.cuts.needed_for(marked)
        self.cuts, self.inequalities = self.cuts.where(needed), self.inequalities.take(np.flatnonzero(needed))
        return np.flatnonzero(needed)

    def separate(
        self,
        point: Array,
        violation: float,
        room: float,
        most_cycle: int,
        halted: Callable[[], bool] = lambda: False,
        thinned: bool = False,
    ) -> Array:
        """Add new cuts that the point misses by over ``violation``. Returns each cut's former number, or -1.

        ``room`` limits the new derivation cuts, each of which takes its open rows times all its rows. ``thinned``
        takes only one of those that differ in nothing but their root.
        """
        descents, n_old, n_derivation = self.descents, len(self.cuts), len(self.cuts.derivation)
        point = np.where(point > UNUSED, np.minimum(point, 1, dtype=np.float64), 0.0)
        support = Support(descents.program, point > 0)
        self._rounds, self.work = self._rounds + 1, self.work + WORK_PER_USED * support.over.nnz

        derivations = DerivationCuts.none()
        if room:
            derivations, shortfall, visits = violated_derivation_cuts(descents, point, support, violation, halted)
            size = derivations.open.lengths * (derivations.open.lengths + derivations.paid.lengths)
            drawn = shortfall / np.sqrt(size) * np.random.default_rng(self._rounds).uniform(0.8, 1, len(shortfall))
            order = np.argsort(-drawn, kind="stable")
            order = order[_first_of_each(_keys_below_root(derivations)[order])] if thinned else order
            derivations = derivations.take(np.sort(order[np.cumsum(size[order]) <= room]))
            self.work += WORK_PER_VISIT * visits + WORK_PER_PAIR * int(min(size.sum(), room))
            derivations = with_corrections(derivations, support)
        found = derivation_inequalities(descents, derivations)
        chosen = self._best_of(found, point, violation, len(found))
        derivations = self.cuts.derivation.joined(derivations.take(chosen))
        rows = self.inequalities.take(np.arange(n_derivation)).joined(found.take(chosen))

        cycles = CycleCuts.none()
        if most_cycle and not halted():
            cycles = violated_cycle_cuts(descents, rows, point, support, violation, most_cycle, self._rounds, halted)
            self.work += WORK_PER_TIE * (len(rows) + descents.program.n_entries + 10 * len(cycles))
        found = cycle_inequalities(descents, rows, cycles)
        chosen = self._best_of(found, point, violation, most_cycle)
        former = np.arange(n_derivation), np.full(len(rows) - n_derivation, -1), np.arange(n_derivation, n_old)
        self.cuts = Cuts(derivations, self.cuts.cycle.joined(cycles.take(chosen)))
        self.inequalities = rows.joined(self.inequalities.take(former[2])).joined(found.take(chosen))
        return np.concatenate([*former, np.full(len(chosen), -1)])

    def _best_of(self, found: Inequalities, point: Array, violation: float, most: int) -> Array:
        """The most violated cuts, but none that equals another, by a hash."""
        if not len(found):
            return np.zeros(0, np.int64)
        shortfall = found.constant - found.left_sides(point)
        order = np.argsort(-shortfall, kind="stable")[: np.count_nonzero(shortfall > violation)]
        codes = hashed(np.arange(len(point)))
        known = self.inequalities.left_sides(codes) + self.inequalities.constant
        keys = np.concatenate([known, (found.left_sides(codes) + found.constant)[order]])
        first = _first_of_each(keys) - len(known)
        return np.sort(order[first[first >= 0][:most]])


def _keys_below_root(cuts: DerivationCuts) -> Array:
    opened, paid = (np.diff(starts_of(hashed(rows.values))[rows.starts]) for rows in (cuts.open, cuts.paid))
    return opened - hashed(cuts.root) - paid


def _first_of_each(keys: Array) -> Array:
    return np.sort(np.unique(keys, return_index=True)[1])
