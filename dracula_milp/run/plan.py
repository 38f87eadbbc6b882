"""How much a search does: a fixed amount of work, a span of time, or whichever ends first."""

import math
from dataclasses import dataclass, replace

from dracula_milp.run.route import Route
from dracula_milp.run.tuning import Tuning


@dataclass(frozen=True)
class Plan:
    """The bound and the annealer run side by side, and exchange what they have after each epoch."""

    steps: float  # of the bound
    work: float  # of the annealer
    seconds: float
    epochs: int
    most_wait: float = 0.2  # the share of it that the annealer may spend waiting for the bound to guide it
    heat: float = 1.0  # scales the temperature at which the cooling starts
    restart_seconds: float = 0.0  # for quick coolings from nothing, the best of which the slow one takes up


def listed_steps(n_pointers: int, tuning: Tuning) -> float:
    if n_pointers <= tuning.small_job:
        return min(2.5e5 / n_pointers, 2000)
    return min(max(6e8 / n_pointers, 320), 4000)


class Planner:
    def __init__(self, route: Route) -> None:
        self._route, self._tuning, self._small = route, route.tuning, route.is_small
        self._tokens, self._pointers = route.instance.n_tokens, route.n_pointers
        self.restart_work = max(700 * self._tokens, 2e7)

    def fixed(self, effort: float = 1.0, seconds: float = math.inf) -> Plan:
        if self._small:
            work = min(2000 * self._pointers, 6e5)
        else:
            work = max(min(1e5 * self._tokens, 4e8), 500 * self._tokens)
        if self._route.is_listed:
            steps = listed_steps(self._pointers, self._tuning)
        else:
            steps = min(max(7.5e8 / self._pointers, 150), 18_000)
        return self._plan(effort * steps, effort * work, seconds, 20)

    def first(self, seconds: float) -> Plan:
        """Before a long search: an early result worth having, in case that is interrupted."""
        plan = self.fixed(0.1, seconds)
        if self._small:
            return plan
        return replace(plan, steps=max(plan.steps, 150 * self._route.is_listed), epochs=10, most_wait=0.5)

    def start(self, seconds: float) -> Plan:
        """Before a solver: the bound has to converge, while the dictionary need only come close."""
        if self._small:
            return replace(self.fixed(0.15, seconds), epochs=10)
        if not self._route.is_listed:
            return self.fixed(0.25, seconds)
        return self._plan(min(max(5e7 / self._pointers, 800), 4000), max(300 * self._tokens, 2e7), seconds, 8)

    def closing(self, seconds: float) -> Plan:
        """One more stretch of both, from the best dictionary and only warm, while a proof is in sight."""
        start = self.start(seconds)
        return replace(start, steps=start.steps / 2, work=start.work / 2, epochs=4, heat=self._tuning.closing_heat)

    def thorough(self, seconds: float) -> Plan:
        """A second, slower cooling, for when the start leaves a wide gap."""
        return self._plan(1000, max(3e8, 1000 * self._tokens), seconds, 20)

    def timed(self, seconds: float, cost: float) -> Plan:
        """As slow a cooling as the time allows, or as still pays on a corpus of this size and cost."""
        tuning = self._tuning
        epoch_seconds = max(0.25, tuning.seconds_per_checked_pointer * self._pointers)  # so that exchanges cost little
        longer = tuning.longer_for_tilings if self._route.instance.options.no_overlap else 1.0
        work = 2e6 if self._small else longer * max(1e5 * self._tokens, 2e8)
        restarting = tuning.restart_share * min(seconds, work * tuning.seconds_per_work)
        pays = self._route.has_long_repeats and self._tokens > tuning.long_pointer * cost and not self._small
        if not pays or restarting < tuning.fewest_restarts * self.restart_work * tuning.seconds_per_work:
            restarting = 0.0
        epochs = int(min(max((seconds - restarting) / epoch_seconds, 5), 40))
        return Plan(math.inf, work, seconds, epochs, restart_seconds=restarting)

    def _plan(self, steps: float, work: float, seconds: float, epochs: int) -> Plan:
        return Plan(self._tuning.effort * steps, self._tuning.effort * work, seconds, epochs)
