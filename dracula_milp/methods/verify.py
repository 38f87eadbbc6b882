"""Check a result with no solver."""

from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import ROUNDING
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.rebuild import rebuild
from dracula_milp.core.result import Result, Status
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import locate


@dataclass(frozen=True)
class Verification:
    objective: float  # recomputed from the pointers
    certified_bound: float | None  # what the certificate proves, if there is one
    bound_checked: bool  # False where the result has no bound, or one that rests on a solver's word


def verify(result: Result) -> Verification:
    """Rebuild the corpus from the pointers, and check the model's rules, the costs and the certificate.

    Raises VerificationError at the first thing that is wrong.
    """
    compression, certificate = result.compression, result.certificate
    check_rebuilds(compression)
    table = None if result.standard_costs or certificate is None else certificate.costs
    if certificate is not None and table is None and not result.standard_costs:
        raise VerificationError("the certificate lacks the general costs that it is about")
    options = result.options if result.standard_costs else replace(result.options, costs=Costs())
    try:
        problem = build_problem(compression.corpus, replace(options, index="array"), table)
    except InputError as error:
        raise VerificationError(f"the result's options do not fit its corpus: {error}") from None
    if len(problem.candidates) != result.n_candidates:
        raise VerificationError(f"there are {len(problem.candidates):,} candidates, not {result.n_candidates:,}")
    _check_rules(problem, compression, check_costs=result.standard_costs or table is not None)

    proved = None
    if certificate is not None:
        proved = problem.scale.as_written(checked_bound(problem, certificate), compression.cost)
        check_not_above(proved, compression.cost)
    if result.certified_bound is not None and (
        proved is None or result.certified_bound > proved + _rounding(problem, proved)
    ):
        raise VerificationError(f"the certificate does not prove the bound {result.certified_bound:.12g}")
    if result.bound is not None and not result.bound <= compression.cost:
        raise VerificationError(f"the bound {result.bound:.12g} is above the cost {compression.cost:.12g}")
    if result.status is Status.OPTIMAL and result.bound != compression.cost:
        raise VerificationError("the result is called optimal, but its bound does not meet its cost")
    return Verification(compression.cost, proved, None not in (proved, result.bound) and proved >= result.bound)  # type: ignore[operator]


def _rounding(problem: Problem, bound: float) -> float:
    """How far apart two versions of the package may have put one certificate's value."""
    return 2 * ROUNDING * abs(bound) + 1e-9 * float(problem.scale.unit or 0)


def check_not_above(certified_bound: float, cost: float) -> None:
    if certified_bound > cost:
        raise VerificationError(f"the certificate proves {certified_bound:.15g}, above the verified cost {cost:.15g}")


def check_rebuilds(compression: Compression) -> None:
    corpus = compression.corpus
    entries, documents = rebuild(
        len(corpus.vocabulary),
        compression.entries.lengths,
        compression.entry_pointers,
        corpus.sequences.lengths,
        compression.document_pointers,
    )
    if entries != compression.entries or documents != corpus.sequences:
        raise VerificationError("the pointers do not rebuild the corpus")


def _check_rules(problem: Problem, compression: Compression, check_costs: bool) -> None:
    program = problem.program
    entries, pointers = locate(problem, compression)
    if len(np.unique(entries)) < len(entries):
        raise VerificationError("the dictionary holds an entry twice")
    if np.count_nonzero(program.forced[entries]) < np.count_nonzero(program.forced):
        raise VerificationError("a forced entry is missing from the dictionary")
    if np.isinf(program.entry_cost[entries]).any() or np.isinf(program.cost[pointers]).any():
        raise VerificationError("the compression uses a forbidden entry or pointer")
    costs = np.concatenate([compression.document_pointers.cost, compression.entry_pointers.cost])
    if check_costs and not (
        np.array_equal(costs, problem.single_costs(pointers))
        and np.array_equal(compression.entry_cost, program.entry_cost[entries])
    ):
        raise VerificationError("an entry or a pointer does not have the cost that the options give it")
