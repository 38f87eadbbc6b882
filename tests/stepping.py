"""Drive a first-order bound by hand."""

from dataclasses import replace

from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.bounds.rounds import Rounds
from dracula_milp.bounds.tuning import BoundTuning
from dracula_milp.problem.build import list_problem
from dracula_milp.problem.closure import Closures
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse

# Short rounds, with cycle cuts from the second on, and an early end to each program.
HURRIED = BoundTuning(
    first_cuts=20,
    first_round=25,
    first_violation=0.02,
    cycles_from=1.0,
    least_steps=30,
    least_steps_with_cuts=80,
    stall=0.1,
    stall_before_closure=0.1,
)
NO_CLOSURE = replace(HURRIED, closure_pointers_per_second=-1, closure_pointers_if_untimed=-1, later_k=(3, 4, 6))
PROGRAMS = {
    "listed": lambda instance: Relaxation.listed(list_problem(instance)),
    "closure": lambda instance: Relaxation.closure(instance, Closures(instance)),
    "first-use": lambda instance: Relaxation.first_use(FirstUse(instance, 3), NO_LIMIT),
}


def stepped(relaxation, steps, families=("derivation", "cycle"), tuning=HURRIED):
    rounds = Rounds(relaxation, families, tuning)
    while rounds.steps < steps:
        rounds.advance()
    return rounds


def advanced(bound, times):
    for _ in range(times):
        if not bound.converged:
            bound.advance()
    return bound
