"""Run the bound and the annealer side by side. What they exchange, and when, does not depend on threads."""

import math
import os
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from dracula_milp.core.sequences import Array
from dracula_milp.methods.bounders import Bounder, FirstUseBounder, ListedBounder
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import Plan, Planner, is_small
from dracula_milp.methods.routes import has_long_repeats
from dracula_milp.methods.run import Run
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.starts import greedy_starts
from dracula_milp.suffix.index import Strings

GUIDE_STEPS = 75  # of the bound, before its point is worth following
BOUND_SHARE = 0.4  # of the time, where both share one thread
CHUNK = 1_000_000  # of the annealer's work between looks at the clock

Value = TypeVar("Value")
Guide = tuple[Strings, Array]


class Search:
    def __init__(self, run: Run[Any]) -> None:
        self.run, instance = run, run.instance
        problem = run.problem if isinstance(run, ListedRun) else None
        self.plans = Planner(instance, listed=problem is not None)
        self._listed = None if problem is None else ListedBounder(problem)
        self._bounders: list[Bounder] = [] if self._listed is None else [self._listed]
        if problem is None or has_long_repeats(instance):
            self._bounders.insert(0, FirstUseBounder(instance))
        if problem is None or problem.table is None:
            self._annealer, self._has_start = Annealer.under_standard_costs(instance), False
        else:
            self._annealer, self._has_start = Annealer.under_general_costs(problem), True
        self._small = is_small(instance)
        self._threads = 1 if self._small else min(run.options.threads or os.cpu_count() or 1, 2)
        self._abandoned, self._epoch_over = threading.Event(), threading.Event()

    def carry_out(self, plan: Plan) -> None:
        """One cooling from hot to cold, while the bound goes on from where it was."""
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                self._run_epochs(plan, pool)
            except BaseException:
                self._abandoned.set()
                raise
        self.run.searched = True
        if isinstance(self.run, ListedRun) and self._listed is not None:
            self.run.n_cuts = len(self._listed.ascent.cuts)
            converging = self._listed.steps >= GUIDE_STEPS and not self.run.standing.settled
            self.run.fractional = self._listed.point() if converging else None

    def _run_epochs(self, plan: Plan, pool: ThreadPoolExecutor) -> None:
        run, started, first_steps = self.run, time.monotonic(), [bounder.steps for bounder in self._bounders]
        n_hot, bounding = 0, None  # the epochs with annealing are the last ones
        for epoch in range(plan.epochs):
            if run.standing.settled or self._halted():
                break
            share, left = (epoch + 1) / plan.epochs, plan.epochs - epoch
            now, ends = time.monotonic(), started + share * plan.seconds
            if not n_hot and (self._listed is None or self._listed.steps >= GUIDE_STEPS or share > plan.most_wait):
                n_hot = left
            guide = None if self._listed is None else self._listed.guide()
            self._epoch_over.clear()
            if bounding is None:
                bound_ends = now + BOUND_SHARE * (ends - now) if n_hot and self._threads == 1 else ends
                until_steps = [first + share * plan.steps for first in first_steps]
                if math.isinf(plan.steps) and self._threads == 1:  # the work may end long before the time does
                    until_steps = [bounder.steps + self.plans.fixed().steps / 10 for bounder in self._bounders]
                bounding = pool.submit(self._raise_bounds, until_steps, bound_ends)
            if n_hot:
                span = 1 - left / n_hot, 1 - (left - 1) / n_hot
                annealing = pool.submit(self._anneal, guide, span, plan.work / n_hot, plan.heat, ends)
                run.standing.offer(self._wait_for(annealing))
                if math.isinf(plan.steps):
                    self._epoch_over.set()
            # A long step of the bound does not hold up an annealer that is out of time.
            if self._listed is not None or time.monotonic() < ends or wait([bounding], timeout=0.02).done:
                self._certify(bounding)
                bounding = None
            run.tick()
        if bounding is not None:
            self._certify(bounding)

    def _certify(self, bounding: Future[list[tuple[Any, float]]]) -> None:
        for certificate, bound in self._wait_for(bounding):
            self.run.standing.certify(certificate, bound)

    def _wait_for(self, job: Future[Value]) -> Value:
        while wait([job], timeout=0.2).not_done:
            self.run.tick()
        return job.result()

    def _halted(self) -> bool:
        return self.run.clock.halted or self._abandoned.is_set()

    def _raise_bounds(self, until_steps: list[float], ends: float) -> list[tuple[Any, float]]:
        """The bounds take turns, a step each."""
        behind = list(zip(self._bounders, until_steps, strict=True))
        while behind and time.monotonic() < ends and not (self._halted() or self._epoch_over.is_set()):
            behind = [(bounder, until) for bounder, until in behind if bounder.steps < until and not bounder.converged]
            for bounder, _ in behind:
                bounder.step(self._halted)
        certificates = [bounder.certificate() for bounder in self._bounders]
        return [(certificate, self.run.scale.rounded_up(value)) for certificate, value in certificates]

    def _meets(self, bound: float | None, cost: float) -> bool:
        return bound is not None and (cost <= bound or self.run.scale.same(bound, cost))

    def _anneal(self, guide: Guide | None, span: tuple[float, float], work: float, heat: float, ends: float) -> Any:
        """The standing does not change meanwhile."""
        run, annealer, walk, bound = self.run, self._annealer, self._annealer.walk, self.run.standing.bound
        starts = [] if self._has_start else greedy_starts(run.instance, self._halted)
        self._has_start = True
        if guide is not None and span[0] < 0.5:
            # Long repeats pay only as chains of entries, which the relaxation finds and single moves do not.
            starts.append(guide[0].take(guide[1] > 0.5))
        best = min([run.standing.best, *filter(None, map(run.cover, starts))], key=lambda found: found.cost)
        if span[0] == 0 or best is not run.standing.best:
            walk.go_to(run.strings_of(best))
        if guide is not None:
            walk.follow(*guide)
        started, first = time.monotonic(), walk.work_done
        chunk = max(int(min(CHUNK // 100 if self._small else CHUNK, work / 10)), 1)
        while not self._halted() and not self._meets(bound, walk.cost):
            done = max((walk.work_done - first) / work, (time.monotonic() - started) / max(ends - started, 1e-9))
            if done >= 1:
                break
            annealer.work(chunk, span[0] + done * (span[1] - span[0]), best.cost, heat)
        better = annealer.harvest(best.cost)
        found = None if better is None else run.cover(better)
        return found if found is not None and found.cost < best.cost else best
