"""The binary program to a proof: reductions, trouble spots, then cuts and branching on each part."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dracula_milp.bounds.solver_rounds import cut_rounds
from dracula_milp.bounds.trouble_spots import TroubleSpots
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.costs import Costs
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.derivation import DerivationCuts
from dracula_milp.cuts.suffix import SuffixCuts
from dracula_milp.methods.delegation import delegate
from dracula_milp.methods.findings import (
    Distrust,
    FoundDictionary,
    Phase,
    RelaxationValue,
    SolverBound,
    Stopped,
    WorkDone,
    warning_through,
)
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.relaxation import announced_suffix_cuts, wants_derivation
from dracula_milp.methods.standing import Standing
from dracula_milp.problem.fixing import Fixing, Part
from dracula_milp.problem.listed_cover import Selection, covering_point
from dracula_milp.problem.parts import Split, in_stretches, split, unsplit
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.reduction import decide
from dracula_milp.solvers.interface import Answer, Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings

STALL = 0.02  # rounds of cuts end once one adds less than this share of what all have gained
BATCH = 1000  # pointers


@dataclass(frozen=True, eq=False)
class Brief:
    """What the solver's process is told."""

    problem: Listing
    settings: SolverSettings
    standard_costs: Costs | None
    best: Selection
    certificate: Certificate | None  # of the listed model: a first-use one has other rows
    suffix: SuffixCuts
    derivation: bool
    no_start: bool


def prove(run: ListedRun, patience: float = math.inf) -> None:
    problem, suffix, certificate = run.problem, announced_suffix_cuts(run), run.listed_certificate
    run.tick("relaxation")
    brief = Brief(
        problem.listing,
        run.solver_settings(),
        problem.standard_costs,
        run.standing.best,
        None if certificate is None else replace(certificate, costs=None),
        suffix,
        wants_derivation(run),
        run.options.no_start,
    )
    as_published = not suffix.safe or (brief.no_start and not brief.derivation)
    delegate(run, partial(_as_it_stands if as_published else _by_parts, brief), True, patience)


def _as_it_stands(brief: Brief, send: Send) -> None:
    """The paper's model: every variable binary, no start and no reduction."""
    everything = unsplit(brief.problem.program)
    session = Session(everything.parts[0].program, brief.settings, warning_through(send))
    session.add_cuts(brief.suffix.rows_in(everything.parts[0]))
    send(WorkDone(session.n_added))
    if not brief.suffix.safe:  # with no bound to give, the relaxation's value is what there is to compare
        send(RelaxationValue(session.relax().objective))
    _Proof(brief, send, everything).branch(0, session, None, binary_pointers=True)


def _by_parts(brief: Brief, send: Send) -> None:
    if brief.no_start:
        parts = unsplit(brief.problem.program)
    else:
        fixing = decide(brief.problem, brief.standard_costs)
        standing = _after_trouble_spots(brief, send, fixing)
        if standing.settled:
            return
        brief, program = replace(brief, best=standing.best), in_stretches(brief.problem.program, fixing)
        parts = split(program, fixing, np.arange(len(program.module_entry)), BATCH)
    proof = _Proof(brief, send, parts)
    # Every part gets its bound before any branches, in case time runs out.
    sessions = [proof.tighten(k) for k in range(len(parts.parts))]
    for k, session in enumerate(sessions):
        if session is not None:
            proof.branch(k, session, None if brief.no_start else proof.best[k], binary_pointers=False)
    proof.publish(improved=True)


def _after_trouble_spots(brief: Brief, send: Send, fixing: Fixing) -> Standing[Selection]:
    """The standing returned only says where to go on from: the run keeps its own."""
    settings = brief.settings
    standing = Standing(brief.best, settings.tolerance, settings.gap, lambda reason: send(Distrust(reason)))
    if brief.certificate is None or settings.tolerance.step is None:
        return standing
    spots = TroubleSpots(brief.problem, settings, fixing, brief.certificate, brief.best)
    for bound in spots.bounds():
        if spots.best is not standing.best:
            send(FoundDictionary(spots.best.t))
        send(SolverBound(bound))
        send(WorkDone(nodes=spots.nodes))
        standing.offer(spots.best)
        standing.take_solver_bound(bound)
        if standing.settled:
            break
    return standing


