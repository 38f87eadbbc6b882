"""How far a floating-point solver can be believed on one problem."""

from fractions import Fraction

from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.result import relative_gap

WIDEST_RANGE = 1e6  # of the costs that a solver sees; smaller ones drown in its tolerances
ABSOLUTE, RELATIVE = 1e-5, 1e-9
FINEST_STEP = 1e-3  # in the solver's scale: a finer step between costs is not resolved
SUM_ERROR = 1e-14  # relative: how far two floating-point sums of the same costs can differ
MOST_ZOOM = 1e3  # by which the costs are enlarged so that it is


class Tolerance:
    def __init__(self, costs: CostScale, n_variables: int) -> None:
        self.costs = costs
        self.well_scaled = costs.largest <= costs.smallest * WIDEST_RANGE
        self.scale = max(costs.smallest, costs.largest / WIDEST_RANGE)  # the solver's 1
        self.step: float | None = None  # between one total cost and the next, if a solver can tell them apart
        if self.well_scaled and costs.unit is not None:
            zoomed = min(costs.smallest, float(costs.unit) / FINEST_STEP)
            if zoomed > 0 and zoomed >= max(costs.smallest / MOST_ZOOM, costs.largest / WIDEST_RANGE):
                self.scale, self.step = zoomed, float(costs.unit)
        # Where costs drown, the solver may be wrong by its dual tolerance on every variable.
        self._absolute = ABSOLUTE if self.well_scaled else ABSOLUTE + 1e-7 * n_variables

    @property
    def absolute_gap(self) -> float:
        """The gap at which a solver may stop, in its own scale. The rest of a step must hold the slack."""
        steps = 0.0 if self.step is None else self.step / self.scale
        return 0.98 * steps if steps >= 10 * FINEST_STEP else 0.0

    def slack(self, value: float) -> float:
        return self._absolute * self.scale + RELATIVE * abs(value)

    def total_proved_by(self, solver_bound: float) -> Fraction:
        return self.costs.next_total(Fraction(solver_bound) - Fraction(self.slack(solver_bound)))

    def proved_by(self, solver_bound: float) -> float:
        return self.costs.written(self.total_proved_by(solver_bound))

    def exceeds(self, bound: float, cost: float) -> bool:
        return bound > cost + self.slack(cost)

    def highest_met_by(self, bound: float) -> float:
        """The highest floating-point sum of costs that may be a rounded-up bound's own total.

        This and ``settles`` only say when work may stop. What is proved is decided in fractions.
        """
        return bound + max(float(self.costs.unit or 0) / 2, min(SUM_ERROR * abs(bound), self.costs.smallest / 2))

    def settles(self, bound: float, cost: float, gap: float = 0.0) -> bool:
        """Whether a rounded-up bound leaves no more than the gap asked for, or one that no solver can narrow."""
        left = relative_gap(cost, bound)
        if cost <= self.highest_met_by(bound) or (left is not None and left <= gap):
            return True
        has_units = self.step is not None or bool(self.costs.families)
        return self.well_scaled and not has_units and cost - bound <= 2 * self.slack(cost)
