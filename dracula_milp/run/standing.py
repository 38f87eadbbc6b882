"""The best compression and the best bounds of a solve, and the status that follows from them."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from dracula_milp.core.certificate import Certificate
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.result import Status, relative_gap
from dracula_milp.run.clock import Clock
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.solvers.tolerance import Tolerance


class Certified(NamedTuple):
    certificate: Certificate
    bound: Fraction  # after ``CostScale.next_total``


class Standing:
    """Totals and bounds are exact. ``on_distrust`` is told once why the solver's bounds are discarded."""

    def __init__(self, first: Incumbent, tolerance: Tolerance, gap: float, on_distrust: Callable[[str], None]) -> None:
        self.best, self.tolerance, self._gap, self._on_distrust = first, tolerance, gap, on_distrust
        self.certificates: list[Certified] = []  # the best for each program, and the best of all first
        self.solver_bound: Fraction | None = None
        self.inherited_bound: Fraction | None = None  # a start's solver bound: it is reported, but ends no stage
        self.solver_trusted = self.claims_bound = True

    @property
    def certified_bound(self) -> Fraction | None:
        return self.certificates[0].bound if self.certificates else None

    @property
    def own_bound(self) -> Fraction | None:
        """The best that this run has proved."""
        return _highest(self.certified_bound, self.solver_bound)

    @property
    def exact_bound(self) -> Fraction | None:
        return _highest(self.own_bound, self.inherited_bound)

    @property
    def bound(self) -> float | None:
        """The best lower bound. It equals the best cost exactly when that is proved optimal."""
        return self.written(self.exact_bound, self.best.cost)

    @property
    def gap(self) -> float:
        """By this run's own bound; 1 with none."""
        gap = relative_gap(self.best.cost, self.written(self.own_bound, self.best.cost))
        return 1.0 if gap is None else gap

    @property
    def proved(self) -> bool:
        return self.exact_bound == self.best.total

    @property
    def settled(self) -> bool:
        return self.settled_by(self.own_bound)

    def settled_by(self, bound: Fraction | None) -> bool:
        """Whether this bound makes the gap as small as the user asked, or as small as it can get."""
        written = self.written(bound, self.best.cost)
        return written is not None and self.tolerance.settles(written, self.best.cost, self._gap)

    def written(self, bound: Fraction | None, cost: float) -> float | None:
        """A bound as a float, beside the float for the best cost."""
        return None if bound is None else self.tolerance.costs.written_under(bound, self.best.total, cost)

    def status(self, clock: Clock, final: bool) -> Status:
        if clock.stop.is_set() or not (final or self.proved):
            return Status.INTERRUPTED
        if self.proved:
            return Status.OPTIMAL
        return Status.TIME_LIMIT if clock.ran_out and not self.settled else Status.FEASIBLE

    def offer(self, incumbent: Incumbent | None) -> None:
        if incumbent is not None and incumbent.total < self.best.total:
            self.best = incumbent
            self._check_bounds()

    def certify(self, certificate: Certificate, bound: Fraction) -> None:
        if self.claims_bound:
            ranked = sorted([Certified(certificate, bound), *self.certificates], key=lambda held: -held.bound)
            programs = [held.certificate.program for held in ranked]
            self.certificates = [held for k, held in enumerate(ranked) if programs.index(programs[k]) == k]
            self._check_bounds()

    def take_solver_bound(self, bound: float) -> None:
        """Take a bound as the solver gave it: its allowance comes off here."""
        if self.solver_trusted and self.claims_bound:
            self.solver_bound = _highest(self.solver_bound, self.tolerance.total_proved_by(bound))
            self._check_bounds()

    def inherit_bound(self, bound: Fraction) -> None:
        if self.claims_bound:
            self.inherited_bound = bound
            self._check_bounds()

    def distrust_solver(self, reason: str) -> None:
        if self.solver_trusted:
            self._on_distrust(reason)
        self.solver_trusted, self.solver_bound = False, None

    def claim_no_bound(self) -> None:
        """For a model whose cuts may have removed the problem's optimum."""
        self.claims_bound, self.certificates = False, []
        self.solver_bound = self.inherited_bound = None

    def _check_bounds(self) -> None:
        total = self.best.total
        if self.certified_bound is not None and self.certified_bound > total:
            raise VerificationError(
                f"a certificate proves {float(self.certified_bound):.15g}, above the verified cost "
                f"{float(total):.15g}: this is an error in dracula-milp"
            )
        if self.solver_bound is not None and self.solver_bound > total:
            self.distrust_solver(f"claimed a bound of {float(self.solver_bound):.12g}, above a verified cost")
        if self.inherited_bound is not None and self.inherited_bound > total:
            self.inherited_bound = None


def _highest(*bounds: Fraction | None) -> Fraction | None:
    return max((bound for bound in bounds if bound is not None), default=None)