class _Proof:
    """The best point and bound of each part, whose sums the run is told."""

    def __init__(self, brief: Brief, send: Send, parts: Split) -> None:
        self.brief, self.send, self.split, self.tolerance = brief, send, parts, brief.settings.tolerance
        self.point = parts.fixing.lowest_point()
        self.best = [self._covered(part, brief.best.t[part.program.candidates]) for part in parts.parts]
        self.upper = [float(part.program.objective @ x) for part, x in zip(parts.parts, self.best, strict=True)]
        self.lower: list[float | None] = [None] * len(parts.parts)
        self.n_cuts = self.nodes = 0

    def tighten(self, k: int) -> Session | None:
        """Run the rounds of cuts. Returns the session if the part still needs branching."""
        brief, part = self.brief, self.split.parts[k]
        session = Session(part.program, brief.settings, warning_through(self.send))
        rows = brief.suffix.rows_in(part)
        session.add_cuts(rows.take(rows.matrix @ self.best[k] <= rows.upper))  # so that the start stays feasible
        if brief.certificate is not None and brief.derivation:
            cuts = DerivationCuts.in_certificate(brief.problem, brief.certificate)
            session.add_cuts(cuts.rows_in(part))
        for answer in cut_rounds(brief.problem, session, part, self.point, STALL if brief.derivation else None):
            if answer.ending is not Ending.FINISHED:
                self.send(Stopped(answer.limit))
                return None
            self._take(k, Answer(answer.ending, answer.point, bound=answer.objective))
            if self._closed(k):
                break
        self.n_cuts += session.n_added
        self.send(WorkDone(self.n_cuts, self.nodes))
        return None if self._closed(k) else session

    def branch(self, k: int, session: Session, start: Array | None, binary_pointers: bool) -> None:
        self.send(Phase("branching"))
        answer = session.branch(start, binary_pointers, lambda answer: self._take(k, answer))
        self._take(k, answer)
        if answer.ending is Ending.LIMIT:
            self.send(Stopped(answer.limit))

    def publish(self, improved: bool) -> None:
        if improved:
            t = self.split.fixing.sure.copy()
            for part, x in zip(self.split.parts, self.best, strict=True):
                t[part.program.candidates] = x[: part.program.n_entries] > 0
            self.send(FoundDictionary(t))
        bounds = [bound for bound in self.lower if bound is not None]
        if len(bounds) == len(self.lower):
            self.send(SolverBound(self.split.constant + sum(bounds)))

    def _take(self, k: int, answer: Answer) -> None:
        part, tolerance, improved = self.split.parts[k], self.tolerance, False
        if answer.point is not None:
            x = self._covered(part, answer.point[: part.program.n_entries] > 0.5)
            if improved := (cost := float(part.program.objective @ x)) < self.upper[k]:
                self.best[k], self.upper[k] = x, cost
        if answer.bound is not None:
            # Each part's cost is a sum of costs too, so each bound rounds up by itself.
            bound, known = tolerance.proved_by(answer.bound), self.lower[k]
            self.lower[k] = bound if known is None else max(known, bound)
            if self.brief.suffix.safe and tolerance.exceeds(bound, self.upper[k]):
                self.send(Distrust("claimed a bound above a verified cost"))
        if answer.nodes is not None:
            self.send(WorkDone(nodes=self.nodes + answer.nodes))
            self.nodes += answer.nodes * (answer.ending is Ending.FINISHED)
        self.publish(improved)

    def _closed(self, k: int) -> bool:
        lower, upper = self.lower[k], self.upper[k]
        return lower is not None and (
            self.tolerance.costs.same(lower, upper) or self.tolerance.cannot_narrow(lower, upper)
        )

    def _covered(self, part: Part, t: Array) -> Array:
        singles = self.brief.problem.candidates.length[part.program.candidates] == 1
        return covering_point(part.program, t, t | singles)
