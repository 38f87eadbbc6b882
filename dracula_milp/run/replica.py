"""One of the annealers that work for a run, and the choice of how to restart them."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dracula_milp.bounds.relaxations import Guide
from dracula_milp.problem.unlisted_cover import over_forbidden_tokens
from dracula_milp.run.incumbent import Incumbent, cheapest
from dracula_milp.run.route import Route
from dracula_milp.run.standing import Standing
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.crossover import crossover
from dracula_milp.suffix.index import Strings


class Cooling(NamedTuple):
    """A cooling, or a stretch of one. It is over when its work is done or its time is up."""

    span: tuple[float, float]  # a whole cooling runs from 0 to 1
    work: float
    ends: float
    heat: float
    afresh: bool = False  # from an empty dictionary, and not from the best
    guided: bool = True  # it also tries the strings that the relaxation uses


class Restarts:
    """The guide leads quick coolings to much the same dictionary. That helps on some texts and hinders on others."""

    def __init__(self, heats: tuple[float, ...]) -> None:
        self._heats, self._best, self._count = heats, {False: math.inf, True: math.inf}, 0

    def choose(self) -> tuple[float, bool]:
        """A heat, and whether to follow the guide: each heat both ways, and then the way that did best."""
        is_trial = self._count < 2 * len(self._heats)
        guided = self._count % 2 == 1 if is_trial else self._best[True] < self._best[False]
        return self._heats[self._count % len(self._heats)], guided

    def record(self, guided: bool, cost: float) -> None:
        self._best[guided] = min(self._best[guided], cost)
        self._count += 1


class Replica:
    def __init__(self, route: Route, standing: Standing, halted: Callable[[], bool], number: int = 0) -> None:
        self._route, self._standing, self._halted = route, standing, halted
        if route.table is None:
            self._annealer = Annealer.under_standard_costs(route.instance, number)
        else:
            self._annealer = Annealer.under_general_costs(route.problem)
        is_worth_it = not route.is_small and route.instance.n_tokens <= route.tuning.tokens_for_crossover
        self._crosses = is_worth_it and route.table is None
        self._is_placed = False
        self._rounded: Guide | None = None

    @property
    def cost(self) -> float:
        """Of the dictionary at which the last cooling ended."""
        return self._annealer.cost

    def cool(self, cooling: Cooling, guide: Guide | None) -> Incumbent:
        """Return the best incumbent known. The standing's own must not change meanwhile."""
        route, annealer, best = self._route, self._annealer, self._standing.best
        if guide is not None and guide.is_dictionary and guide is not self._rounded:
            # Long repeats pay only as chains of entries, which the relaxation finds and single moves do not.
            best, self._rounded = self._with_rounding(best, guide), guide
        if cooling.afresh:
            annealer.go_to(over_forbidden_tokens(route.instance))
        elif cooling.span[0] == 0 or best is not self._standing.best or not self._is_placed:
            annealer.go_to(best.strings)
        self._is_placed = True
        if not cooling.guided:
            annealer.follow(Strings.joined(), np.zeros(0))
        elif guide is not None:
            annealer.follow(guide.strings, guide.t)
        self._anneal(cooling, best.cost)
        found = [annealer.harvest(best.cost)]
        if self._crosses and cooling.span[1] > route.tuning.crossover_from and not self._halted():
            found.append(crossover(route.instance, best.strings, annealer.strings))
        return cheapest(best, *(route.cover(strings) for strings in found if strings is not None))

    def _with_rounding(self, best: Incumbent, guide: Guide) -> Incumbent:
        """Near a proof the rounded point is right in most parts, even where it costs more in all."""
        route, rounded = self._route, guide.strings.take(guide.t > 0.5)
        is_near = route.table is None and not route.is_small and self._standing.gap < route.tuning.closable_gap
        crossed = crossover(route.instance, best.strings, rounded) if is_near else None
        return cheapest(best, route.cover(rounded if crossed is None else crossed))

    def _anneal(self, cooling: Cooling, to_beat: float) -> None:
        annealer, (begin, end), started = self._annealer, cooling.span, time.monotonic()
        first, seconds, most = annealer.work_done, max(cooling.ends - started, 1e-9), self._route.tuning.chunk
        chunk = max(int(min(most // 100 if self._route.is_small else most, cooling.work / 10)), 1)
        bound = self._standing.own_bound
        enough = -math.inf if bound is None else self._standing.tolerance.highest_met_by(float(bound))
        while not self._halted() and annealer.cost > enough:
            done = max((annealer.work_done - first) / cooling.work, (time.monotonic() - started) / seconds)
            if done >= 1:
                break
            annealer.work(chunk, begin + done * (end - begin), to_beat, cooling.heat)
