"""One annealer at work for a run, a stint at a time."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dracula_milp.methods.bounders import Guide
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.plan import is_small
from dracula_milp.methods.run import Run
from dracula_milp.problem.unlisted_cover import over_forbidden_tokens
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.starts import greedy_starts
from dracula_milp.suffix.index import Strings

CHUNK = 1_000_000  # of the annealer's work between looks at the clock


class Stint(NamedTuple):
    """A part of a cooling. It is over when its work is done or its time is up."""

    span: tuple[float, float]  # of the cooling, which runs from 0 to 1
    work: float
    ends: float
    heat: float
    afresh: bool = False  # from an empty dictionary, and not from the best
    guided: bool = True  # it also tries the strings that the relaxation uses


class Walker:
    def __init__(self, run: Run[Any], halted: Callable[[], bool], number: int = 0) -> None:
        self._run, self._halted = run, halted
        if isinstance(run, ListedRun) and run.problem.table is not None:
            self._annealer, self._has_start = Annealer.under_general_costs(run.problem), True
        else:
            self._annealer, self._has_start = Annealer.under_standard_costs(run.instance, number), number > 0
        self._is_placed = False

    @property
    def cost(self) -> float:
        """Of the dictionary at which the last stint ended."""
        return self._annealer.walk.cost

    def carry_out(self, stint: Stint, guide: Guide | None) -> Any:
        """Return the best incumbent known. The run's standing must not change meanwhile."""
        run, walk = self._run, self._annealer.walk
        best = min([run.standing.best, *filter(None, map(run.cover, self._starts(stint, guide)))], key=_cost)
        if stint.afresh:
            walk.go_to(over_forbidden_tokens(run.instance))
        elif stint.span[0] == 0 or best is not run.standing.best or not self._is_placed:
            walk.go_to(run.strings_of(best))
        self._is_placed = True
        if not stint.guided:
            walk.follow(Strings.joined(), np.zeros(0))
        elif guide is not None:
            walk.follow(guide.strings, guide.t)
        self._anneal(stint, best.cost)
        better = self._annealer.harvest(best.cost)
        found = None if better is None else run.cover(better)
        return best if found is None else min(best, found, key=_cost)

    def _starts(self, stint: Stint, guide: Guide | None) -> list[Strings]:
        starts = [] if self._has_start else greedy_starts(self._run.instance, self._halted)
        self._has_start = True
        if guide is not None and guide.is_dictionary and stint.span[0] < 0.5:
            # Long repeats pay only as chains of entries, which the relaxation finds and single moves do not.
            starts.append(guide.strings.take(guide.t > 0.5))
        return starts

    def _anneal(self, stint: Stint, to_beat: float) -> None:
        walk, (begin, end), started = self._annealer.walk, stint.span, time.monotonic()
        first, seconds = walk.work_done, max(stint.ends - started, 1e-9)
        chunk = max(int(min(CHUNK // 100 if is_small(self._run.instance) else CHUNK, stint.work / 10)), 1)
        while not self._halted() and not self._meets_the_bound(walk.cost):
            done = max((walk.work_done - first) / stint.work, (time.monotonic() - started) / seconds)
            if done >= 1:
                break
            self._annealer.work(chunk, begin + done * (end - begin), to_beat, stint.heat)

    def _meets_the_bound(self, cost: float) -> bool:
        bound = self._run.standing.bound
        return bound is not None and (cost <= bound or self._run.scale.same(bound, cost))


def _cost(incumbent: Any) -> float:
    return incumbent.cost
