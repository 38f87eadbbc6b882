"""Close a small gap by solving exactly only where the best compression and the certificate disagree.

The modules outside these spots are priced by the certificate's multipliers, as in its bound, while those inside
keep their constraints and their binary t. That is a Lagrangian relaxation, so its optimum is a lower bound whatever
the spots are. They fall into small independent parts, and grow wherever a part's solution leans on its border.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dracula_milp.bounds.priced_cuts import PricedCuts
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array
from dracula_milp.problem.fixing import Fixing, Part
from dracula_milp.problem.listed_cover import Selection, covering_point
from dracula_milp.problem.parts import Split, in_stretches, split
from dracula_milp.problem.problem import Listing
from dracula_milp.search.neighbourhood import best_neighbour
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings

TROUBLE_SPOTS = ValidUnder("general_costs", "cap", "shallow", "forced", "forbidden", "free_tokens")
NOTICEABLE = 0.02  # of the step between costs: smaller disagreements are the multipliers' own noise
LARGEST_SHARE = 0.4  # of the usable pointers; past it, the spots are no easier than the whole
MOST_ROUNDS = 40
MOST_SECONDS = 3.0  # for one part; a harder one is better left to branching on whole costs
BATCH = 300  # pointers


class ReducedCosts(NamedTuple):
    """The costs once the rows outside the spots, and some of the cuts, are priced by their multipliers."""

    entry: Array
    pointer: Array
    gain: Array  # what each pointer's priced rows are worth above its cost


class Solved(NamedTuple):
    bound: float
    changes: Array  # the candidates on which the part's optimum beats the best compression


class TroubleSpots:
    def __init__(
        self,
        problem: Listing,
        settings: SolverSettings,
        fixing: Fixing,
        certificate: Certificate,
        cuts: PricedCuts,
        best: Selection,
    ) -> None:
        assert settings.tolerance.step is not None
        self.problem, self.settings, self.fixing, self.best = problem, settings, fixing, best
        self.step = settings.tolerance.step
        self.program = program = in_stretches(problem.program, fixing)
        self.y, self.mu = np.ldexp(certificate.rows, certificate.exponent), cuts.multipliers
        self.cuts, self.cut_rows = cuts, cuts.rows
        self.row_module = program.row_modules()
        self.pointer_module = self.row_module[program.row]
        self.owner = np.where(program.source < 0, program.row_entry[program.row], program.source)
        self.nodes = 0
        self._suspects = np.flatnonzero(np.where(best.t, fixing.out, fixing.sure))  # candidates worth changing
        self._solved: dict[bytes, Solved] = {}

    def bounds(self) -> Iterator[float]:
        """A solver's bound for each round, until the spots grow too large. ``best`` improves on the way."""
        usable, inside = self.fixing.usable, self._disagreements()
        for _ in range(MOST_ROUNDS):
            if np.count_nonzero(inside[self.pointer_module] & usable) > LARGEST_SHARE * np.count_nonzero(usable):
                return
            spots, cuts = self._relaxation(inside)
            bound, changes = spots.constant, [np.zeros(0, np.int64)]
            for part in spots.parts:
                if (solved := self._solve(part, cuts)) is None:
                    return
                bound += solved.bound
                changes.append(solved.changes)
            self._try_changes(np.concatenate(changes))
            yield bound
            grown = inside | self._around(np.concatenate(changes))
            if np.array_equal(grown, inside):
                grown |= self._around(np.flatnonzero(spots.fixing.free))
            if np.array_equal(grown, inside):
                return
            inside = grown

    def _prices(self, inside: Array, mu: Array) -> ReducedCosts:
        program, n = self.program, self.program.n_entries
        y = np.where(inside[self.row_module], 0.0, self.y)
        prefix = np.concatenate([[0.0], np.cumsum(y)])
        entry_cost, cost = np.split(program.objective - self.cut_rows.matrix.T @ mu, [n])
        gain = np.where(self.fixing.usable, prefix[program.row + program.length] - prefix[program.row] - cost, 0.0)
        collected = np.bincount(self.owner, np.maximum(gain, 0.0) * ~inside[self.pointer_module], n)
        return ReducedCosts(entry_cost + program.per_entry(program.row_entry, y) - collected, cost, gain)

    def _disagreements(self) -> Array:
        """The modules at which the best compression pays more than the certificate accounts for."""
        best, point, least = self.best, self.best.point, NOTICEABLE * self.step
        prices = self._prices(np.zeros(len(self.program.module_entry), bool), self.mu)
        row_covered_twice = self.y * self.program.excess(point) > least
        cut_met_twice = self.mu * (self.cut_rows.matrix @ point - self.cut_rows.lower) > least
        pointer_used_at_a_loss = best.w & (prices.gain < -least)
        pointer_passed_over = ~best.w & best.t[self.owner] & (prices.gain > least)
        entry_held_at_a_loss = best.t & (prices.entry > least)
        entry_passed_over = ~best.t & (prices.entry < -least)

        inside = self._around(np.flatnonzero(self.fixing.free & (entry_held_at_a_loss | entry_passed_over)))
        inside[self.row_module[row_covered_twice]] = True
        inside[self.row_module[self.cuts.home[cut_met_twice]]] = True
        inside[self.pointer_module[pointer_used_at_a_loss | pointer_passed_over]] = True
        return inside

    def _around(self, candidates: Array) -> Array:
        """The modules of these candidates, and those that can use them."""
        marked = np.zeros(self.program.n_entries, bool)
        marked[candidates] = True
        return self.program.around(marked, self.fixing.usable)

    def _relaxation(self, inside: Array) -> tuple[Split, PricedCuts]:
        """The parts, with the worth of all that is priced in their constant, and the cuts that stay constraints."""
        program, fixing, row_inside = self.program, self.fixing, inside[self.row_module]
        pointer_inside = inside[self.pointer_module]
        reaches_outside = self.cuts.mention(np.append(np.zeros_like(fixing.free), fixing.usable & ~pointer_inside))
        is_priced = reaches_outside | ~row_inside[self.cuts.home]
        prices = self._prices(inside, self.mu * is_priced)
        worth = self.y[~row_inside & (program.row_entry < 0)].sum() + (self.mu * is_priced) @ self.cut_rows.lower

        is_built_outside = fixing.free & (program.per_entry(program.module_entry[inside]) == 0)
        is_used_inside = program.per_entry(program.source[fixing.usable & pointer_inside]) > 0
        only_helps = is_built_outside & (prices.entry <= 0)
        only_costs = is_built_outside & ~only_helps & ~is_used_inside
        narrowed = Fixing.of(program, fixing.sure | only_helps, fixing.out | only_costs, fixing.usable)
        relaxed = replace(program, entry_cost=prices.entry, cost=prices.pointer)
        spots = split(relaxed, narrowed, np.flatnonzero(inside), BATCH)
        # A t that a kept cut mentions could do more than cost or help, so it is fixed only if that cut goes.
        no_w = np.zeros_like(fixing.usable)
        is_kept = (
            ~is_priced
            & ~self.cuts.mention(np.append(only_costs, no_w))
            & ~self.cuts.subtract(np.append(only_helps, no_w))
        )
        return replace(spots, constant=spots.constant + float(worth)), self.cuts.take(np.flatnonzero(is_kept))

    def _solve(self, part: Part, cuts: PricedCuts) -> Solved | None:
        program, held = part.program, self.best.t[part.program.candidates]
        start = covering_point(program, held)
        # Parts that recur differ by rounding alone, far less than the slack that comes off their bound.
        costs = (program.objective / self.settings.tolerance.scale).round(9)
        rows = cuts.rows_in(part)
        identity = part.columns, part.rows, costs, start, rows.matrix.indices, rows.matrix.indptr
        key = b"|".join(a.tobytes() for a in identity)
        if key not in self._solved:
            session = Session(program, self.settings)
            session.add_cuts(rows)
            answer = session.branch(start, False, lambda _: None, exactly_within=MOST_SECONDS)
            if answer.ending is not Ending.FINISHED or answer.bound is None or answer.point is None:
                return None
            self.nodes += answer.nodes or 0
            is_better = program.objective @ (start - answer.point) > NOTICEABLE * self.step / 10
            differs = is_better & ((answer.point[: program.n_entries] > 0.5) != held)
            bound = answer.bound - self.settings.tolerance.slack(answer.bound)
            self._solved[key] = Solved(bound, program.candidates[differs])
        return self._solved[key]

    def _try_changes(self, changes: Array) -> None:
        """A part's optimum mixes true gains with those that lean on its border, so the best subset is sought."""
        if len(changes):
            self._suspects = np.union1d(self._suspects, changes)
            self.best = best_neighbour(self.problem, self.settings, self.best, self._suspects, MOST_SECONDS)
