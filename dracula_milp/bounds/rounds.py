"""The ascent on one program, in rounds: steps, then a look at the bound, then new cuts in place of idle ones.

Nothing here looks at a clock, so the same number of steps always gives the same bound.
"""

import math
from bisect import bisect
from collections.abc import Callable, Collection
from fractions import Fraction

import numpy as np

from dracula_milp.bounds.ascent import DEAREST, Ascent
from dracula_milp.bounds.certificate import Rebuilt, rebuilt
from dracula_milp.bounds.lagrangian import Multipliers
from dracula_milp.bounds.relaxations import Guide, Relaxation
from dracula_milp.bounds.tuning import BOUND_TUNING, BoundTuning
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.pool import CutPool
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem


class Rounds:
    def __init__(self, relaxation: Relaxation, families: Collection[str], tuning: BoundTuning = BOUND_TUNING) -> None:
        self._tuning = tuning
        self.relaxation, self._families, descents = relaxation, families, relaxation.descents
        self._row_weight = np.ones(descents.program.n_rows, np.float32)
        self._row_weight[: len(relaxation.document_weight)] = relaxation.document_weight
        self.ascent = Ascent(descents, self._row_weight, relaxation.unit)
        self._pool = CutPool(descents)
        self._stepped = np.zeros(0, np.int64)  # the cuts that the ascent has; the others are only parts of those
        self._run, self._round, self._violation = (
            self._tuning.shortest_run,
            float(self._tuning.first_round),
            self._tuning.first_violation,
        )
        self._with_cycles, self._settling, self._before_cuts = False, 0, -np.inf
        self._best: tuple[Certificate, Fraction] | None = None
        self._guide: Guide | None = None
        self._evaluated_at, self._wants_cuts = -1, False
        self.work = 0  # in pointers
        self.history: list[tuple[int, float]] = []  # the work and the best bound at each restart

    def go_on_from(self, start: Rebuilt, exponent: int) -> "Rounds":
        """Take up the cuts and multipliers of a certificate about the same program, before the first step."""
        rows, cuts, budget = (np.ldexp(values, exponent) for values in start.multipliers)
        self._pool, self._stepped, tuning = start.pool, np.flatnonzero(cuts), self._tuning
        inequalities = start.pool.inequalities.take(self._stepped)
        self.ascent.start_from(Multipliers(rows, cuts[self._stepped], float(budget)), inequalities, self._weights())
        if len(self._stepped):
            self._run, self._round, self._settling = (
                tuning.first_round,
                4.0 * tuning.first_round,
                tuning.settling_rounds,
            )
            self._violation, self._with_cycles = 4 * tuning.least_violation, len(start.pool.cuts.cycle) > 0
        self._evaluate()
        return self

    @property
    def steps(self) -> int:
        return self.ascent.steps

    @property
    def n_cuts(self) -> int:
        return len(self._stepped)

    @property
    def value(self) -> float:
        """The best bound at the last restart."""
        return self.history[-1][1] if self.history else -math.inf

    @property
    def converged(self) -> bool:
        """Whether more work would add next to nothing."""
        least_gain = self._tuning.least_gain * self.relaxation.smallest_cost + self._tuning.least_share * abs(
            self.value
        )
        return self.steps >= 2 * self._tuning.telling_steps and self.recent_gain() <= least_gain

    def advance(self, halted: Callable[[], bool] = lambda: False) -> None:
        """A few steps, or a restart with a look at the bound, or the change of cuts that follows."""
        ascent, tuning = self.ascent, self._tuning
        if self._wants_cuts:
            self._wants_cuts, earlier = False, self._pool.work
            self._swap_cuts(halted)
            self.work += (separating := self._pool.work - earlier)
            in_step = tuning.steps_per_separation * separating / ascent.step_size
            self._run = int(min(max(self._round, in_step), tuning.most_stretch * self._round))
            self._round = min(self._round * tuning.round_growth, tuning.longest_round)
        elif (left := self._run - 1 - ascent.since_restart) > 0:
            ascent.advance(n_steps := min(left, tuning.most_at_once, max(tuning.batch // ascent.step_size, 1)))
            self.work += n_steps * ascent.step_size
        else:
            ascent.restart()
            self.work, self._guide = self.work + ascent.step_size, None
            self.history.append((self.work, float(self.certificate()[1])))
            if self._settling:
                self._settling -= 1
            elif "derivation" not in self._families or ascent.steps < tuning.first_cuts:
                self._run = min(max(tuning.shortest_run, int(tuning.run_share * ascent.steps)), tuning.longest_round)
            else:
                self._wants_cuts = True

    def certificate(self) -> tuple[Certificate, Fraction]:
        """The best multipliers so far, the present ones among them, and the bound that they prove."""
        if self._evaluated_at != self.steps:
            self._evaluate()
        assert self._best is not None
        return self._best

    def guide(self) -> Guide:
        """From the point at the last restart, and the same object until the next."""
        if self._guide is None:
            self._guide = self.relaxation.guide_at(self.ascent.point)
        return self._guide

    def recent_gain(self) -> float:
        """What the last third of the work has added to the bound."""
        earlier = bisect(self.history, (2 / 3 * self.history[-1][0],)) if self.history else 0
        return self.value - self.history[earlier - 1][1] if earlier else math.inf

    def outlook(self) -> float:
        """About the most that much more work would prove."""
        awaits_cuts = "derivation" in self._families and self.steps < self._tuning.telling_steps
        return math.inf if awaits_cuts else self.value + self._tuning.outlook * self.recent_gain()

    def _multipliers(self) -> Multipliers:
        """With one for each cut of the pool."""
        own, cuts = self.ascent.multipliers, np.zeros(len(self._pool.cuts))
        cuts[self._stepped] = own.cuts
        return own._replace(cuts=cuts)

    def _evaluate(self) -> None:
        relaxation, cuts, self._evaluated_at = self.relaxation, self._pool.inequalities, self.steps
        multipliers, exponent = relaxation.in_whole_units(cuts, self._multipliers())
        value = relaxation.value(cuts, multipliers, exponent)
        if self._best is None or value > self._best[1]:
            self._best = relaxation.certificate(self._pool, multipliers, exponent), value

    def _swap_cuts(self, halted: Callable[[], bool]) -> None:
        pool, point, multipliers = self._pool, self.ascent.point, self._multipliers().cuts
        slack = pool.inequalities.left_sides(point.astype(np.float64)) - pool.inequalities.constant
        is_wanted = (multipliers > 0) | (slack < -self._violation)
        kept = pool.keep(is_wanted)

        tuning, program = self._tuning, pool.descents.program
        self._with_cycles = self._with_cycles or self._is_time_for_cycles(point)
        has_room = len(pool.inequalities.correction) < tuning.most_corrections
        room = min(max(tuning.room_per_pointer * program.n_pointers, tuning.least_room), tuning.most_room) * has_room
        n_cycles = min(int(tuning.cycles_per_entry * program.n_entries) + 10, tuning.most_new_cycles)
        n_cycles *= has_room and self._with_cycles and "cycle" in self._families
        former = pool.separate(point, self._violation, room, n_cycles, halted, thinned=True)
        self._violation = max(self._violation * self._tuning.violation_decay, self._tuning.least_violation)

        self._stepped = np.flatnonzero(np.append(is_wanted[kept], True)[former])
        multipliers = np.append(multipliers[kept], 0.0)[former[self._stepped]]
        self.ascent.update_mobility()
        self.ascent.use_cuts(pool.inequalities.take(self._stepped), multipliers, self._weights())

    def _is_time_for_cycles(self, point: Array) -> bool:
        """Once neither new derivation cuts nor more steps would add much, against what those cuts have added."""
        program, (earlier, best) = self._pool.descents.program, (value for _, value in self.history[-2:])
        if self._before_cuts == -math.inf:
            self._before_cuts = best
            return False
        used = np.flatnonzero(point > 0)
        primal = float(np.sum(np.minimum(program.objective[used], DEAREST) * point[used]))
        return max(best - earlier, (primal - best) / 2) <= self._tuning.cycles_from * (best - self._before_cuts)

    def _weights(self) -> Array:
        """Of the cuts that are stepped. Each goes by the weight of one of its rows."""
        first, stepped = self._pool.inequalities.first, self._stepped
        of_rows = self._row_weight[np.append(first.values, 0)[first.starts[stepped]]]
        return of_rows * np.where(
            stepped < len(self._pool.cuts.derivation), self._tuning.derivation_weight, self._tuning.cycle_weight
        )


def resumed(
    instance: Instance, start: Certificate, tuning: BoundTuning, listed: Callable[[], Problem] | None = None
) -> Rounds:
    """The rounds on a checked certificate's program, going on from its cuts."""
    found = rebuilt(instance, start, listed)
    return Rounds(found.relaxation, instance.options.cut_families, tuning).go_on_from(found, start.exponent)
