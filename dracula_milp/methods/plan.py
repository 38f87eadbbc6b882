"""How much a search does: a fixed amount of work, a span of time, or whichever ends first."""

import math
from dataclasses import dataclass, replace

from dracula_milp.problem.problem import Problem

SMALL_JOB = 2000  # pointers: up to here the work is what plain Python does in a few seconds


@dataclass(frozen=True)
class Plan:
    """The bound and the annealer run side by side, and exchange what they have after each epoch."""

    steps: float  # of the bound
    work: float  # of the annealer
    seconds: float
    epochs: int
    most_wait: float = 0.2  # the share of it that the annealer may spend waiting for the bound to guide it


def fixed_plan(problem: Problem, effort: float = 1.0, seconds: float = math.inf) -> Plan:
    n_pointers = problem.program.n_pointers
    if n_pointers <= SMALL_JOB:
        return Plan(effort * min(2.5e5 / n_pointers, 2000), effort * min(2000 * n_pointers, 6e5), seconds, 20)
    steps = min(max(6e8 / n_pointers, 320), 4000)
    work = max(min(2000 * n_pointers, 3e8), 300 * problem.n_document_pointers)
    return Plan(effort * steps, effort * work, seconds, 20)


def first_plan(problem: Problem, seconds: float) -> Plan:
    """Before a long search: an early result worth having, in case that is interrupted."""
    plan = fixed_plan(problem, 0.1, seconds)
    if problem.program.n_pointers <= SMALL_JOB:
        return plan
    return replace(plan, steps=max(plan.steps, 150), epochs=10, most_wait=0.5)


def start_plan(problem: Problem, seconds: float) -> Plan:
    """Before a solver: the bound has to converge, while the dictionary need only come close."""
    n_pointers = problem.program.n_pointers
    if n_pointers <= SMALL_JOB:
        return fixed_plan(problem, 0.15, seconds)
    return Plan(min(max(5e7 / n_pointers, 800), 4000), max(200 * problem.n_document_pointers, 2e7), seconds, 16)


def thorough_plan(seconds: float) -> Plan:
    """A second, slower cooling, for when the start leaves a wide gap."""
    return Plan(1000, 3e8, seconds, 20)


def timed_plan(problem: Problem, seconds: float) -> Plan:
    epoch_seconds = max(0.25, 3e-7 * problem.program.n_pointers)  # so that the exchanges cost little
    return Plan(math.inf, math.inf, seconds, int(min(max(seconds / epoch_seconds, 5), 200)))


def seconds_to_finish(problem: Problem) -> float:
    """Roughly what it takes to cover, check and write out a result."""
    return 3e-7 * problem.program.n_pointers
