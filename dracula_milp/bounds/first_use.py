"""A certified bound for repeats of any length: first a count of phrases, then first-use programs of rising k."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dracula_milp.bounds import pdhg
from dracula_milp.bounds.certificate import add_gains
from dracula_milp.bounds.first_use_ascent import FirstUseAscent
from dracula_milp.bounds.first_use_certificate import MOST_COPIES, first_use_value, largest_k
from dracula_milp.bounds.growth import growth_bound
from dracula_milp.bounds.phrases import mark_phrases, phrase_certificate
from dracula_milp.bounds.rounds import CutSchedule
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts import descent, min_cut
from dracula_milp.problem.canonical import CanonicalDocuments, canonical_documents
from dracula_milp.problem.first_use import FirstUse, list_pointers, scattered_order
from dracula_milp.problem.maximal_repeats import nest_repeats

KERNELS = (nest_repeats, list_pointers, mark_phrases, pdhg.step_entries, pdhg.step_pointers, pdhg.step_rows, add_gains)
CUT_KERNELS = (min_cut.find_cuts, descent.first_false_cut)

FIRST_K, LATER_K = 3, (6, 9, 12, 16)  # without cuts a larger k is weaker, and with them stronger but slower
HUGE = 20_000_000  # tokens, past which k is 1
COPIES_PER_PHRASE, LEAST_COPIES = 500, 300_000  # periodic text has far more copies than its bound can gain from
MOST_POINTERS, MOST_POINTERS_IF_HUGE, MOST_POINTERS_WITH_CUTS = 16_000_000, 40_000_000, 8_000_000
LEAST_STEPS, LEAST_STEPS_WITH_CUTS, MOST_STEPS = 100, 400, 20_000  # on one program
STALL, LAST_STALL = 2e-3, 2e-5  # the share of the bound that the last third of a program's steps must add
COST_OF_CUTS = 2.5  # how much longer a step takes with them
USED = 0.05  # of a t


class FirstUseBound:
    """What it does at each step depends on the documents and the options alone."""

    def __init__(self, documents: CanonicalDocuments, options: Options) -> None:
        self._documents, self._options = documents, options
        k = 1 if len(documents.sequences.values) > HUGE else min(FIRST_K, largest_k(documents))
        first_use = FirstUse(documents, options, k, scattered_order(documents))
        certificate, value = phrase_certificate(first_use)
        self._best = certificate, max(value, growth_bound(documents, options.costs, options.free_tokens))
        self._most_copies = min(max(COPIES_PER_PHRASE * len(certificate.rows), LEAST_COPIES), MOST_COPIES)
        self._later = _later_k(documents, first_use) if options.cuts in (None, "derivation", "all") else []
        self._guide: tuple[Array, Array, Array] = np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0, np.float32)
        self.steps = self.n_cuts = 0
        self.step_cost = 0.0  # in pointers of a program without cuts; it grows with k
        self._stage: _Stage | None = None
        self._begin(first_use, MOST_POINTERS_IF_HUGE if k == 1 else MOST_POINTERS, with_cuts=False)

    @property
    def converged(self) -> bool:
        """Whether further steps would add next to nothing. They then do nothing."""
        return self._stage is None

    def step(self, halted: Callable[[], bool] = lambda: False) -> None:
        self.steps += 1
        if self._stage is None:
            return
        self._stage.step(halted)
        if self._stage.stalled(STALL if self._later else LAST_STALL, float(self._best[1])):
            self._collect()
            self._stage = None
            if self._later:
                first_use = FirstUse(self._documents, self._options, self._later.pop(0), self._best[0].order)
                self._begin(first_use, MOST_POINTERS_WITH_CUTS, with_cuts=True)

    def certificate(self) -> tuple[FirstUseCertificate, Fraction]:
        """The best so far, and the bound that it proves."""
        self._collect()
        return self._best

    def promising(self) -> tuple[Array, Array, Array]:
        """The strings that the best relaxed point so far uses: a position in the documents, a length, and its t."""
        self._collect()
        return self._guide

    def _begin(self, first_use: FirstUse, most_pointers: int, with_cuts: bool) -> None:
        """Take the highest limit on copies that fits in memory, if any does."""
        copies = min(self._most_copies, most_pointers)
        while (size := first_use.n_pointers(limit := first_use.limit_within(copies))) > most_pointers:
            if copies < most_pointers // 10:
                return
            copies = min(copies * 7 // 8, copies * most_pointers // size)
        self._stage, self.step_cost = _Stage(first_use, limit, with_cuts), size * (COST_OF_CUTS if with_cuts else 1)

    def _collect(self) -> None:
        ascent = None if self._stage is None else self._stage.evaluated()
        if ascent is not None and ascent.best is not None and ascent.best[1] >= self._best[1]:
            self._best, used = ascent.best, ascent.t > USED
            self._guide = ascent.places[0][used], ascent.places[1][used], ascent.t[used]
            self.n_cuts = len(self._best[0].cut_rows)


class _Stage:
    """The steps on one program, which is built at the first of them."""

    def __init__(self, first_use: FirstUse, limit: int, with_cuts: bool) -> None:
        self._plan: tuple[FirstUse, int] | None = first_use, limit
        self._with_cuts, self._evaluated_at = with_cuts, 0
        self._looks: list[tuple[int, float]] = []

    def step(self, halted: Callable[[], bool]) -> None:
        if self._plan is not None:
            self._ascent = FirstUseAscent(*self._plan, self._with_cuts)
            self._cuts, self._plan = CutSchedule(self._ascent) if self._with_cuts else None, None
        self._ascent.step()
        if self._cuts is not None:
            self._cuts.consider(halted)

    def evaluated(self) -> FirstUseAscent | None:
        if self._plan is not None:
            return None
        if self._evaluated_at != self._ascent.steps:
            self._evaluated_at, self._value = self._ascent.steps, float(self._ascent.evaluate())
        return self._ascent

    def stalled(self, share: float, size: float) -> bool:
        steps, (last_look, best) = self._ascent.steps, self._looks[-1] if self._looks else (0, -np.inf)
        if steps < max(last_look + 20, last_look * 1.1):
            return False
        self.evaluated()
        self._looks.append((steps, best := max(best, self._value)))
        if steps < (LEAST_STEPS_WITH_CUTS if self._with_cuts else LEAST_STEPS):
            return False
        earlier = max(value for step, value in self._looks if step <= steps * 2 / 3)
        return best - earlier <= share * max(best, size) or steps >= MOST_STEPS


def _later_k(documents: CanonicalDocuments, first_use: FirstUse) -> list[int]:
    """Up to the longest repeat, where the program becomes the listed model."""
    longest = int(first_use.repeats.length.max(initial=first_use.k))
    return sorted({min(k, longest, largest_k(documents)) for k in LATER_K} - {1, 2})


def compile_kernels() -> None:
    """Call each kernel on a tiny corpus, which compiles those that are set to compile."""
    documents = canonical_documents(Sequences.from_lists([[0] * 12 + [1]]), merge=True)
    options = Options(tokens="char", max_n=0)
    FirstUseBound(documents, options)
    ascent = FirstUseAscent(FirstUse(documents, options, 12, scattered_order(documents)), 0, with_cuts=False)
    for _ in range(50):
        ascent.step()
    ascent.evaluate()
    assert ascent.best is not None
    first_use_value(documents, options, ascent.best[0])
