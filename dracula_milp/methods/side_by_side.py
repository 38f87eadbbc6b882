"""ListedRun the bound and the annealer side by side. What they exchange, and when, does not depend on threads."""

import os
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.rounds import CutSchedule
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Array
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import SMALL_JOB, Plan
from dracula_milp.methods.relaxation import wants_derivation
from dracula_milp.problem.cover import Selection, select
from dracula_milp.search.annealer import Annealer

GUIDE_STEPS = 75  # of the bound, before its point is worth following
BOUND_SHARE = 0.4  # of the time, where both share one thread
CHUNK = 500_000  # of the annealer's work between looks at the clock

Value = TypeVar("Value")


class Search:
    def __init__(self, run: ListedRun) -> None:
        self.run, problem = run, run.problem
        self.ascent, self.annealer = DualAscent(problem), Annealer(problem)
        self._cuts = CutSchedule(self.ascent) if wants_derivation(run) else None
        self._small = problem.program.n_pointers <= SMALL_JOB
        self._threads = 1 if self._small else min(run.options.threads or os.cpu_count() or 1, 2)
        self._abandoned = threading.Event()

    def carry_out(self, plan: Plan) -> None:
        """One cooling from hot to cold, while the bound goes on from where it was."""
        run, ascent = self.run, self.ascent
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                self._run_epochs(plan, pool)
            except BaseException:
                self._abandoned.set()
                raise
        if ascent.steps >= GUIDE_STEPS:
            run.fractional = ascent.point[: len(ascent.t)], ascent.point[len(ascent.t) :]
        run.n_cuts = len(ascent.cuts)

    def _run_epochs(self, plan: Plan, pool: ThreadPoolExecutor) -> None:
        run, ascent, started, first_step = self.run, self.ascent, time.monotonic(), self.ascent.steps
        n_hot = 0  # the epochs with annealing, which are the last ones
        for epoch in range(plan.epochs):
            if run.standing.settled or self._halted():
                return
            share, left = (epoch + 1) / plan.epochs, plan.epochs - epoch
            now, ends = time.monotonic(), started + share * plan.seconds
            if not n_hot and (ascent.steps >= GUIDE_STEPS or share > plan.most_wait):
                n_hot = left
            bound_ends = now + BOUND_SHARE * (ends - now) if n_hot and self._threads == 1 else ends
            guide, annealing = ascent.t.copy(), None
            bounding = pool.submit(self._raise_bound, first_step + share * plan.steps, bound_ends)
            if n_hot:
                span = 1 - left / n_hot, 1 - (left - 1) / n_hot
                annealing = pool.submit(self._anneal, guide, span, plan.work / n_hot, ends)
            run.standing.certify(*self._wait_for(bounding))
            run.tick()
            run.standing.offer(None if annealing is None else self._wait_for(annealing))
            run.tick()

    def _wait_for(self, job: Future[Value]) -> Value:
        while wait([job], timeout=0.2).not_done:
            self.run.tick()
        return job.result()

    def _halted(self) -> bool:
        return self.run.clock.halted or self._abandoned.is_set()

    def _raise_bound(self, until_step: float, ends: float) -> tuple[Certificate, float]:
        ascent = self.ascent
        while ascent.steps < until_step and time.monotonic() < ends and not self._halted():
            ascent.step()
            if self._cuts is not None:
                self._cuts.consider(self._halted)
        certificate, value = ascent.certificate()
        return certificate, self.run.problem.rounded_up(value)

    def _anneal(self, guide: Array, span: tuple[float, float], work: float, ends: float) -> Selection | None:
        run, annealer = self.run, self.annealer
        best = run.standing.best
        if span[0] < 0.5:
            # Long repeats pay only as chains of entries, which the relaxation finds and single moves do not.
            rounded = select(run.problem, (guide > 0.5) | (run.problem.candidates.length == 1))
            best = rounded if rounded is not None and rounded.cost < best.cost else best
        if span[0] == 0 or best is not run.standing.best:
            annealer.walk.go_to(best.t)
        annealer.follow(guide)
        started, first = time.monotonic(), annealer.work_done
        chunk = max(int(min(CHUNK // 50 if self._small else CHUNK, work / 10)), 1)
        while not self._halted():
            done = max((annealer.work_done - first) / work, (time.monotonic() - started) / max(ends - started, 1e-9))
            if done >= 1:
                break
            annealer.work(chunk, span[0] + done * (span[1] - span[0]))
        return select(run.problem, annealer.walk.dictionary) if annealer.walk.cost < best.cost else best
