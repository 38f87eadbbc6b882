"""The candidates of a user's model: what they spell, and how to find one."""

from dataclasses import replace
from typing import Any

from pyomo.core import Any as AnyValue
from pyomo.core import ConcreteModel, Param, PositiveIntegers

from dracula_milp.core.corpus import encode
from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import Document, readable, split
from dracula_milp.model.origin import Origin, origin_of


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
