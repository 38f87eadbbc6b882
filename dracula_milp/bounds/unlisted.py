"""A certified bound for repeats of any length, from one program after another.

A count of phrases comes at once, and a small first-use program soon after. The closure program is far stronger, so
it follows if it fits. Otherwise, and first on periodic text, come first-use programs of rising k.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dracula_milp.bounds.certificate import certified_value, is_trivial, trivial_certificate
from dracula_milp.bounds.phrases import phrase_certificate
from dracula_milp.bounds.relaxations import Guide, Relaxation
from dracula_milp.bounds.rounds import Rounds, resumed
from dracula_milp.bounds.tuning import BOUND_TUNING, BoundTuning
from dracula_milp.core.certificate import CLOSURE, Certificate
from dracula_milp.problem.closure import Closures
from dracula_milp.problem.first_use import FirstUse, largest_k
from dracula_milp.problem.instance import Instance
from dracula_milp.suffix.index import Strings


class UnlistedBound:
    """With no time limit, what it does at each step depends on the instance alone."""

    def __init__(
        self,
        instance: Instance,
        tuning: BoundTuning = BOUND_TUNING,
        start: Certificate | None = None,
        seconds_left: Callable[[], float] = lambda: math.inf,
    ) -> None:
        """Nothing is built before the first step. ``start`` is a checked certificate to go on from."""
        self._instance, self._seconds_left, self._families = instance, seconds_left, instance.options.cut_families
        self._tuning = tuning
        self._best = (trivial := trivial_certificate(instance)), certified_value(instance, trivial)
        self._guide = Guide(Strings.joined(), np.zeros(0, np.float32), is_dictionary=False)
        self._start = None if start is None or is_trivial(start) else start
        self._plan: list[int | Closures] | None = None  # the programs to come; a first-use one by its k
        self._most_copies = self._closure_size = 0
        self._rounds: Rounds | None = None
        self._stall, self._earlier_work = 0.0, 0
        self.converged = False  # further steps would add next to nothing, and do nothing

    @property
    def work(self) -> int:
        return self._earlier_work + (0 if self._rounds is None else self._rounds.work)

    @property
    def value(self) -> float:
        """The best bound at the last look."""
        return max(float(self._best[1]), -math.inf if self._rounds is None else self._rounds.value)

    @property
    def n_cuts(self) -> int:
        return len(self._best[0].cuts)

    def advance(self, halted: Callable[[], bool] = lambda: False) -> None:
        if self._rounds is None:
            return self._begin_next()
        rounds = self._rounds
        rounds.advance(halted)
        is_stalled = self._stall and rounds.recent_gain() <= self._stall * self.value
        if rounds.converged or (
            is_stalled
            and rounds.steps >= (self._tuning.least_steps_with_cuts if rounds.n_cuts else self._tuning.least_steps)
        ):
            self.certificate(), self.guide()
            self._earlier_work, self._rounds = self.work, None

    def certificate(self) -> tuple[Certificate, Fraction]:
        """The best so far, and the bound that it proves."""
        if self._rounds is not None and self._rounds.certificate()[1] > self._best[1]:
            self._best = self._rounds.certificate()
        return self._best

    def guide(self) -> Guide:
        """From the best program so far, without the strings that a cap rules out."""
        if (
            self._rounds is not None
            and self._rounds.steps
            and self._rounds.value >= float(self._best[1]) * (1 - self._tuning.stall)
        ):
            self._guide = strings, t, _ = self._rounds.guide()
            allowed = strings.length <= self._instance.index.limit[strings.origin]
            if not allowed.all():
                self._guide = Guide(strings.take(allowed), t[allowed], is_dictionary=False)
        return self._guide

    def outlook(self) -> float:
        """About the most that much more work would prove."""
        if self._rounds is None or self._stall:
            return self.value if self.converged else math.inf
        return max(self._rounds.outlook(), self.value)

    def _begin_next(self) -> None:
        if self._plan is None:
            self._plan = []
            self._begin_first()
        elif not self._plan or self._best[0].program == CLOSURE:
            self.converged = True
        elif isinstance(program := self._plan.pop(0), Closures):
            if self._has_time_for_closure():
                self._rounds = Rounds(Relaxation.closure(self._instance, program), self._families, self._tuning)
            self._stall = 0.0
        else:
            first_use = FirstUse(self._instance, program)
            if (limit := _limit_within(first_use, self._most_copies, self._tuning.most_pointers_with_cuts)) is None:
                self._plan = [later for later in self._plan if isinstance(later, Closures)]
            else:
                self._rounds = Rounds(Relaxation.first_use(first_use, limit), self._families, self._tuning)
            self._stall = self._tuning.stall if self._plan else 0.0

    def _begin_first(self) -> None:
        """Count the phrases, plan the later programs, and take up the start's program or a small first-use one."""
        instance, start = self._instance, self._start
        if start is None or start.program != CLOSURE:
            k = 1 if instance.n_tokens > self._tuning.huge else min(self._tuning.first_k, largest_k(instance.documents))
            first_use = FirstUse(instance, k)
            self._best = max(self._best, phrases := phrase_certificate(first_use), key=lambda found: found[1])
            if self._tuning.phrases_only:
                return
            self._most_copies = max(self._tuning.copies_per_phrase * len(phrases[0].rows), self._tuning.least_copies)
            if "derivation" in self._families:
                self._plan_after(first_use, k if start is None or start.first_use is None else start.first_use.k)
        most_pointers = (
            self._tuning.most_pointers_if_huge if instance.n_tokens > self._tuning.huge else self._tuning.most_pointers
        )
        if start is not None:
            self._rounds = resumed(instance, start, self._tuning)
        elif (limit := _limit_within(first_use, self._most_copies, most_pointers)) is not None:
            relaxation = Relaxation.first_use(first_use, limit, takes_cuts=False)
            del first_use
            self._rounds = Rounds(relaxation, (), self._tuning)
        if self._plan:
            self._stall = (
                self._tuning.stall_before_closure if isinstance(self._plan[0], Closures) else self._tuning.stall
            )

    def _plan_after(self, first_use: FirstUse, k: int) -> None:
        self._plan = [
            later
            for later in _later_k(first_use, self._tuning.later_k)
            if later > k or later == k == self._tuning.first_k
        ]
        if _least_closure_pointers(first_use) <= self._tuning.most_pointers_with_cuts:
            closures = Closures(self._instance)
            self._closure_size = closures.count_pointers(self._tuning.most_pointers_with_cuts)
            if self._closure_size <= self._tuning.most_pointers_with_cuts and self._has_time_for_closure():
                is_lean = self._closure_size <= max(
                    self._tuning.lean_per_token * self._instance.n_tokens, self._tuning.always_lean
                )
                self._plan.insert(0 if is_lean else len(self._plan), closures)

    def _has_time_for_closure(self) -> bool:
        in_time = self._tuning.closure_pointers_per_second * self._seconds_left()
        return self._closure_size <= (self._tuning.closure_pointers_if_untimed if math.isinf(in_time) else in_time)


def _limit_within(first_use: FirstUse, most_copies: int, most_pointers: int) -> int | None:
    """The highest limit on copies that fits in memory, if any does."""
    copies = min(most_copies, most_pointers)
    while (size := first_use.n_pointers(limit := first_use.limit_within(copies))) > most_pointers:
        if copies < most_pointers // 10:
            return None
        copies = min(copies * 7 // 8, copies * most_pointers // size)
    return limit


def _least_closure_pointers(first_use: FirstUse) -> int:
    """About: it has each copy of a long repeat, and a character for each token of one."""
    repeats = first_use.repeats
    return first_use.n_tokens + int(repeats.n_copies.sum(dtype=np.int64) + repeats.length.sum(dtype=np.int64))


def _later_k(first_use: FirstUse, planned: tuple[int, ...]) -> list[int]:
    """Up to the longest repeat, where the program becomes the listed model."""
    longest = int(first_use.repeats.length.max(initial=first_use.k))
    return sorted({min(k, longest, largest_k(first_use.documents)) for k in planned} - {1, 2})
