"""Close a small gap by solving exactly only where the best compression and the certificate disagree.

The modules outside these spots are priced by the certificate's multipliers, as in its bound, while those inside
keep their constraints and their binary t. That is a Lagrangian relaxation, so its optimum is a lower bound whatever
the spots are. They fall into small independent parts, and grow wherever a part's solution leans on its border.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dracula_milp.core.certificate import Certificate
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.derivation import DerivationCuts
from dracula_milp.problem.cover import Selection, covering_point, select
from dracula_milp.problem.parts import Part, Split, in_stretches, split
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.reduction import Decided
from dracula_milp.solvers.interface import Ending
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings

NOTICEABLE = 0.02  # of the step between costs: smaller disagreements are the multipliers' own noise
LARGEST_SHARE = 0.4  # of the usable pointers; past it, the spots are no easier than the whole
MOST_ROUNDS = 40
MOST_SECONDS = 3.0  # for one part; a harder one is better left to branching on whole costs
BATCH = 300  # pointers


class TroubleSpots:
    def __init__(
        self, problem: Listing, settings: SolverSettings, decided: Decided, certificate: Certificate, best: Selection
    ) -> None:
        assert settings.tolerance.step is not None
        self.problem, self.settings, self.decided, self.step = problem, settings, decided, settings.tolerance.step
        self.best = best
        self.program = in_stretches(problem.program, decided)
        self.y, self.mu = (np.ldexp(a, certificate.exponent) for a in (certificate.rows, certificate.cut_multipliers))
        self.cuts = DerivationCuts.in_certificate(problem, certificate)
        self.cut_rows = self.cuts.rows(problem.program)
        self.row_module = self.program.row_modules()
        self.module = self.row_module[self.program.row]
        self.owner = np.where(self.program.source < 0, self.program.row_entry[self.program.row], self.program.source)
        self.nodes = 0
        self._solved: dict[bytes, tuple[float, Array]] = {}

    def bounds(self) -> Iterator[float]:
        """A solver's bound for each round, until the spots grow too large. ``best`` improves on the way."""
        usable = self.decided.usable
        inside = self._disagreements()
        for _ in range(MOST_ROUNDS):
            if np.count_nonzero(inside[self.module] & usable) > LARGEST_SHARE * np.count_nonzero(usable):
                return
            spots, constant, kept = self._relaxation(inside)
            bound, changes = constant + spots.constant, []
            for part in spots.parts:
                solved = self._solve(part, kept)
                if solved is None:
                    return
                bound += solved[0]
                changes.append(solved[1])
            self._try_changes(changes)
            yield bound
            grown = inside | self._around(np.concatenate([np.zeros(0, np.int64), *changes]))
            if np.array_equal(grown, inside):
                grown |= self._around(np.flatnonzero(~spots.decided.sure & ~spots.decided.out))
            if np.array_equal(grown, inside):
                return
            inside = grown

    def _prices(self, inside: Array, mu: Array) -> tuple[Array, Array, Array]:
        """With the rows outside and these cuts priced: each t's cost, each w's, and each w's gain over its cost."""
        program, n = self.program, self.program.n_entries
        y = np.where(inside[self.row_module], 0.0, self.y)
        prefix = np.concatenate([[0.0], np.cumsum(y)])
        costs = program.objective - self.cut_rows.matrix.T @ mu
        gain = np.where(
            self.decided.usable, prefix[program.row + program.length] - prefix[program.row] - costs[n:], 0.0
        )
        collected = np.bincount(self.owner, np.maximum(gain, 0.0) * ~inside[self.module], n)
        return costs[:n] + np.bincount(program.row_entry + 1, y, n + 1)[1:] - collected, costs[n:], gain

    def _disagreements(self) -> Array:
        """The modules at which the best compression pays more than the certificate accounts for."""
        program, best, least = self.program, self.best, NOTICEABLE * self.step
        inside = np.zeros(len(program.module_entry), bool)
        entry_cost, _, gain = self._prices(inside, self.mu)
        point = best.point
        inside[self.row_module[self.y * program.excess(point) > least]] = True
        inside[self.module[np.where(best.w, -gain, gain * best.t[self.owner]) > least]] = True
        inside[
            self.row_module[self.cuts.row[self.mu * (self.cut_rows.matrix @ point - self.cut_rows.lower) > least]]
        ] = True
        free = ~self.decided.sure & ~self.decided.out
        return inside | self._around(np.flatnonzero(free & (np.where(best.t, entry_cost, -entry_cost) > least)))

    def _around(self, candidates: Array) -> Array:
        """The modules of these candidates, and those that can use them."""
        marked = np.zeros(self.program.n_entries + 1, bool)
        marked[candidates] = True
        modules = marked[self.program.module_entry]
        modules[self.module[marked[self.program.source] & self.decided.usable]] = True
        return modules

    def _relaxation(self, inside: Array) -> tuple[Split, float, DerivationCuts]:
        """The parts, the worth of the priced rows, and the cuts that stay constraints."""
        program, (sure, out, usable), n = self.program, self.decided, self.program.n_entries
        columns = self.cuts.columns
        strays = np.concatenate([np.zeros(n, bool), usable & ~inside[self.module]])[columns.values]
        priced = (columns.where(strays).lengths > 0) | ~inside[self.row_module[self.cuts.row]]
        mu = self.mu * priced
        entry_cost, cost, _ = self._prices(inside, mu)
        constant = self.y[~inside[self.row_module] & (program.row_entry < 0)].sum() + mu @ self.cut_rows.lower

        has_module = np.bincount(program.module_entry[inside] + 1, minlength=n + 1)[1:] > 0
        is_used = np.bincount(program.source[usable & inside[self.module]] + 1, minlength=n + 1)[1:] > 0
        # With its own module outside, a t that costs nothing can only help, and one with no use here only cost.
        now_sure = sure | (~out & ~has_module & (entry_cost <= 0))
        now_out = out | (~now_sure & ~has_module & ~is_used)
        relaxed = replace(program, entry_cost=entry_cost, cost=cost)
        spots = split(relaxed, Decided(now_sure, now_out, usable), np.flatnonzero(inside), BATCH)
        return spots, float(constant), self.cuts.take(np.flatnonzero(~priced))

    def _solve(self, part: Part, cuts: DerivationCuts) -> tuple[float, Array] | None:
        """A bound on the part, and the candidates on which its optimum beats the best compression."""
        program = part.program
        start = covering_point(program, self.best.t[program.candidates])
        in_steps = (program.objective / self.step).round(9)
        key = b"".join(a.tobytes() for a in (program.pointers, in_steps, start))
        if key not in self._solved:
            session = Session(program, self.settings)
            session.add_cuts(cuts.within(part, self.decided).rows(program))
            answer = session.branch(start, False, lambda _: None, exactly_within=MOST_SECONDS)
            if answer.ending is not Ending.FINISHED or answer.bound is None or answer.point is None:
                return None
            self.nodes += answer.nodes or 0
            better = program.objective @ (start - answer.point) > NOTICEABLE * self.step / 10
            differs = better & ((answer.point[: program.n_entries] > 0.5) != self.best.t[program.candidates])
            self._solved[key] = answer.bound - self.settings.tolerance.slack(answer.bound), program.candidates[differs]
        return self._solved[key]

    def _try_changes(self, changes: list[Array]) -> None:
        """A part's optimum may be a better dictionary for the whole problem too."""
        for changed in filter(len, changes):
            t = self.best.t.copy()
            t[changed] = ~t[changed]
            selection = select(self.problem, t | self.decided.sure)
            if selection is not None and selection.cost < self.best.cost:
                self.best = selection
