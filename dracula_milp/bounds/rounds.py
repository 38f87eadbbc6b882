"""When the first-order bound takes on derivation cuts, and how many."""

import math
from collections.abc import Callable

from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.first_use_ascent import FirstUseAscent

FIRST_LOOK = 30  # steps
LEAST_WAIT, LEAST_WAIT_WITH_CUTS, MOST_WAIT = 15, 60, 400  # steps between looks
WAIT_SHARE = 0.1  # of all steps so far
STALL = 2e-4  # cuts begin once a step raises the bound by less than this share of it
SETBACK = 1e-4  # further below its best than this share, the bound has not recovered from the last cuts
FIRST_VIOLATION, LEAST_VIOLATION = 0.3, 0.01  # a few deep cuts first: shallow ones slow every step
ROWS_PER_CUT, LEAST_CUTS, MOST_CUTS = 10, 1000, 500_000  # the room for new cuts in a round


class CutSchedule:
    def __init__(self, ascent: DualAscent | FirstUseAscent) -> None:
        self._ascent, self._violation, self._begun = ascent, FIRST_VIOLATION, False
        self._last_look, self._wait, self._best = 0, FIRST_LOOK, -math.inf
        self._room = min(max(ascent.program.n_rows // ROWS_PER_CUT, LEAST_CUTS), MOST_CUTS)

    def consider(self, halted: Callable[[], bool]) -> None:
        """Call after every step."""
        ascent = self._ascent
        if ascent.steps < self._last_look + self._wait:
            return
        bound = float(ascent.evaluate())
        gain, self._best = bound - self._best, max(self._best, bound)
        # New cuts set the bound back for a while, and more of them would only prolong that.
        if gain >= -SETBACK * abs(bound) and (self._begun or gain <= STALL * self._wait * abs(bound)):
            self._begun = True
            if ascent.add_cuts(self._violation, self._room, halted) < max(len(ascent.cuts) // 10, 10):
                self._violation = max(self._violation / 2, LEAST_VIOLATION)
        least = LEAST_WAIT_WITH_CUTS if self._begun else LEAST_WAIT
        self._last_look, self._wait = ascent.steps, min(max(least, int(WAIT_SHARE * ascent.steps)), MOST_WAIT)
