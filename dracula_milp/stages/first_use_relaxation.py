"""The first-use program's relaxation in a solver, for comparison with the listed model's."""

from functools import partial
from typing import Any, NamedTuple

from dracula_milp.bounds.first_use_certificate import largest_k
from dracula_milp.bounds.first_use_cuts import FirstUseCuts
from dracula_milp.bounds.solver_rounds import MOST_ROUNDS
from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.jobs.findings import RelaxationValue, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse, scattered_order
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.size import fits_solver
from dracula_milp.run.run import Run
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings, interface_for
from dracula_milp.stages.delegation import delegate
from dracula_milp.suffix.index import Strings

VIOLATION = 1e-3


class RelaxedStrings(NamedTuple):
    strings: Strings
    t: Array


def first_use_for_solver(instance: Instance, k: int) -> FirstUse:
    """With every copy. One that is too large is refused."""
    documents, options = instance.documents, instance.options
    if not options.costs.is_standard:
        raise InputError("--first-use needs standard costs")
    if k > largest_k(documents):
        raise InputError(f"--first-use takes a k of at most {largest_k(documents)} for this corpus, not {k}")
    first_use = FirstUse(documents, options, k, scattered_order(documents))
    for count in (first_use.n_paid_copies, first_use.n_pointers):  # the second takes as long as the first is large
        if not fits_solver(n := count(NO_LIMIT), interface_for(options), options):
            raise InputError(
                f"the first-use program with k = {k} has at least {n:,} pointers, too many for a solver: "
                "use --method search of solve for its bound, or raise --max-pointers if the memory is there"
            )
    return first_use


def relax_first_use(run: Run, first_use: FirstUse) -> RelaxedStrings | None:
    """The run gets the value and the bound. Returns the last solution, if the solver gave one."""
    found: list[Any] = [None]
    run.tick("relaxation")
    stall = run.tuning.relaxation_stall if "derivation" in run.options.cut_families else None
    delegate(run, partial(_relax, first_use, run.solver_settings(), stall), False, receive=found.append)
    return found[-1]


def _relax(first_use: FirstUse, settings: SolverSettings, stall: float | None, send: Send) -> None:
    program, strings = first_use.program(), Strings(*first_use.places())
    session, bridge = Session(program, settings, warning_through(send)), FirstUseCuts(first_use, program)
    values: list[float] = []
    while True:
        answer = session.relax()
        if answer.point is None or answer.objective is None:
            return send(Stopped(answer.limit))
        values.append(answer.objective)
        send(SolverBound(answer.objective))
        send(RelaxedStrings(strings, answer.point[: program.n_entries]))
        stalled = len(values) > 2 and values[-1] - values[-2] <= (stall or 0) * (values[-1] - values[0])
        if stall is None or stalled or session.is_full or len(values) > MOST_ROUNDS:
            break
        if not len(cuts := bridge.separate(answer.point, VIOLATION, None)):
            break
        session.drop_idle_cuts(answer)
        session.add_cuts(bridge.in_full(cuts).rows())
    send(RelaxationValue(values[-1]))
    send(WorkDone(session.n_added))
