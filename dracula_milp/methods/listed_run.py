"""A solve of a Problem, in which every candidate and pointer is listed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.run import Run
from dracula_milp.problem.cover import Selection, fallback, round_up, select
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import to_compression, to_fractional
from dracula_milp.solvers.tolerance import Tolerance


class ListedRun(Run[Selection]):
    def __init__(self, problem: Problem, clock: Clock, reporter: Reporter) -> None:
        tolerance = Tolerance(problem.scale, problem.program.n_variables)
        super().__init__(problem.options, fallback(problem), tolerance, clock, reporter)
        self.problem = problem
        self.fractional: tuple[Array, Array] | None = None  # t and w

    @property
    def n_candidates(self) -> int:
        return len(self.problem.candidates)

    def compression_of(self, incumbent: Selection) -> Compression:
        return to_compression(self.problem, incumbent.t, incumbent.w)

    def checked_bound(self, certificate: Certificate) -> float:
        return checked_bound(self.problem, certificate)

    def fractional_solution(self) -> FractionalSolution | None:
        return None if self.fractional is None else to_fractional(self.problem, *self.fractional)

    def offer_dictionary(self, t: Array) -> None:
        self.standing.offer(select(self.problem, t))

    def take_relaxed_point(self, point: Array) -> None:
        t, w = np.split(point, [self.problem.program.n_entries])
        self.fractional = t, w
        self.standing.offer(round_up(self.problem, t))

    def try_certificate(self, certificate: Certificate) -> None:
        """Take what a certificate from another run proves here, if it fits this problem at all."""
        certificate, bound = replace(certificate, costs=self.problem.table), None
        with suppress(VerificationError):
            bound = self.checked_bound(certificate)
        if bound is not None:
            self.standing.certify(certificate, bound)
