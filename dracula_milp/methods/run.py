"""One solve: its clock, its standing and its reporter, and the result that they make."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any, Generic

from dracula_milp.bounds.first_use_certificate import first_use_value, trivial_certificate
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.result import Fractional, Result
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.standing import Best, Standing
from dracula_milp.methods.verify import check_not_above, check_rebuilds
from dracula_milp.problem.instance import Instance
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.suffix.index import Strings


class Run(ABC, Generic[Best]):
    """A subclass says what its kind of incumbent stands for."""

    def __init__(self, instance: Instance, first: Best, tolerance: Tolerance, clock: Clock, reporter: Reporter) -> None:
        self.instance, self.options, self.clock, self.reporter = instance, instance.options, clock, reporter
        self.standing = Standing(first, tolerance, self.options.gap, self._warn_of_solver)
        self.lp_objective: float | None = None
        self.n_cuts = 0
        self.nodes: int | None = None
        self.searched = False  # the search had the last word, so the result owes a fractional solution
        self._checked: tuple[Any, float] | None = None

    @abstractmethod
    def cover(self, strings: Strings) -> Best | None:
        """The best compression from these candidates and single tokens, if they make one."""

    @abstractmethod
    def strings_of(self, incumbent: Best) -> Strings: ...

    @abstractmethod
    def compression_of(self, incumbent: Best) -> Compression: ...

    @abstractmethod
    def fractional_solution(self) -> Fractional: ...

    @property
    def scale(self) -> CostScale:
        return self.standing.tolerance.costs

    def offer_strings(self, strings: Strings) -> None:
        """Strings that are no candidates are left out."""
        strings = strings.take(strings.origin >= 0)
        self.standing.offer(self.cover(strings.take(strings.length <= self.instance.index.limit[strings.origin])))

    def checked_bound(self, certificate: Any) -> float:
        """What a certificate proves, worked out afresh."""
        if not isinstance(certificate, FirstUseCertificate):
            raise VerificationError("the certificate is about the listed model")
        return self.scale.rounded_up(first_use_value(self.instance.documents, self.options, certificate))

    def certify(self, certificate: Any, bound: float) -> None:
        self.standing.certify(certificate, bound)

    def take_trivial_bound(self) -> None:
        """Unless a bound as good is known."""
        if self.options.costs.is_standard:
            bound = self.checked_bound(certificate := trivial_certificate(self.instance.documents))
            if bound > max(self.standing.certified_bound, self.standing.solver_bound):
                self.certify(certificate, bound)

    def try_certificate(self, certificate: Any) -> None:
        """Take what a certificate from another run proves here, if it fits this problem at all."""
        bound = None
        with suppress(VerificationError):
            bound = self._bound_from(certificate)
        if bound is not None:
            self.certify(certificate, bound)

    def solver_settings(self) -> SolverSettings:
        return SolverSettings.of(self.options, self.standing.tolerance, self.clock.deadline)

    def tick(self, phase: str | None = None) -> None:
        self.reporter.phase = phase or self.reporter.phase
        self.reporter.record(self.standing.best.cost, self.standing.bound, lambda: self.result(final=False))

    def result(self, final: bool = True) -> Result:
        """The best so far, with its pointers and its certificate checked afresh."""
        standing, certified = self.standing, None
        compression = self.compression_of(standing.best)
        check_rebuilds(compression)
        if standing.certificate is not None:
            # Checking builds the program a second time. With no cuts, a checkpoint's bound is already an exact sum.
            is_known = not final and not len(standing.certificate.cut_rows)
            bound = standing.certified_bound if is_known else self._bound_from(standing.certificate)
            assert bound is not None
            certified = self.scale.as_written(bound, compression.cost)
            check_not_above(certified, compression.cost)
        return Result(
            status=standing.status(self.clock, final),
            compression=compression,
            bound=compression.cost if standing.proved else standing.bound,  # one total, to the last bit
            options=self.options,
            n_candidates=self.instance.size.n_candidates,
            lp_objective=self.lp_objective if standing.solver_trusted else None,
            certificate=standing.certificate,
            certified_bound=certified,
            fractional=self.fractional_solution() if final else None,
            n_cuts=self.n_cuts,
            nodes=self.nodes,
            history=tuple(self.reporter.history),
            warnings=tuple(self.reporter.warnings),
            standard_costs=self.options.costs.is_standard,
            seconds=self.clock.elapsed,
        )

    def _bound_from(self, certificate: Any) -> float:
        if self._checked is None or self._checked[0] is not certificate:
            self._checked = certificate, self.checked_bound(certificate)
        return self._checked[1]

    def _warn_of_solver(self, reason: str) -> None:
        self.reporter.warn(f"the solver {self.options.solver} {reason}, so its bound is discarded")
