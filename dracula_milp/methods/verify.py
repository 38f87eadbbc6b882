"""Check a result with no solver."""

from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.bounds.certificate import checked_bound
from dracula_milp.bounds.first_use_certificate import first_use_value
from dracula_milp.core.certificate import Certificate, CostTable, FirstUseCertificate
from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import ROUNDING, CostScale
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.rebuild import rebuild
from dracula_milp.core.result import Result, Status
from dracula_milp.problem.build import build_instance, list_problem
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import string_keys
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
    try:
        value = _checked_value(result, table)
    except InputError as error:
        raise VerificationError(f"the result's options do not fit its corpus: {error}") from None

    proved, rounding = None, 0.0
    if value is not None:
        scale = CostScale.of(result.options, table)
        proved = scale.as_written(value, compression.cost)
        check_not_above(proved, compression.cost)
        # How far apart two versions of the package may have put one certificate's value
        rounding = 2 * ROUNDING * abs(proved) + 1e-9 * float(scale.unit or 0)
    if result.certified_bound is not None and (proved is None or result.certified_bound > proved + rounding):
        raise VerificationError(f"the certificate does not prove the bound {result.certified_bound:.12g}")
    if result.bound is not None and not result.bound <= compression.cost:
        raise VerificationError(f"the bound {result.bound:.12g} is above the cost {compression.cost:.12g}")
    if result.status is Status.OPTIMAL and result.bound != compression.cost:
        raise VerificationError("the result is called optimal, but its bound does not meet its cost")
    return Verification(compression.cost, proved, None not in (proved, result.bound) and proved >= result.bound)  # type: ignore[operator]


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


def _checked_value(result: Result, table: CostTable | None) -> float | None:
    """Check the compression against the model, and return what the certificate proves. Only its kind needs a list."""
    compression, certificate = result.compression, result.certificate
    options = result.options if result.standard_costs else replace(result.options, costs=Costs())
    instance = build_instance(compression.corpus, replace(options, index="array"), table)
    if instance.size.n_candidates != result.n_candidates:
        raise VerificationError(f"there are {instance.size.n_candidates:,} candidates, not {result.n_candidates:,}")
    _check_dictionary(instance, compression)
    if result.standard_costs:
        _check_standard_costs(options.costs, compression)
    if isinstance(certificate, FirstUseCertificate):
        documents, options = instance.documents, instance.options
        del instance
        return CostScale.of(options).rounded_up(first_use_value(documents, options, certificate))
    if not isinstance(certificate, Certificate):
        return None
    problem = list_problem(instance, table)
    if table is not None:
        _check_general_costs(problem, compression)
    return checked_bound(problem, certificate)


def _check_dictionary(instance: Instance, compression: Compression) -> None:
    entries = instance.find(compression.entries)
    if np.any(entries.origin < 0):
        raise VerificationError(f"entry {entries.origin.argmin()} is longer than max_n or rarer than min_count allows")
    if instance.options.shallow and np.any(compression.entry_pointers.source < compression.dictionary_size):
        raise VerificationError("an entry uses another, which the shallow model does not allow")
    keys = string_keys(instance.index, entries)
    if len(np.unique(keys)) < len(keys):
        raise VerificationError("the dictionary holds an entry twice")
    if not np.isin(string_keys(instance.index, instance.forced), keys).all():
        raise VerificationError("a forced entry is missing from the dictionary")
    if np.isin(instance.forbidden_keys, keys).any():
        raise VerificationError("the compression uses a forbidden entry or pointer")


def _check_standard_costs(costs: Costs, compression: Compression) -> None:
    own = compression.entry_pointers
    _require_costs(
        np.all(compression.entry_cost == costs.tau)
        and np.all(compression.document_pointers.cost == 1)
        and np.array_equal(own.cost, np.where(own.source < compression.dictionary_size, costs.lam, costs.character))
    )


def _check_general_costs(problem: Problem, compression: Compression) -> None:
    program, (entries, pointers) = problem.program, locate(problem, compression)
    if np.isinf(program.entry_cost[entries]).any() or np.isinf(program.cost[pointers]).any():
        raise VerificationError("the compression uses a forbidden entry or pointer")
    costs = np.concatenate([compression.document_pointers.cost, compression.entry_pointers.cost])
    _require_costs(
        np.array_equal(costs, problem.single_costs(pointers))
        and np.array_equal(compression.entry_cost, program.entry_cost[entries])
    )


def _require_costs(are_right: object) -> None:
    if not are_right:
        raise VerificationError("an entry or a pointer does not have the cost that the options give it")
