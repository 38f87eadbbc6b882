"""The relaxation of the first-use or the closure program in a solver, for comparison with the listed model's."""

from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

from dracula_milp.bounds.solver_rounds import solve_in_rounds
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import MAX_SOLVER_POINTERS
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.pool import CutPool
from dracula_milp.cuts.separator import PoolSeparator, required_covers
from dracula_milp.jobs.findings import RelaxationValue, SolverBound, Stopped, WorkDone, warning_through
from dracula_milp.problem import closure, first_use
from dracula_milp.problem.closure import Closures
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse, largest_k
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.size import fits_solver
from dracula_milp.run.run import Run
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.session import Session
from dracula_milp.solvers.settings import SolverSettings, interface_for
from dracula_milp.stages.delegation import delegate
from dracula_milp.suffix.index import Strings

TOO_MANY = (
    "pointers, too many for a solver: "
    "use --method search of solve for its bound, or raise --max-pointers if the memory is there"
)


class RelaxedStrings(NamedTuple):
    strings: Strings
    t: Array


def first_use_for_solver(instance: Instance, k: int) -> FirstUse:
    """With every copy. One that is too large is refused."""
    documents, options = instance.documents, instance.options
    if not first_use.VALID.holds(instance.rules):
        raise InputError("--first-use needs standard costs")
    if k > largest_k(documents):
        raise InputError(f"--first-use takes a k of at most {largest_k(documents)} for this corpus, not {k}")
    written = FirstUse(instance, k)
    for count in (written.n_paid_copies, written.n_pointers):  # the second takes as long as the first is large
        if not fits_solver(n := count(NO_LIMIT), interface_for(options), options):
            raise InputError(f"the first-use program with k = {k} has at least {n:,} {TOO_MANY}")
    return written


def closure_for_solver(instance: Instance) -> Closures:
    """One that is too large is refused."""
    options = instance.options
    if not closure.VALID.holds(instance.rules):
        raise InputError("--closure needs standard costs")
    closures, most = Closures(instance), options.max_pointers or MAX_SOLVER_POINTERS[interface_for(options)]
    if (n := closures.count_pointers(most)) > most:
        raise InputError(f"the closure program has about {n:,} {TOO_MANY}")
    return closures


def relax_first_use(run: Run, written: FirstUse) -> RelaxedStrings | None:
    """The run gets the value and the bound. Returns the last solution, if the solver gave one."""
    return _relax_apart(run, Descents.of(written.program()), Strings(*written.places()), run.tuning.relaxation_stall)


def relax_closure(run: Run, closures: Closures) -> RelaxedStrings | None:
    """As ``relax_first_use``."""
    built = closures.program()
    descents = Descents(built.program, built.module_entry, built.required)
    return _relax_apart(run, descents, built.closures, None)  # it starts so low that any later gain looks small


def _relax_apart(run: Run, descents: Descents, strings: Strings, stall: float | None) -> RelaxedStrings | None:
    found: list[Any] = [None]
    run.tick("relaxation")
    job = partial(_relax, descents, strings, run.solver_settings(), run.options.cut_families, stall)
    delegate(run, job, False, receive=found.append)
    return found[-1]


def _relax(
    descents: Descents,
    strings: Strings,
    settings: SolverSettings,
    families: Collection[str],
    stall: float | None,
    send: Send,
) -> None:
    session = Session(descents.program, settings, warning_through(send))
    session.add_cuts(required_covers(descents), removable=False)
    separators = [PoolSeparator(CutPool(descents), families)] if "derivation" in families else []
    for answer in solve_in_rounds(session, separators, stall):
        if answer.point is None or answer.objective is None:
            return send(Stopped(answer.limit))
        send(SolverBound(answer.objective))
        send(RelaxedStrings(strings, answer.point[: len(strings.origin)]))
        send(WorkDone(session.n_added))
    send(RelaxationValue(answer.objective))
