"""The state of one solve: the best compression, the best bounds, the clock, and who is watching."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.errors import VerificationError, warn
from dracula_milp.core.result import Progress, Result, Status, relative_gap
from dracula_milp.core.sequences import Array
from dracula_milp.methods.tolerance import Tolerance
from dracula_milp.methods.verify import check_rebuilds
from dracula_milp.problem.cover import Selection, fallback, round_up, select
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import to_compression, to_fractional

PROGRESS_SECONDS = 1.0
CHECKPOINT_SECONDS = 3.0  # at least; and saving may take a twentieth of the time at most
MOST_HISTORY = 1000


class Run:
    def __init__(
        self,
        problem: Problem,
        started: float,
        stop: threading.Event,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Result], None] | None = None,
    ) -> None:
        self.problem, self.options, self.stop = problem, problem.options, stop
        self.started, self.deadline = started, started + (problem.options.time_limit or math.inf)
        self.tolerance = Tolerance(problem)
        self.best = fallback(problem)
        self.phase = "start"
        self.certificate: Certificate | None = None
        self.certified_bound = self.solver_bound = -math.inf
        self.solver_trusted = self.claims_bound = True
        self.lp_objective: float | None = None
        self.fractional: tuple[Array, Array] | None = None  # t and w
        self.n_cuts = 0
        self.nodes: int | None = None
        self.hit_time_limit = False
        self._warnings: list[str] = []
        self._history: list[Progress] = []
        self._progress, self._checkpoint = progress, checkpoint
        self._next_progress, self._next_checkpoint = 0.0, started + CHECKPOINT_SECONDS
        self._saved: tuple[float, float | None] | None = None

    @property
    def bound(self) -> float | None:
        """The best lower bound. It equals the best cost exactly when that is proved optimal."""
        return self._reported(max(self.certified_bound, self.solver_bound))

    def _reported(self, bound: float) -> float | None:
        if bound == -math.inf or not self.claims_bound:
            return None
        return self.best.cost if self.tolerance.meets(bound, self.best.cost) else bound

    @property
    def settled(self) -> bool:
        return self.settled_by(max(self.certified_bound, self.solver_bound))

    def settled_by(self, bound: float) -> bool:
        """Whether this bound makes the gap as small as the user asked."""
        gap = relative_gap(self.best.cost, self._reported(bound))
        return gap is not None and gap <= self.options.gap

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def offer(self, selection: Selection | None) -> None:
        if selection is not None and selection.cost < self.best.cost:
            self.best = selection
            self._check_solver_bound()

    def offer_dictionary(self, t: Array) -> None:
        self.offer(select(self.problem, t))

    def take_relaxed_point(self, point: Array) -> None:
        t, w = np.split(point, [self.problem.program.n_entries])
        self.fractional = t, w
        self.offer(round_up(self.problem, t))

    def finish_relaxation(self, objective: float | None) -> None:
        self.lp_objective = objective if self.solver_trusted else None

    def count_work(self, n_cuts: int | None, nodes: int | None) -> None:
        self.n_cuts, self.nodes = self.n_cuts if n_cuts is None else n_cuts, self.nodes if nodes is None else nodes

    def reach_time_limit(self) -> None:
        self.hit_time_limit = self.options.time_limit is not None

    def claim_no_bound(self) -> None:
        """For a model whose cuts may have removed the problem's optimum."""
        self.claims_bound, self.certificate, self.certified_bound = False, None, -math.inf

    def certify(self, certificate: Certificate, bound: float) -> None:
        if bound >= self.certified_bound:
            self.certificate, self.certified_bound = certificate, bound

    def try_certificate(self, certificate: Certificate) -> None:
        """Take what a certificate from another run proves here, if it fits this problem at all."""
        certificate = replace(certificate, costs=self.problem.table)
        with suppress(VerificationError):
            self.certify(certificate, checked_bound(self.problem, certificate))

    def take_solver_bound(self, bound: float) -> None:
        if self.solver_trusted and self.claims_bound:
            self.solver_bound = max(self.solver_bound, self.tolerance.proved_by(bound))
            self._check_solver_bound()

    def distrust_solver(self, reason: str) -> None:
        if self.solver_trusted:
            self.warn(f"the solver {self.options.solver} {reason}, so its bound is discarded")
        self.solver_trusted, self.solver_bound, self.lp_objective = False, -math.inf, None

    def _check_solver_bound(self) -> None:
        if self.tolerance.exceeds(self.solver_bound, self.best.cost):
            self.distrust_solver(f"claimed a bound of {self.solver_bound:.12g}, above a verified cost")

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.append(message)
            warn(message)

    def tick(self, phase: str | None = None) -> None:
        """Record and report what has moved, and save it if that is due."""
        self.phase, now = phase or self.phase, time.monotonic()
        state = Progress(now - self.started, self.best.cost, self.bound, self.phase)
        moved = not self._history or self._history[-1][1:] != state[1:]
        if moved:
            self._history.append(state)
            if len(self._history) > MOST_HISTORY:
                self._history = self._history[::2]
        if self._progress and (moved or now > self._next_progress):
            self._next_progress = now + PROGRESS_SECONDS
            self._progress(state)
        if self._checkpoint and now > self._next_checkpoint and self._saved != state[1:3] and self.seconds_left > 0:
            self._saved = state.objective, state.bound
            self._checkpoint(self.result(final=False))
            self._next_checkpoint = time.monotonic() + max(CHECKPOINT_SECONDS, 20 * (time.monotonic() - now))

    def result(self, final: bool = True) -> Result:
        """The best so far, with its pointers and its certificate checked afresh."""
        problem, compression = self.problem, to_compression(self.problem, self.best.t, self.best.w)
        check_rebuilds(compression)
        certified = None if self.certificate is None else checked_bound(problem, self.certificate)
        proved = self.bound == self.best.cost
        if self.stop.is_set() or not (final or proved):
            status = Status.INTERRUPTED
        elif proved:
            status = Status.OPTIMAL
        else:
            status = Status.TIME_LIMIT if self.hit_time_limit and not self.settled else Status.FEASIBLE
        return Result(
            status=status,
            compression=compression,
            bound=compression.cost if proved else self.bound,
            options=self.options,
            n_candidates=len(problem.candidates),
            lp_objective=self.lp_objective,
            certificate=self.certificate,
            certified_bound=None if certified is None else min(certified, compression.cost),
            fractional=to_fractional(problem, *self.fractional) if final and self.fractional else None,
            n_cuts=self.n_cuts,
            nodes=self.nodes,
            history=tuple(self._history),
            warnings=tuple(self._warnings),
            standard_costs=problem.table is None,
            seconds=time.monotonic() - self.started,
        )
