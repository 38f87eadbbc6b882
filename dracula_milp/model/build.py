"""A plain Pyomo model for the user to change and solve."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from pyomo.core import Any as AnyValue
from pyomo.core import ConcreteModel, Param, PositiveIntegers

from dracula_milp.core.corpus import encode
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.tokens import Document, readable, split
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.model.formulation import add_rows, formulate
from dracula_milp.model.origin import Origin, origin_of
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
    constraint of your own. The derivation cuts hold under any; finding them takes a few solves of the
    relaxation with HiGHS, for at most ``time_limit`` seconds. docs/changing-the-model.md lists the components.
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
    if mode in ("derivation", "all"):
        from dracula_milp.model.derivation import binding_derivation_cuts

        cuts += binding_derivation_cuts(origin, cuts[0])
    numbers = problem.documents.first_given.tolist()
    model = formulate(origin.program, problem.options.form, binary=not relax, documents=numbers)
    for rows in cuts:
        add_rows(model, rows)
    describe(model, origin)
    return model


def find_candidate(model: ConcreteModel, string: Document) -> int:
    """The s for which ``model.t[s]`` puts this string, split as the documents were, in the dictionary."""
    problem = origin_of(model).problem
    steps = replace(problem.corpus.preparation, rare="keep", rare_token=None)
    number = problem.corpus.token_numbers()
    s = int(problem.candidates.find(encode([string], number, steps))[0])
    name = readable(split(string, steps.tokens), steps.tokens)
    if s < 0:
        raise InputError(f"'{name}' is not a candidate: it is longer than --max-n or rarer than --min-count")
    if s not in model.candidates:
        raise InputError(f"'{name}' has no variable: it is forbidden, or nothing can build it")
    return s


def describe(model: ConcreteModel, origin: Origin) -> None:
    """What a user's constraints may want to know. The text is data here, never part of a name."""
    problem, kept = origin.problem, origin.program.candidates
    candidates = problem.candidates

    def by_candidate(values: Any, domain: Any) -> Param:
        return Param(model.candidates, initialize=dict(zip(kept.tolist(), values, strict=True)), within=domain)

    model._origin = origin
    model.tokens = by_candidate(map(tuple, problem.corpus.spell(candidates.strings(kept))), AnyValue)
    model.length = by_candidate(candidates.length[kept].tolist(), PositiveIntegers)
    model.occurrences = by_candidate(candidates.count[kept].tolist(), PositiveIntegers)
    copies = dict(zip(model.documents, problem.documents.weights.tolist(), strict=True))
    model.copies = Param(model.documents, initialize=copies, within=PositiveIntegers)
