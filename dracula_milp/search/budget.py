"""A budget of entries, kept by a toll on each entry.

The toll rises steeply around the budget, which holds the dictionary near it. Its level is steered until the dictionary
has just as many entries as it may. That level is what one more entry would save.
"""

import math
from typing import NamedTuple

from dracula_milp.problem.jit import inlined

STIFFNESS, STIFFEST = 20.0, 0.5  # the toll's relative rise over the whole budget, and at most per entry
MOST_OF_LEVEL = 4.0  # the toll far over the budget
FIRST_LEVEL = 0.2  # of the cost per entry
STEERING, FASTEST, SLOWEST = 20.0, 0.3, 0.05  # work per token in which the level can change by a factor e; its limits
LEAST_LEVEL = 1e-3  # of a pointer's cost


class Toll(NamedTuple):
    level: float = 0.0
    slope: float = 0.0  # relative, per entry


@inlined
def toll_at(toll: Toll, room: int) -> float:
    """For the entry that is added where the budget has room for so many more."""
    return toll.level * min(max(1.0 + toll.slope * (0.5 - room), 0.0), MOST_OF_LEVEL)


class Budget:
    def __init__(self, n_entries: int, n_tokens: int, pointer_cost: float, highest_level: float) -> None:
        self.n_entries, self._pace = n_entries, STEERING * n_tokens
        self._limits = LEAST_LEVEL * pointer_cost, highest_level
        self.toll = Toll(0.0, min(STIFFNESS / n_entries, STIFFEST))

    def guess_level(self, cost: float) -> None:
        """From the cost of a first dictionary."""
        if not self.toll.level:
            self.toll = self.limited(FIRST_LEVEL * abs(cost) / self.n_entries)

    def steer(self, room: int, work: float) -> None:
        """After so much work has left this room."""
        if room:
            error = math.copysign(min(max(abs(room) * self.toll.slope, SLOWEST), 1.0), -room)
            self.toll = self.limited(self.toll.level * math.exp(error * min(work / self._pace, FASTEST)))

    def limited(self, level: float) -> Toll:
        """The toll at this level, or at the nearest that is allowed."""
        return Toll(min(max(level, self._limits[0]), self._limits[1]), self.toll.slope)
