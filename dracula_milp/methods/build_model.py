"""A plain Pyomo model for the user to change and solve."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from pyomo.core import ConcreteModel

from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.jobs.model_cuts import binding_cuts
from dracula_milp.model.candidates import describe
from dracula_milp.model.formulation import add_rows, formulate
from dracula_milp.model.origin import Origin
from dracula_milp.problem.build import Documents, build_problem
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.size import check_solver_size


@dataclass
class _ModelArguments(Keywords):
    documents: Documents
    _: KW_ONLY
    relax: bool = False


@takes(_ModelArguments)
def build_model(documents: Documents, *, relax: bool = False, **options: Any) -> ConcreteModel:
    """The binary program, or with ``relax=True`` its relaxation. The other keywords are those of ``solve``.

    There are no cuts unless ``cuts`` asks for them, since the suffix cuts can lose the optimum under a
    constraint of your own. Derivation and cycle cuts hold under any; finding them takes a few solves of the
    relaxation with HiGHS, for at most ``time_limit`` seconds. ``solve_model`` solves the model once you have
    changed it, and docs/changing-the-model.md lists its components.
    """
    if relax not in (True, False):
        raise InputError(f"relax must be True or False, not {relax!r:.40}")
    problem = build_problem(documents, Options.from_keywords(**options))
    origin, mode = Origin(problem, whole(problem.program)), problem.options.cuts or "none"
    check_solver_size(origin.program.n_pointers, "pyomo", problem.options)
    suffix = suffix_cuts(problem, mode)
    if suffix.warning:
        warn(suffix.warning)
    cuts = [suffix.rows_in(origin.part)]
    if problem.options.cut_families - {"suffix"}:
        cuts += binding_cuts(problem, origin.program, cuts[0])
    numbers = problem.documents.first_given.tolist()
    model = formulate(origin.program, problem.options.form, binary=not relax, documents=numbers)
    for rows in cuts:
        add_rows(model, rows)
    describe(model, origin)
    return model
