"""The first-use and closure programs in a solver's process. Each only bounds the problem, and hints at entries."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import NamedTuple

from dracula_milp.bounds.closure_cuts import ClosureCuts
from dracula_milp.core.sequences import Array
from dracula_milp.jobs.findings import Phase, SolverBound
from dracula_milp.problem.closure import ClosureProgram
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program
from dracula_milp.solvers.interface import Answer, Ending
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.suffix.index import Strings

BRANCHING_SHARE, BRANCHING_POINTERS = 0.003, 4  # about the most that branching adds to a first-use relaxation
PATIENT_ROUNDS, LEAST_GAIN = 8, 0.05  # branching begins once so many rounds of cuts add less than that together


class Outcome(Enum):
    """Why a program proves no more, in words for the user."""

    SOLVED = "proves no more"
    STOPPED = "was not solved in its share of the time"
    TOO_LARGE = "is too large for a solver"
    UNLICENSED = "is too large for the solver's licence"


class Hint(NamedTuple):
    strings: Strings


@dataclass(frozen=True)
class Goal:
    settings: SolverSettings
    bound: float  # known so far
    cost: float

    def is_met_by(self, solver_bound: float) -> bool:
        tolerance = self.settings.tolerance
        return tolerance.settles(tolerance.proved_by(solver_bound), self.cost, self.settings.gap)


def solve_first_use(program: Program, cuts: Rows | None, strings: Strings, goal: Goal, send: Send) -> None:
    """``strings`` are what the program's t stand for."""

    def take(answer: Answer) -> None:
        if answer.bound is not None:
            send(SolverBound(answer.bound))

    send(Phase("relaxation"))
    session = Session(program, goal.settings)
    if cuts is not None:
        session.add_cuts(cuts)
    value = session.relax().objective
    if value is None:
        return send(Outcome.STOPPED)
    send(SolverBound(value))
    if goal.is_met_by(value) or value * (1 + BRANCHING_SHARE) + BRANCHING_POINTERS < goal.bound:
        return send(Outcome.SOLVED)
    send(Phase("branching"))
    take(answer := session.branch(None, False, take))
    if answer.point is not None:
        send(Hint(strings.take(answer.point[: program.n_entries] > 0.5)))
    send(Outcome.SOLVED if answer.ending is Ending.FINISHED else Outcome.STOPPED)


def solve_closure(closure: ClosureProgram, goal: Goal, send: Send) -> None:
    proof = _ClosureProof(closure, goal, send)
    send(proof.tighten() or proof.branch())


class _ClosureProof:
    """Its cuts are added as they are missed. With any of them left out, the program still gives a bound."""

    def __init__(self, closure: ClosureProgram, goal: Goal, send: Send) -> None:
        self._closure, self._goal, self._send, self._cuts = closure, goal, send, ClosureCuts(closure)
        self._session = Session(closure.program, goal.settings)
        self._session.add_cuts(self._cuts.core_covers())

    def tighten(self) -> Outcome | None:
        """Rounds of cuts on the relaxation. None if it is time to branch."""
        self._send(Phase("relaxation"))
        values: list[float] = []
        while len(values) <= PATIENT_ROUNDS or values[-1] - values[-PATIENT_ROUNDS - 1] >= LEAST_GAIN:
            answer = self._session.relax()
            if answer.point is None or answer.objective is None:
                return Outcome.STOPPED
            self._send(SolverBound(answer.objective))
            if self._goal.is_met_by(answer.objective):
                return Outcome.SOLVED
            if self._session.is_full:
                return Outcome.UNLICENSED
            if not len(missed := self._cuts.separate(answer.point)):
                break
            if values and answer.objective > values[-1] + LEAST_GAIN:
                self._session.drop_idle_cuts(replace(answer, cut_duals=None))  # the duals are far from unique
            self._session.add_cuts(missed)
            values.append(answer.objective)
        return None

    def branch(self) -> Outcome:
        """Solve in integers, again and again, until the optimum misses no cut."""
        self._send(Phase("branching"))
        while not self._session.is_full:
            seen: list[Array] = []
            answer = self._session.branch(None, True, partial(self._take, seen=seen))
            self._take(answer, [])
            if answer.ending is not Ending.FINISHED or answer.point is None:
                return Outcome.STOPPED
            missed = [self._cuts.separate(point.round()) for point in seen[-3:]]
            if not len(missed[-1]) or (answer.bound is not None and self._goal.is_met_by(answer.bound)):
                return Outcome.SOLVED
            for rows in missed:
                self._session.add_cuts(rows)
        return Outcome.UNLICENSED

    def _take(self, answer: Answer, seen: list[Array]) -> None:
        closure = self._closure
        if answer.bound is not None:
            self._send(SolverBound(answer.bound))
        if answer.point is not None and not (seen and (seen[-1] == answer.point).all()):
            seen.append(answer.point)
            self._send(Hint(closure.strings(closure.built_rows(answer.point[closure.program.n_entries :] > 0.5))))
