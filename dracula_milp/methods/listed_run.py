"""A solve of a Problem, in which every candidate and pointer is listed."""

from dataclasses import replace
from typing import Any

import numpy as np

from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.compression import Compression
from dracula_milp.core.result import Fractional
from dracula_milp.core.sequences import Array
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.fractional import when_asked
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.run import Run
from dracula_milp.problem.listed_cover import Selection, fallback, round_up, select
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import to_compression, to_fractional
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.suffix.index import Strings


class ListedRun(Run[Selection]):
    def __init__(self, problem: Problem, clock: Clock, reporter: Reporter) -> None:
        tolerance = Tolerance(problem.scale, problem.program.n_variables)
        super().__init__(problem.instance, fallback(problem), tolerance, clock, reporter)
        self.problem = problem
        self.fractional: tuple[Array, Array] | None = None  # t and w
        self.listed_certificate: Certificate | None = None  # it guides a solver even where another proves more
        self._listed_bound = -np.inf

    def cover(self, strings: Strings) -> Selection | None:
        problem = self.problem
        t = problem.candidates.among(strings)
        as_given = None if problem.table is None else select(problem, t)
        return as_given or select(problem, t | (problem.candidates.length == 1))

    def strings_of(self, incumbent: Selection) -> Strings:
        return self.problem.candidates.all.take(incumbent.t)

    def compression_of(self, incumbent: Selection) -> Compression:
        return to_compression(self.problem, incumbent.t, incumbent.w)

    def checked_bound(self, certificate: Any) -> float:
        if isinstance(certificate, Certificate):
            return checked_bound(self.problem, certificate)
        return super().checked_bound(certificate)

    def certify(self, certificate: Any, bound: float) -> None:
        super().certify(certificate, bound)
        if isinstance(certificate, Certificate) and self.standing.claims_bound and bound >= self._listed_bound:
            self.listed_certificate, self._listed_bound = certificate, bound

    def try_certificate(self, certificate: Any) -> None:
        is_listed = isinstance(certificate, Certificate)
        super().try_certificate(replace(certificate, costs=self.problem.table) if is_listed else certificate)

    def fractional_solution(self) -> Fractional:
        if self.fractional is not None:
            return to_fractional(self.problem, *self.fractional)
        return when_asked(self.instance, self.problem.table) if self.searched else None

    def offer_dictionary(self, t: Array) -> None:
        self.standing.offer(select(self.problem, t))

    def take_relaxed_point(self, point: Array) -> None:
        t, w = np.split(point, [self.problem.program.n_entries])
        self.fractional = t, w
        self.standing.offer(round_up(self.problem, t))
