"""One solve: its clock, its standing and its reporter, and the result that they make."""

from abc import ABC, abstractmethod
from typing import Any, Generic

from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.options import Options
from dracula_milp.core.result import Result
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.standing import Best, Standing
from dracula_milp.methods.verify import check_not_above, check_rebuilds
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance


class Run(ABC, Generic[Best]):
    """A subclass says what its kind of incumbent and certificate stand for."""

    def __init__(self, options: Options, first: Best, tolerance: Tolerance, clock: Clock, reporter: Reporter) -> None:
        self.options, self.clock, self.reporter = options, clock, reporter
        self.standing = Standing(first, tolerance, options.gap, self._warn_of_solver)
        self.lp_objective: float | None = None
        self.n_cuts = 0
        self.nodes: int | None = None

    @property
    @abstractmethod
    def n_candidates(self) -> int: ...

    @abstractmethod
    def compression_of(self, incumbent: Best) -> Compression: ...

    @abstractmethod
    def checked_bound(self, certificate: Any) -> float:
        """What a certificate proves, worked out afresh."""

    def fractional_solution(self) -> FractionalSolution | None:
        return None

    def solver_settings(self) -> SolverSettings:
        return SolverSettings.of(self.options, self.standing.tolerance, self.clock.deadline)

    def tick(self, phase: str | None = None) -> None:
        self.reporter.phase = phase or self.reporter.phase
        self.reporter.record(self.standing.best.cost, self.standing.bound, lambda: self.result(final=False))

    def result(self, final: bool = True) -> Result:
        """The best so far, with its pointers and its certificate checked afresh."""
        standing, costs = self.standing, self.standing.tolerance.costs
        compression, certified = self.compression_of(standing.best), None
        check_rebuilds(compression)
        if standing.certificate is not None:
            certified = costs.as_written(self.checked_bound(standing.certificate), compression.cost)
            check_not_above(certified, compression.cost)
        return Result(
            status=standing.status(self.clock, final),
            compression=compression,
            bound=compression.cost if standing.proved else standing.bound,  # one total, to the last bit
            options=self.options,
            n_candidates=self.n_candidates,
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

    def _warn_of_solver(self, reason: str) -> None:
        self.reporter.warn(f"the solver {self.options.solver} {reason}, so its bound is discarded")
