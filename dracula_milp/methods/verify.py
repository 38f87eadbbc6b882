"""Check a result with no solver."""

from dataclasses import dataclass, replace

import numpy as np

from dracula_milp.bounds.certificate import check_listed_rows
from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.result import Result, Status
from dracula_milp.problem.build import build_instance, list_problem
from dracula_milp.problem.compliance import check_compression, require_costs
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.solutions import locate
from dracula_milp.run.checks import check_not_above, check_rebuilds
from dracula_milp.run.route import Route


@dataclass(frozen=True)
class Verification:
    objective: float  # recomputed from the pointers
    certified_bound: float | None  # what the certificate proves, if there is one
    bound_checked: bool  # False where the result has no bound, or one that rests on a solver's word


def verify(result: Result | Compression) -> Verification:
    """Rebuild the corpus from the pointers, and check the model's rules, the costs and the certificate.

    A bare compression has no rules and no bound, so only its pointers are checked. Raises VerificationError at the
    first thing that is wrong.
    """
    if not isinstance(result, Result | Compression):
        raise InputError(f"verify takes a Result or a Compression, not {result!r:.40}")
    compression = result if isinstance(result, Compression) else result.compression
    check_rebuilds(compression)
    if isinstance(result, Compression):
        return Verification(compression.cost, None, False)
    try:
        proved = _certified_bound(result, _checked_route(result))
    except InputError as error:
        raise VerificationError(f"the result's options do not fit its corpus: {error}") from None
    _check_claims(result)
    is_checked = proved is not None and result.bound is not None and proved >= result.bound
    return Verification(compression.cost, proved, is_checked)


def _checked_route(result: Result) -> Route:
    """Check the compression against the model."""
    compression, certificate = result.compression, result.certificate
    table = None if result.standard_costs or certificate is None else certificate.costs
    if certificate is not None and table is None and not result.standard_costs:
        raise VerificationError("the certificate lacks the general costs that it is about")
    options = result.options if result.standard_costs else replace(result.options, costs=Costs())
    instance = build_instance(compression.corpus, replace(options, index="array"), table)
    if instance.size.n_candidates != result.n_candidates:
        raise VerificationError(f"there are {instance.size.n_candidates:,} candidates, not {result.n_candidates:,}")
    check_compression(instance, compression, result.standard_costs)
    if table is None:
        return Route(instance)
    assert certificate is not None
    check_listed_rows(instance, certificate)
    problem = list_problem(instance, table)
    _check_general_costs(problem, compression)
    return Route(instance, problem=problem)


def _certified_bound(result: Result, route: Route) -> float | None:
    """It equals the cost only where the certificate's exact value meets the exact total."""
    claimed, scale, proved = result.certified_bound, route.scale, None
    if result.certificate is not None:
        bound, total = route.proved_by(result.certificate), scale.total(result.compression.counted_costs())
        check_not_above(bound, total)
        proved = scale.written_under(bound, total, result.objective)
    # Releases differ in the last digits that they write. Such a claim is let pass, but is never confirmed.
    if claimed is not None and (proved is None or claimed - proved > min(1e-12 * abs(proved), 1e-6 * scale.smallest)):
        raise VerificationError(f"the certificate does not prove the bound {claimed:.16g}")
    return proved


def _check_claims(result: Result) -> None:
    reached, bound, change = result.objective, result.bound, result.changed_model
    if bound is not None and not bound <= reached:
        raise VerificationError(f"the bound {bound:.12g} is above the cost {reached:.12g}")
    if change is not None and change.objective is not None:
        reached, bound = change.objective, change.bound
        if bound is not None and (bound < reached if change.sense == "maximize" else bound > reached):
            raise VerificationError("the bound of the model's own objective lies beyond its value")
    if result.status is Status.OPTIMAL and bound != reached:
        raise VerificationError("the result is called optimal, but its bound does not meet its cost")


def _check_general_costs(problem: Problem, compression: Compression) -> None:
    program, (entries, pointers) = problem.program, locate(problem, compression)
    if np.isinf(program.entry_cost[entries]).any() or np.isinf(program.cost[pointers]).any():
        raise VerificationError("the compression uses a forbidden entry or pointer")
    costs = np.concatenate([compression.document_pointers.cost, compression.entry_pointers.cost])
    require_costs(
        np.array_equal(costs, problem.single_costs(pointers))
        and np.array_equal(compression.entry_cost, program.entry_cost[entries])
    )
