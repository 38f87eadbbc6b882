"""The best compression and the best bounds of a solve, and the status that follows from them."""

import math
from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

from dracula_milp.core.errors import VerificationError
from dracula_milp.core.result import Status, relative_gap
from dracula_milp.methods.clock import Clock
from dracula_milp.solvers.tolerance import Tolerance


class Incumbent(Protocol):
    """A compression in any form, costed by the package itself."""

    @property
    def cost(self) -> float: ...


Best = TypeVar("Best", bound=Incumbent)


class Standing(Generic[Best]):
    """``on_distrust`` is told once why the solver's bounds are discarded."""

    def __init__(self, first: Best, tolerance: Tolerance, gap: float, on_distrust: Callable[[str], None]) -> None:
        self.best, self.tolerance, self._gap, self._on_distrust = first, tolerance, gap, on_distrust
        self.certificate: Any = None
        self.certified_bound = self.solver_bound = -math.inf
        self.solver_trusted = self.claims_bound = True

    @property
    def bound(self) -> float | None:
        """The best lower bound. It equals the best cost exactly when that is proved optimal."""
        return self._reported(max(self.certified_bound, self.solver_bound))

    @property
    def proved(self) -> bool:
        return self.bound == self.best.cost

    @property
    def settled(self) -> bool:
        return self.settled_by(max(self.certified_bound, self.solver_bound))

    def settled_by(self, bound: float) -> bool:
        """Whether this bound makes the gap as small as the user asked, or as small as it can get."""
        if (reported := self._reported(bound)) is None:
            return False
        gap = relative_gap(self.best.cost, reported)
        return (gap is not None and gap <= self._gap) or self.tolerance.cannot_narrow(reported, self.best.cost)

    def status(self, clock: Clock, final: bool) -> Status:
        if clock.stop.is_set() or not (final or self.proved):
            return Status.INTERRUPTED
        if self.proved:
            return Status.OPTIMAL
        return Status.TIME_LIMIT if clock.ran_out and not self.settled else Status.FEASIBLE

    def offer(self, incumbent: Best | None) -> None:
        if incumbent is not None and incumbent.cost < self.best.cost:
            self.best = incumbent
            self._check_bounds()

    def certify(self, certificate: Any, bound: float) -> None:
        """Take a certificate of any kind, with its value after ``CostScale.rounded_up``."""
        if self.claims_bound and bound >= self.certified_bound:
            self.certificate, self.certified_bound = certificate, bound
            self._check_bounds()

    def take_solver_bound(self, bound: float) -> None:
        """Take a bound as the solver gave it: its allowance comes off here."""
        if self.solver_trusted and self.claims_bound:
            self.solver_bound = max(self.solver_bound, self.tolerance.proved_by(bound))
            self._check_bounds()

    def distrust_solver(self, reason: str) -> None:
        if self.solver_trusted:
            self._on_distrust(reason)
        self.solver_trusted, self.solver_bound = False, -math.inf

    def claim_no_bound(self) -> None:
        """For a model whose cuts may have removed the problem's optimum."""
        self.claims_bound, self.certificate = False, None
        self.certified_bound = self.solver_bound = -math.inf

    def _reported(self, bound: float) -> float | None:
        return None if bound == -math.inf else self.tolerance.costs.as_written(bound, self.best.cost)

    def _check_bounds(self) -> None:
        costs, cost = self.tolerance.costs, self.best.cost
        if costs.above(self.certified_bound, cost):
            raise VerificationError(
                f"a certificate proves {self.certified_bound:.15g}, above the verified cost {cost:.15g}: "
                "this is an error in dracula-milp"
            )
        if costs.above(self.solver_bound, cost):
            self.distrust_solver(f"claimed a bound of {self.solver_bound:.12g}, above a verified cost")
