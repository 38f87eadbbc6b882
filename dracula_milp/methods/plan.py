"""How much a search does: a fixed amount of work, a span of time, or whichever ends first."""

import math
from dataclasses import dataclass, replace

from dracula_milp.problem.instance import Instance

SMALL_JOB = 2000  # listed pointers: up to here the work is what plain Python does in a few seconds
FIRST_USE_POINTERS = 8  # per token, roughly
LONG_REPEAT = 10  # tokens
SECONDS_PER_WORK = 1e-8  # of the annealer, roughly
LONG_POINTER = 8  # tokens on average; past it entries hang together, and no single move changes where they meet
PROBE_SHARE, FEWEST_PROBES, PROBE_HEATS = 0.6, 3, (10.0, 5.0, 20.0)


@dataclass(frozen=True)
class Plan:
    """The bound and the annealer run side by side, and exchange what they have after each epoch."""

    steps: float  # of the bound
    work: float  # of the annealer
    seconds: float
    epochs: int
    most_wait: float = 0.2  # the share of it that the annealer may spend waiting for the bound to guide it
    heat: float = 1.0  # scales the temperature at which the cooling starts
    probe_seconds: float = 0.0  # for quick coolings from nothing, the best of which the slow one takes up


class Probes:
    """The guide leads quick coolings to much the same dictionary. That helps on some texts and hinders on others."""

    def __init__(self) -> None:
        self._best, self._count = {False: math.inf, True: math.inf}, 0

    def choose(self) -> tuple[float, bool]:
        """A heat, and whether to follow the guide: each heat both ways, and then the way that did best."""
        is_trial = self._count < 2 * len(PROBE_HEATS)
        guided = self._count % 2 == 1 if is_trial else self._best[True] < self._best[False]
        return PROBE_HEATS[self._count % len(PROBE_HEATS)], guided

    def record(self, guided: bool, cost: float) -> None:
        self._best[guided] = min(self._best[guided], cost)
        self._count += 1


def is_small(instance: Instance) -> bool:
    return instance.size.n_pointers <= SMALL_JOB


def has_long_repeats(instance: Instance) -> bool:
    """Whether the first-use program may prove more than the listed model."""
    return instance.options.costs.is_standard and instance.size.longest > LONG_REPEAT


def listed_steps(n_pointers: int) -> float:
    return min(2.5e5 / n_pointers, 2000) if n_pointers <= SMALL_JOB else min(max(6e8 / n_pointers, 320), 4000)


class Planner:
    def __init__(self, instance: Instance, listed: bool) -> None:
        self._small, self._listed, self._tokens = is_small(instance), listed, instance.n_tokens
        self.pointers = instance.size.n_pointers if listed else FIRST_USE_POINTERS * instance.n_tokens
        self._instance, self.probe_work = instance, max(700 * self._tokens, 2e7)

    def fixed(self, effort: float = 1.0, seconds: float = math.inf) -> Plan:
        if self._small:
            work = min(2000 * self.pointers, 6e5)
        else:
            work = max(min(1e5 * self._tokens, 4e8), 500 * self._tokens)
        steps = listed_steps(self.pointers) if self._listed else min(max(7.5e8 / self.pointers, 150), 18_000)
        return Plan(effort * steps, effort * work, seconds, 20)

    def first(self, seconds: float) -> Plan:
        """Before a long search: an early result worth having, in case that is interrupted."""
        plan = self.fixed(0.1, seconds)
        if self._small:
            return plan
        return replace(plan, steps=max(plan.steps, 150 * self._listed), epochs=10, most_wait=0.5)

    def start(self, seconds: float) -> Plan:
        """Before a solver: the bound has to converge, while the dictionary need only come close."""
        if self._small:
            return replace(self.fixed(0.15, seconds), epochs=10)
        if not self._listed:
            return self.fixed(0.25, seconds)
        return Plan(min(max(5e7 / self.pointers, 800), 4000), max(300 * self._tokens, 2e7), seconds, 8)

    def thorough(self, seconds: float) -> Plan:
        """A second, slower cooling, for when the start leaves a wide gap."""
        return Plan(1000, max(3e8, 1000 * self._tokens), seconds, 20)

    def timed(self, seconds: float, cost: float) -> Plan:
        """As slow a cooling as the time allows, or as still pays on a corpus of this size and cost."""
        epoch_seconds = max(0.25, 3e-7 * self.pointers)  # so that the exchanges cost little
        work = 2e6 if self._small else max(1e5 * self._tokens, 2e8)
        probing = PROBE_SHARE * min(seconds, work * SECONDS_PER_WORK)
        pays = has_long_repeats(self._instance) and self._tokens > LONG_POINTER * cost and not self._small
        if not pays or probing < FEWEST_PROBES * self.probe_work * SECONDS_PER_WORK:
            probing = 0.0
        epochs = int(min(max((seconds - probing) / epoch_seconds, 5), 40))
        return Plan(math.inf, work, seconds, epochs, probe_seconds=probing)

    @property
    def seconds_to_finish(self) -> float:
        """Roughly what it takes to cover, check and write out a result."""
        return 3e-7 * self.pointers if self._listed else 1e-6 * self._tokens
