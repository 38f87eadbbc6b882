"""Run the bound and the annealer side by side. With no time limit, their exchanges do not depend on threads."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

from dracula_milp.methods.bounders import Bounder, FirstUseBounder, Guide, ListedBounder
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import Plan, Planner, Probes, has_long_repeats, is_small
from dracula_milp.methods.run import Run
from dracula_milp.methods.walker import Stint, Walker

GUIDE_STEPS = 75  # of the bound, before its point is worth following
BOUND_SHARE = 0.4  # of the time, where both share one thread

Value = TypeVar("Value")


class _InPlace(Executor):
    """A small job's epochs take less time than handing them to a thread does."""

    def submit(self, job: Callable[..., Value], /, *arguments: Any, **keywords: Any) -> Future[Value]:
        done = Future[Value]()
        done.set_result(job(*arguments, **keywords))
        return done


class Search:
    def __init__(self, run: Run[Any]) -> None:
        self.run, instance = run, run.instance
        problem = run.problem if isinstance(run, ListedRun) else None
        self.plans = Planner(instance, listed=problem is not None)
        self._listed = None if problem is None else ListedBounder(problem)
        self._bounders: list[Bounder] = [] if self._listed is None else [self._listed]
        if problem is None or has_long_repeats(instance):
            self._bounders.insert(0, FirstUseBounder(instance, self.plans.pointers))
        self._threads = 1 if is_small(instance) else min(run.options.threads or os.cpu_count() or 1, 2)
        self._abandoned, self._epoch_over = threading.Event(), threading.Event()
        # No bound method: that cycle would keep the bound's arrays alive while the result is checked.
        self._halted = partial(_is_halted, run.clock, self._abandoned)
        self._walkers = [Walker(run, self._halted)]
        self._guide: Guide | None = None
        self._bounding: Future[list[tuple[Any, float]]] | None = None
        self._probes = Probes()

    def carry_out(self, plan: Plan) -> None:
        """One cooling from hot to cold, while the bound goes on from where it was."""
        ends = time.monotonic() + plan.seconds
        with _InPlace() if is_small(self.run.instance) else ThreadPoolExecutor(self._threads) as self._pool:
            try:
                self._probe(plan, ends)
                self._cool(plan, ends)
                self._certify()
            except BaseException:
                self._abandoned.set()
                raise
        self.run.searched, self.run.n_cuts = True, max(bounder.n_cuts for bounder in self._bounders)
        if isinstance(self.run, ListedRun) and self._listed is not None:
            converging = self._listed.steps >= GUIDE_STEPS and not self.run.standing.settled
            self.run.fractional = self._listed.point() if converging else None

    def _probe(self, plan: Plan, ends: float) -> None:
        """Quick coolings from nothing, each of which cuts the text its own way."""
        until = time.monotonic() + plan.probe_seconds
        while time.monotonic() < until and not self._is_over():
            heat, guided = self._probes.choose()
            self._epoch(plan, Stint((0, 1), self.plans.probe_work, ends, heat, afresh=True, guided=guided), [], ends)
            self._probes.record(guided, min(walker.cost for walker in self._walkers))

    def _cool(self, plan: Plan, ends: float) -> None:
        started, first_steps = time.monotonic(), [bounder.steps for bounder in self._bounders]
        n_hot = 0  # the epochs with annealing are the last ones
        for epoch in range(plan.epochs):
            if self._is_over():
                break
            share, left = (epoch + 1) / plan.epochs, plan.epochs - epoch
            epoch_ends, stint = started + share * (ends - started), None
            if not n_hot and (self._listed is None or self._listed.steps >= GUIDE_STEPS or share > plan.most_wait):
                n_hot = left
            if n_hot:
                stint = Stint((1 - left / n_hot, 1 - (left - 1) / n_hot), plan.work / n_hot, epoch_ends, plan.heat)
            self._epoch(plan, stint, [first + share * plan.steps for first in first_steps], epoch_ends)

    def _epoch(self, plan: Plan, stint: Stint | None, until_steps: list[float], ends: float) -> None:
        run, is_timed, now = self.run, math.isinf(plan.steps), time.monotonic()
        guide = self._guide if self._listed is None else self._listed.guide()
        if is_timed:  # on one thread the annealer waits for the bound, and its work may end long before its time
            more = math.inf if self._threads > 1 else self.plans.fixed().steps / 10
            until_steps = [bounder.steps + more for bounder in self._bounders]
        self._epoch_over.clear()
        is_bounded = self._bounding is None and all(bounder.converged for bounder in self._bounders)
        if self._bounding is None and not is_bounded:
            bound_ends = now + BOUND_SHARE * (ends - now) if stint and self._threads == 1 else ends
            self._bounding = self._pool.submit(self._raise_bounds, until_steps, bound_ends)
        if stint is not None:
            n_walkers = self._threads if is_bounded and is_timed else 1
            if len(self._walkers) < n_walkers:
                self._walkers.append(Walker(run, self._halted, number=1))
            jobs = [self._pool.submit(walker.carry_out, stint, guide) for walker in self._walkers[:n_walkers]]
            for found in [self._wait_for(job) for job in jobs]:
                run.standing.offer(found)
            if is_timed:
                self._epoch_over.set()
        # A long step of the bound does not hold up an annealer that works against the clock.
        may_lag = self._listed is None and (is_timed or time.monotonic() >= ends)
        if not (may_lag and self._bounding is not None and wait([self._bounding], timeout=0.02).not_done):
            self._certify()
        run.tick()

    def _certify(self) -> None:
        bounding, self._bounding = self._bounding, None
        for certificate, bound in [] if bounding is None else self._wait_for(bounding):
            self.run.certify(certificate, bound)
        if bounding is not None and self._listed is None:
            self._guide = self._bounders[0].guide()

    def _wait_for(self, job: Future[Value]) -> Value:
        while wait([job], timeout=0.2).not_done:
            self.run.tick()
        return job.result()

    def _is_over(self) -> bool:
        return self.run.standing.settled or self._halted()

    def _raise_bounds(self, until_steps: list[float], ends: float) -> list[tuple[Any, float]]:
        """The bounds take turns, a step each."""
        behind = list(zip(self._bounders, until_steps, strict=True))
        while behind and time.monotonic() < ends and not (self._halted() or self._epoch_over.is_set()):
            behind = [(bounder, until) for bounder, until in behind if bounder.steps < until and not bounder.converged]
            for bounder, _ in behind:
                bounder.step(self._halted)
        certificates = [bounder.certificate() for bounder in self._bounders]
        return [(certificate, self.run.scale.rounded_up(value)) for certificate, value in certificates]


def _is_halted(clock: Clock, abandoned: threading.Event) -> bool:
    return clock.halted or abandoned.is_set()
