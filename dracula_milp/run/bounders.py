"""The first-order bounds of one run. Where there are two, they take turns, and a hopeless one gets few."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from dracula_milp.bounds.relaxations import Guide, Relaxation
from dracula_milp.bounds.rounds import Rounds, resumed
from dracula_milp.bounds.unlisted import UnlistedBound
from dracula_milp.core.certificate import LISTED, Certificate
from dracula_milp.core.sequences import Array
from dracula_milp.run.clock import Clock
from dracula_milp.run.route import Route


class Bounders:
    """Only ``advance`` takes long, and nothing else may be called while it runs."""

    def __init__(self, route: Route, clock: Clock, starts: list[Certificate], phrases_only: bool) -> None:
        """``starts`` are checked certificates, the best first. ``phrases_only`` needs an unlisted route."""
        self._route, self._listed, self._bounds = route, None, list[Rounds | UnlistedBound]()
        instance, families = route.instance, route.instance.options.cut_families
        if phrases_only:
            self._bounds.append(UnlistedBound(instance, replace(route.tuning.bounds, phrases_only=True)))
        elif not route.is_listed or route.has_long_repeats:
            start = next((start for start in starts if start.program != LISTED), None)
            self._bounds.append(
                UnlistedBound(instance, route.tuning.bounds, start, partial(getattr, clock, "seconds_left"))
            )
        if route.is_listed:
            if (start := next((start for start in starts if start.program == LISTED), None)) is None:
                self._listed = Rounds(Relaxation.listed(route.problem), families, route.tuning.bounds)
            else:
                self._listed = resumed(instance, start, route.tuning.bounds, lambda: route.problem)
            self._bounds.append(self._listed)
        self._charged = [0.0] * len(self._bounds)
        self.steps = 0.0  # a step on a program of the route's size counts as one

    @property
    def converged(self) -> bool:
        return all(bound.converged for bound in self._bounds)

    @property
    def n_cuts(self) -> int:
        return max(bound.n_cuts for bound in self._bounds)

    @property
    def can_guide(self) -> bool:
        """Whether waiting for a better guide is no longer worth it."""
        return self._listed is None or self._listed.steps >= self._route.tuning.guide_steps

    def advance(self, halted: Callable[[], bool]) -> bool:
        """A little more work. Returns whether the bound that had the turn has risen."""
        bounds, tuning = self._bounds, self._route.tuning
        turn = min(range(len(bounds)), key=lambda k: math.inf if bounds[k].converged else self._charged[k])
        bound, is_hopeless = bounds[turn], bounds[turn].outlook() < max(bound.value for bound in bounds)
        work, steps = bound.work, 0 if self._listed is None else self._listed.steps
        value = bound.value
        bound.advance(halted)
        self._charged[turn] += (bound.work - work) / (tuning.hopeless_share if is_hopeless else 1)
        if bound is self._listed:
            self.steps += (self._listed.steps - steps) / len(bounds)
        else:
            self.steps += (bound.work - work) / (tuning.work_per_pointer * self._route.n_pointers) / len(bounds)
        return bound.value > value

    def certificates(self) -> list[tuple[Certificate, Fraction]]:
        """The best of each bound, and the least total that it leaves possible."""
        found = (bound.certificate() for bound in self._bounds)
        return [(certificate, self._route.scale.next_total(value)) for certificate, value in found]

    def outlook(self) -> float:
        """About the most that much more work would prove."""
        return max(bound.outlook() for bound in self._bounds)

    def guide(self) -> Guide:
        return max(reversed(self._bounds), key=lambda bound: bound.value).guide()

    def listed_point(self) -> tuple[Array, Array] | None:
        """The t and w of the listed model's relaxation, if the bound has come close to them."""
        if self._listed is None or not self.can_guide:
            return None
        point, n = self._listed.ascent.point, self._route.problem.program.n_entries
        return point[:n], point[n:]
