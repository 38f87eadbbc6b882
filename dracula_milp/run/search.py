"""Run the bound and the annealer side by side. With no time limit, their exchanges do not depend on threads."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from fractions import Fraction
from functools import partial
from typing import TypeVar

from dracula_milp.core.certificate import AnyCertificate
from dracula_milp.core.sequences import Array
from dracula_milp.core.threads import in_place, on_thread
from dracula_milp.run.bounders import Bounder, FirstUseBounder, Guide, ListedBounder
from dracula_milp.run.clock import Clock
from dracula_milp.run.plan import Plan, Planner
from dracula_milp.run.replica import Cooling, Replica, Restarts
from dracula_milp.run.reporter import Reporter
from dracula_milp.run.route import Route
from dracula_milp.run.standing import Standing

Value = TypeVar("Value")
Tick = Callable[[], None]


class Search:
    """It keeps no reference to its run, so that its arrays are freed the moment that the run lets it go."""

    def __init__(self, route: Route, standing: Standing, clock: Clock, reporter: Reporter) -> None:
        self._route, self._standing, self._clock, self._reporter = route, standing, clock, reporter
        self.plans, self._tuning = Planner(route), route.tuning
        self._threads = 1 if route.is_small else min(route.instance.options.threads or os.cpu_count() or 1, 2)
        self._abandoned, self._epoch_over = threading.Event(), threading.Event()
        self._halted = partial(_is_halted, clock, self._abandoned)
        self._replicas = [Replica(route, standing, self._halted)]
        self._restarts = Restarts(self._tuning.restart_heats)
        self._guide: Guide | None = None
        self._bounding: Future[list[tuple[AnyCertificate, Fraction]]] | None = None
        self._listed: ListedBounder | None = None
        self._bounders: list[Bounder] = []
        if clock.seconds_left > self._tuning.seconds_per_bound_pointer * route.n_pointers:
            with reporter.surviving("the bound", on_failure=self._drop_bounds):
                self._add_bounds()

    @property
    def n_cuts(self) -> int:
        return max((bounder.n_cuts for bounder in self._bounders), default=0)

    @property
    def seconds_left(self) -> float:
        """Less what it takes to cover, check and write out a result."""
        tuning, route = self._tuning, self._route
        checking = tuning.seconds_per_checked_pointer * route.n_pointers if self._bounders else 0.0
        return self._clock.seconds_left - max(checking, tuning.seconds_per_written_token * route.instance.n_tokens)

    def relaxed_point(self) -> tuple[Array, Array] | None:
        """Of the listed model, if the bound has come close to one."""
        is_close = self._listed is not None and self._listed.steps >= self._tuning.guide_steps
        return self._listed.point() if self._listed and is_close and not self._standing.settled else None

    def carry_out(self, plan: Plan, tick: Tick) -> None:
        """One cooling from hot to cold, while the bound goes on from where it was. ``tick`` reports progress."""
        ends = time.monotonic() + plan.seconds
        try:
            self._restart(plan, ends, tick)
            self._cool(plan, ends, tick)
            self._certify(tick)
        except BaseException:
            self._abandoned.set()
            raise

    def _add_bounds(self) -> None:
        route = self._route
        if not route.is_listed or route.has_long_repeats:
            self._bounders.append(FirstUseBounder(route.instance, route.n_pointers))
        if route.is_listed:
            self._listed = ListedBounder(route.problem)
            self._bounders.append(self._listed)

    def _drop_bounds(self) -> None:
        self._bounders, self._listed = [], None

    def _restart(self, plan: Plan, ends: float, tick: Tick) -> None:
        """Quick coolings from nothing, each of which cuts the text its own way."""
        until = time.monotonic() + plan.restart_seconds
        while time.monotonic() < until and not self._is_over():
            heat, guided = self._restarts.choose()
            cooling = Cooling((0, 1), self.plans.restart_work, ends, heat, afresh=True, guided=guided)
            self._epoch(plan, cooling, [], ends, tick)
            self._restarts.record(guided, min(replica.cost for replica in self._replicas))

    def _cool(self, plan: Plan, ends: float, tick: Tick) -> None:
        started, first_steps = time.monotonic(), [bounder.steps for bounder in self._bounders]
        n_hot = 0  # the epochs with annealing are the last ones
        for epoch in range(plan.epochs):
            if self._is_over():
                break
            share, left = (epoch + 1) / plan.epochs, plan.epochs - epoch
            epoch_ends, cooling = started + share * (ends - started), None
            has_guide = self._listed is None or self._listed.steps >= self._tuning.guide_steps
            if not n_hot and (has_guide or share > plan.most_wait):
                n_hot = left
            if n_hot:
                cooling = Cooling((1 - left / n_hot, 1 - (left - 1) / n_hot), plan.work / n_hot, epoch_ends, plan.heat)
            self._epoch(plan, cooling, [first + share * plan.steps for first in first_steps], epoch_ends, tick)

    def _epoch(self, plan: Plan, cooling: Cooling | None, until_steps: list[float], ends: float, tick: Tick) -> None:
        is_timed, now = math.isinf(plan.steps), time.monotonic()
        guide = self._guide if self._listed is None else self._listed.guide()
        if is_timed:  # on one thread the annealer waits for the bound, and its work may end long before its time
            more = math.inf if self._threads > 1 else self.plans.fixed().steps / 10
            until_steps = [bounder.steps + more for bounder in self._bounders]
        self._epoch_over.clear()
        is_bounded = self._bounding is None and all(bounder.converged for bounder in self._bounders)
        if self._bounding is None and not is_bounded:
            bound_ends = now + self._tuning.bound_share * (ends - now) if cooling and self._threads == 1 else ends
            self._bounding = self._start(partial(self._raise_bounds, until_steps, bound_ends), tick)
        if cooling is not None:
            has_room = self._route.instance.n_tokens <= self._tuning.tokens_for_two_annealers
            n_replicas = self._threads if is_bounded and is_timed and has_room else 1
            if len(self._replicas) < n_replicas:
                self._replicas.append(Replica(self._route, self._standing, self._halted, number=1))
            jobs = [self._start(partial(replica.cool, cooling, guide), tick) for replica in self._replicas[:n_replicas]]
            for found in [_wait_for(job, tick).result() for job in jobs]:
                self._standing.offer(found)
            if is_timed:
                self._epoch_over.set()
        # A long step of the bound does not hold up an annealer that works against the clock.
        may_lag = self._listed is None and (is_timed or time.monotonic() >= ends)
        if not (may_lag and self._bounding is not None and wait([self._bounding], timeout=0.02).not_done):
            self._certify(tick)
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
            for certificate, bound in bounding.result():
                self._standing.certify(certificate, bound)
            if self._listed is None:
                self._guide = self._bounders[0].guide()

    def _is_over(self) -> bool:
        return self._standing.settled or self._halted()

    def _raise_bounds(self, until_steps: list[float], ends: float) -> list[tuple[AnyCertificate, Fraction]]:
        """The bounds take turns, a step each."""
        behind = list(zip(self._bounders, until_steps, strict=True))
        while behind and time.monotonic() < ends and not (self._halted() or self._epoch_over.is_set()):
            behind = [(bounder, until) for bounder, until in behind if bounder.steps < until and not bounder.converged]
            for bounder, _ in behind:
                bounder.step(self._halted)
        certificates = [bounder.certificate() for bounder in self._bounders]
        return [(certificate, self._route.scale.next_total(value)) for certificate, value in certificates]


def _wait_for(job: Future[Value], tick: Tick) -> Future[Value]:
    while wait([job], timeout=0.2).not_done:
        tick()
    return job


def _is_halted(clock: Clock, abandoned: threading.Event) -> bool:
    return clock.halted or abandoned.is_set()
