"""The binary program to a proof: reductions, then cuts and branching on each part."""

from dataclasses import dataclass

import numpy as np

from dracula_milp.bounds.solver_cuts import CertificateCuts
from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.costs import Costs
from dracula_milp.core.rules import Rules
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.separator import own_separator
from dracula_milp.cuts.suffix import SuffixCuts
from dracula_milp.jobs.findings import (
    Distrust,
    FoundDictionary,
    Phase,
    RelaxationValue,
    SolverBound,
    Stopped,
    WorkDone,
    warning_through,
)
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.listed_cover import Selection, covering_point
from dracula_milp.problem.parts import Split, in_stretches, split, unsplit
from dracula_milp.problem.problem import Listing
from dracula_milp.problem.reduction import decide
from dracula_milp.run.tuning import Tuning
from dracula_milp.solvers.interface import Answer, Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings


@dataclass(frozen=True, eq=False)
class ExactJob:
    """What the solver's process is told."""

    problem: Listing
    settings: SolverSettings
    tuning: Tuning
    rules: Rules
    standard_costs: Costs | None
    best: Selection
    certificate: Certificate | None  # of the listed model: any other has other rows
    suffix: SuffixCuts
    families: frozenset[str]  # of cuts
    no_start: bool


def solve_as_published(job: ExactJob, send: Send) -> None:
    """The paper's model: every variable binary, no start and no reduction."""
    everything = unsplit(job.problem.program)
    session = Session(everything.parts[0].program, job.settings, warning_through(send))
    session.add_cuts(job.suffix.rows_in(everything.parts[0]))
    send(WorkDone(session.n_added))
    if not job.suffix.safe:  # with no bound to give, the relaxation's value is what there is to compare
        send(RelaxationValue(session.relax().objective))
    _Proof(job, send, everything).branch(0, session, None, binary_pointers=True)


def solve_by_parts(job: ExactJob, send: Send) -> None:
    if job.no_start:
        parts, cuts = unsplit(job.problem.program), None
    else:
        fixing = decide(job.problem, job.standard_costs, job.rules)
        cuts = None if job.certificate is None else CertificateCuts.of(job.problem.program, fixing, job.certificate)
        program = in_stretches(job.problem.program, fixing)
        parts = split(program, fixing, np.arange(len(program.module_entry)), job.tuning.part_pointers)
    proof = _Proof(job, send, parts)
    # Every part gets its bound before any branches, in case time runs out.
    sessions = [proof.tighten(k, cuts) for k in range(len(parts.parts))]
    for k, session in enumerate(sessions):
        if session is not None:
            proof.branch(k, session, None if job.no_start else proof.best[k], binary_pointers=False)
    proof.publish(improved=True)


class _Proof:
    """The best point and bound of each part, whose sums the run is told."""

    def __init__(self, job: ExactJob, send: Send, parts: Split) -> None:
        self.job, self.send, self.split, self.tolerance = job, send, parts, job.settings.tolerance
        self.best = [self._covered(part, job.best.t[part.program.candidates]) for part in parts.parts]
        self.upper = [float(part.program.objective @ x) for part, x in zip(parts.parts, self.best, strict=True)]
        self.lower: list[float | None] = [None] * len(parts.parts)
        self.n_cuts = self.nodes = 0

    def tighten(self, k: int, cuts: CertificateCuts | None) -> Session | None:
        """Run the rounds of cuts. Returns the session if the part still needs branching."""
        job, part = self.job, self.split.parts[k]
        session = Session(part.program, job.settings, warning_through(self.send))
        rows = job.suffix.rows_in(part)
        session.add_cuts(rows.take(rows.matrix @ self.best[k] <= rows.upper))  # so that the start stays feasible
        separators = [own_separator(part.program, job.families)] if "derivation" in job.families else []
        if cuts is not None and separators:
            session.add_cuts(cuts.rows_in(part), removable=True)
        for answer in solve_in_rounds(session, separators, job.tuning.proof_stall):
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
            x = self._covered(part, answer.point[: part.program.n_entries] > 0.5, self.best[k])
            if improved := (cost := float(part.program.objective @ x)) < self.upper[k]:
                self.best[k], self.upper[k] = x, cost
        if answer.bound is not None:
            # Each part's cost is a sum of costs too, so each bound rounds up by itself.
            bound, known = tolerance.proved_by(answer.bound), self.lower[k]
            self.lower[k] = bound if known is None else max(known, bound)
            if self.job.suffix.safe and tolerance.exceeds(bound, self.upper[k]):
                self.send(Distrust("claimed a bound above a verified cost"))
        if answer.nodes is not None:
            self.send(WorkDone(nodes=self.nodes + answer.nodes))
            self.nodes += answer.nodes * (answer.ending is Ending.FINISHED)
        self.publish(improved)

    def _closed(self, k: int) -> bool:
        lower, upper = self.lower[k], self.upper[k]
        return lower is not None and self.tolerance.settles(lower, upper)

    def _covered(self, part: Part, t: Array, *known: Array) -> Array:
        """``known`` points are feasible, for when t is not."""
        singles = self.job.problem.candidates.length[part.program.candidates] == 1
        return covering_point(part.program, t, t | singles, *(point[: len(t)] > 0 for point in known))
