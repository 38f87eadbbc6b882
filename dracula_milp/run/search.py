"""Run the bound and the annealer side by side. With no time limit, their exchanges do not depend on threads."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

from dracula_milp.bounds.relaxations import Guide
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.errors import is_exhaustion
from dracula_milp.core.sequences import Array
from dracula_milp.core.threads import in_place, on_thread
from dracula_milp.run.bounders import Bounders
from dracula_milp.run.clock import Clock
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.plan import Plan, Planner
from dracula_milp.run.replica import Cooling, Replica, Restarts
from dracula_milp.run.reporter import Reporter
from dracula_milp.run.route import Route
from dracula_milp.run.standing import Standing

Value = TypeVar("Value")
Tick = Callable[[], None]


class Raised(NamedTuple):
    """Where the bounds stood at the end of a round, or when their thread paused."""

    certificates: list[tuple[Certificate, Fraction]]
    guide: Guide | None
    can_guide: bool
    converged: bool
    outlook: float
    steps: float
    n_cuts: int


class Search:
    """It keeps no reference to its run, so that its arrays are freed the moment that the run lets it go."""

    def __init__(self, route: Route, standing: Standing, clock: Clock, reporter: Reporter) -> None:
        self._route, self._standing, self._clock, self._reporter = route, standing, clock, reporter
        self.plans, self._tuning = Planner(route), route.tuning
        self._threads = 1 if route.is_small else min(route.instance.options.threads or os.cpu_count() or 1, 2)
        self._abandoned, self._plan_over = threading.Event(), threading.Event()
        self._halted = partial(_is_halted, clock, self._abandoned)
        self._replicas = [Replica(route, standing, self._halted)]
        self._restarts = Restarts(self._tuning.restart_heats)
        self._bounding: Future[None] | None = None
        self._bounders: Bounders | None = None
        self._raised = self._latest = Raised([], None, False, False, math.inf, 0, 0)
        tuning = self._tuning
        phrases_only = clock.seconds_left <= tuning.seconds_per_bound_pointer * route.n_pointers
        self._checking = tuning.seconds_per_checked_pointer * route.n_pointers
        if not route.is_listed:
            self._checking = tuning.seconds_per_checked_token * route.instance.n_tokens
        if phrases_only:
            self._checking = tuning.seconds_per_phrase_token * route.instance.n_tokens
        if not phrases_only or (not route.is_listed and clock.seconds_left > 2 * self._checking):
            with reporter.surviving("the bound", on_failure=self._drop_bounds):
                starts = [held.certificate for held in standing.certificates]
                self._bounders = Bounders(route, clock, starts, phrases_only)

    @property
    def n_cuts(self) -> int:
        return self._raised.n_cuts

    @property
    def is_bounded(self) -> bool:
        """Whether the bound has nothing more to add."""
        return self._bounding is None and (self._bounders is None or self._raised.converged)

    @property
    def outlook(self) -> float:
        """About the most that much more work on the bound would prove."""
        return -math.inf if self._bounders is None else self._raised.outlook

    @property
    def seconds_left(self) -> float:
        """Less what it takes to cover, check and write out a result."""
        tuning, route = self._tuning, self._route
        checking = self._checking if self._bounders else 0.0
        return self._clock.seconds_left - max(checking, tuning.seconds_per_written_token * route.instance.n_tokens)

    def relaxed_point(self) -> tuple[Array, Array] | None:
        """Of the listed model, if the bound has come close to one."""
        return None if self._bounders is None or self._standing.settled else self._bounders.listed_point()

    def carry_out(self, plan: Plan, tick: Tick) -> None:
        """One cooling from hot to cold, while the bound goes on from where it was. ``tick`` reports progress."""
        ends = time.monotonic() + plan.seconds
        self._plan_over.clear()
        try:
            self._restart(plan, ends, tick)
            self._cool(plan, ends, tick)
            self._plan_over.set()
            self._certify(tick)
        except BaseException as error:
            self._abandoned.set()
            if self._bounding is not None and isinstance(error, Exception):
                wait([self._bounding])  # so that the next stage has its memory
            raise

    def _drop_bounds(self) -> None:
        """What they proved before is kept."""
        self._take_latest()
        self._bounders = None

    def _restart(self, plan: Plan, ends: float, tick: Tick) -> None:
        """Quick coolings from nothing, each of which cuts the text its own way."""
        until = time.monotonic() + plan.restart_seconds
        while time.monotonic() < until and not self._is_over():
            heat, guided = self._restarts.choose()
            cooling = Cooling((0, 1), self.plans.restart_work, ends, heat, afresh=True, guided=guided)
            self._epoch(plan, cooling, math.inf, ends, tick)
            self._restarts.record(guided, min(replica.cost for replica in self._replicas))

    def _cool(self, plan: Plan, ends: float, tick: Tick) -> None:
        started, first_steps = time.monotonic(), self._raised.steps
        n_hot = 0  # the epochs with annealing are the last ones
        for epoch in range(plan.epochs):
            if self._is_over():
                break
            share, left = (epoch + 1) / plan.epochs, plan.epochs - epoch
            epoch_ends, cooling = started + share * (ends - started), None
            has_guide = self._bounders is None or not self._route.is_listed or self._raised.can_guide
            if not n_hot and (has_guide or share > plan.most_wait):
                n_hot = left
            if n_hot:
                cooling = Cooling((1 - left / n_hot, 1 - (left - 1) / n_hot), plan.work / n_hot, epoch_ends, plan.heat)
            self._epoch(plan, cooling, first_steps + share * plan.steps, epoch_ends, tick)

    def _epoch(self, plan: Plan, cooling: Cooling | None, until_steps: float, ends: float, tick: Tick) -> None:
        is_timed, now = math.isinf(plan.steps), time.monotonic()
        bounders, guide, is_bounded = self._bounders, self._raised.guide, self.is_bounded
        runs_free = is_timed and self._threads > 1  # the bound then goes on through all epochs
        if self._bounding is None and bounders is not None and not is_bounded:
            if is_timed:  # on one thread the annealer waits for the bound, and its work may end long before its time
                until_steps = math.inf if runs_free else self._raised.steps + self.plans.fixed().steps / 10
            bound_ends = now + self._tuning.bound_share * (ends - now) if cooling and self._threads == 1 else ends
            job = partial(self._raise_bounds, bounders, until_steps, math.inf if runs_free else bound_ends)
            self._bounding = self._start(job, tick)
        if cooling is not None:
            has_room = self._route.instance.n_tokens <= self._tuning.tokens_for_two_annealers
            n_replicas = self._threads if is_bounded and is_timed and has_room else 1
            if len(self._replicas) < n_replicas:
                self._replicas.append(Replica(self._route, self._standing, self._halted, number=1))
            jobs = [self._start(partial(replica.cool, cooling, guide), tick) for replica in self._replicas[:n_replicas]]
            self._take_dictionaries([_wait_for(job, tick) for job in jobs], tick)
            if self._standing.settled:
                return self._call_off_bound(tick)
        elif runs_free and self._bounding is not None:
            wait([self._bounding], timeout=min(max(ends - now, 0.0), 0.2))
        # A long step of the bound does not hold up an annealer that works against the clock.
        if (is_timed or time.monotonic() >= ends) and self._bounding is not None and not self._bounding.done():
            self._take_latest()
        else:
            self._certify(tick)
        tick()

    def _take_dictionaries(self, jobs: list[Future[Incumbent]], tick: Tick) -> None:
        """Where the annealer and the bound do not both fit in memory, the bound gives way."""
        for job in jobs:
            error = job.exception()
            if error is None or self._bounders is None or not is_exhaustion(error):
                self._standing.offer(job.result())
                continue
            self._plan_over.set()
            self._certify(tick)
            with self._reporter.surviving("the bound", on_failure=self._drop_bounds):
                job.result()
            self._replicas = [Replica(self._route, self._standing, self._halted)]
            return

    def _call_off_bound(self, tick: Tick) -> None:
        """How far it has come since the last exchange depends on the threads, so that is left unread."""
        self._abandoned.set()
        if self._bounding is not None:
            _wait_for(self._bounding, tick)
        self._bounding = None
        self._abandoned.clear()
        tick()

    def _start(self, job: Callable[[], Value], tick: Tick) -> Future[Value]:
        if self._route.is_small:  # its epochs take less time than starting a thread does
            return in_place(job)
        return on_thread(job) if self._threads > 1 else _wait_for(on_thread(job), tick)

    def _certify(self, tick: Tick) -> None:
        bounding, self._bounding = self._bounding, None
        if bounding is None:
            return
        _wait_for(bounding, tick)
        with self._reporter.surviving("the bound", on_failure=self._drop_bounds):
            bounding.result()
            self._take_latest()

    def _take_latest(self) -> None:
        self._raised = self._latest
        for certificate, bound in self._raised.certificates:
            self._standing.certify(certificate, bound)

    def _is_over(self) -> bool:
        return self._standing.settled or self._halted()

    def _raise_bounds(self, bounders: Bounders, until_steps: float, ends: float) -> None:
        try:
            while bounders.steps < until_steps and not bounders.converged:
                if time.monotonic() >= ends or self._halted() or self._plan_over.is_set():
                    break
                if bounders.advance(self._halted):
                    self._post(bounders)
        finally:  # if a program did not fit, the one before it has still proved something
            self._post(bounders)

    def _post(self, bounders: Bounders) -> None:
        certificates, guide = bounders.certificates(), bounders.guide()
        figures = bounders.outlook(), bounders.steps, bounders.n_cuts
        self._latest = Raised(certificates, guide, bounders.can_guide, bounders.converged, *figures)


def _wait_for(job: Future[Value], tick: Tick) -> Future[Value]:
    while wait([job], timeout=0.2).not_done:
        tick()
    return job


def _is_halted(clock: Clock, abandoned: threading.Event) -> bool:
    return clock.halted or abandoned.is_set()
