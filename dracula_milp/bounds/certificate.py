"""Check a certificate from anywhere. Its program is counted before it is built, and its cuts are built afresh."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dracula_milp.bounds import growth
from dracula_milp.bounds.lagrangian import LARGEST, Multipliers
from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.bounds.term_cuts import as_recipes
from dracula_milp.core.certificate import CLOSURE, FIRST_USE, LISTED, Certificate, FirstUseShape, TermCuts
from dracula_milp.core.cuts import Cuts
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.descents import Descents
from dracula_milp.cuts.pool import CutPool
from dracula_milp.problem import closure, first_use
from dracula_milp.problem.build import list_problem
from dracula_milp.problem.closure import Closures
from dracula_milp.problem.first_use import MOST_SHORT, NO_LIMIT, FirstUse, largest_k
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem

LARGEST_EXPONENT = 200
MOST_COPIES = 45_000_000  # of a first-use program, that need a t
MOST_CLOSURE_POINTERS = 16_000_000
MOST_PAIRS = 1_000_000_000  # of rows, that building the cuts looks at


class Rebuilt(NamedTuple):
    """A certificate's program, cuts and whole multipliers."""

    relaxation: Relaxation
    pool: CutPool
    multipliers: Multipliers


def trivial_certificate(instance: Instance) -> Certificate:
    """One with no multipliers. It proves the growth bound, and needs no program."""
    none = np.zeros(0, np.int64)
    return Certificate(
        FIRST_USE, 0, none, first_use=FirstUseShape(1, 0, np.arange(len(instance.documents.weights)), none)
    )


def is_trivial(certificate: Certificate) -> bool:
    return certificate.program == FIRST_USE and not len(certificate.rows) and not len(certificate.cuts)


def certified_value(
    instance: Instance, certificate: Certificate, listed: Callable[[], Problem] | None = None
) -> Fraction:
    """The lower bound that a certificate proves, exactly. A malformed or false one raises VerificationError.

    ``listed`` gives the listed model, if the caller has it or wants to keep it.
    """
    if is_trivial(certificate):
        _require_valid(growth.VALID, instance, FIRST_USE)
        return growth.growth_bound(instance.documents, instance.options)
    relaxation, pool, multipliers = rebuilt(instance, certificate, listed)
    value = relaxation.value(pool.inequalities, multipliers, certificate.exponent)
    if certificate.program == FIRST_USE:
        return max(value, growth.growth_bound(instance.documents, instance.options))
    return value


def check_listed_rows(instance: Instance, certificate: Certificate) -> None:
    """Refuse a certificate with the wrong number of rows for the listed model, before that is listed."""
    counts = instance.repeats().length_counts()
    _require_count(certificate, instance.n_tokens + int(counts @ np.arange(len(counts))))


def rebuilt(instance: Instance, certificate: Certificate, listed: Callable[[], Problem] | None = None) -> Rebuilt:
    _check_multipliers(certificate)
    rows, cuts, written = certificate.rows.astype(np.int64), certificate.cuts, None
    if certificate.program == LISTED:
        check_listed_rows(instance, certificate)
        relaxation = Relaxation.listed(listed() if listed else list_problem(instance, certificate.costs))
    elif certificate.program == CLOSURE:
        relaxation = Relaxation.closure(instance, _closures(instance, certificate))
    elif certificate.program == FIRST_USE and (shape := certificate.first_use) is not None:
        relaxation = Relaxation.first_use(written := _first_use(instance, certificate, shape), shape.limit)
        rows, written = np.zeros(written.n_rows, np.int64), written if isinstance(cuts, TermCuts) else None
        rows[shape.rows] = certificate.rows
    else:
        raise VerificationError("the certificate is about no known program")

    descents, program = relaxation.descents, relaxation.descents.program
    if rows[~descents.required].any() or (rows.min(initial=0) < 0 and not program.no_overlap):
        raise VerificationError("a multiplier in the certificate is negative, or belongs to a row that need not hold")
    if certificate.budget_multiplier and program.budget is None:
        raise VerificationError("the certificate has a multiplier for a budget of entries, and there is none")
    if isinstance(cuts, TermCuts):
        cuts = as_recipes(descents, cuts, written)
    _check_cuts(descents, cuts)
    multipliers = Multipliers(rows, certificate.cut_multipliers.astype(np.int64), certificate.budget_multiplier)
    return Rebuilt(relaxation, CutPool(descents, cuts), multipliers)


def _closures(instance: Instance, certificate: Certificate) -> Closures:
    _require_valid(closure.VALID, instance, CLOSURE)
    closures = Closures(instance)
    _require_count(certificate, closures.n_rows)
    if closures.count_pointers(MOST_CLOSURE_POINTERS) > MOST_CLOSURE_POINTERS:
        raise VerificationError(f"the certificate's program would have over {MOST_CLOSURE_POINTERS:,} pointers")
    return closures


def _first_use(instance: Instance, certificate: Certificate, shape: FirstUseShape) -> FirstUse:
    _require_valid(first_use.VALID, instance, FIRST_USE)
    k, limit, order, n = shape.k, shape.limit, shape.order, len(instance.documents.weights)
    if not isinstance(k, int) or not 1 <= k <= largest_k(instance.documents):
        raise VerificationError(
            f"the certificate's k must be from 1 to {largest_k(instance.documents)} for this corpus"
        )
    if not isinstance(limit, int) or not 0 <= limit <= NO_LIMIT:
        raise VerificationError("the certificate's limit on copies is out of range")
    if not (_within(order, 0, n) and len(order) == n and np.all(np.bincount(order, minlength=n) == 1)):
        raise VerificationError(f"the certificate's order does not name each of the {n:,} distinct documents once")
    _require_count(certificate, len(shape.rows))
    written = FirstUse(instance, k, order)
    if not (_within(shape.rows, 0, written.n_rows) and np.all(np.diff(shape.rows) > 0)):
        raise VerificationError("the certificate's rows are out of order, or not rows of its program")
    if written.n_paid_copies(limit) > MOST_COPIES:
        raise VerificationError(f"the certificate's limit on copies lets in more than {MOST_COPIES:,} of them")
    if written.n_module_pointers > MOST_SHORT + 2 * written.n_tokens:
        raise VerificationError(f"the certificate's k of {k} makes its program too large for this corpus")
    return written


def _check_multipliers(certificate: Certificate) -> None:
    budget = certificate.budget_multiplier
    if not isinstance(certificate.exponent, int) or abs(certificate.exponent) > LARGEST_EXPONENT:
        raise VerificationError("the certificate's exponent is out of range")
    is_whole = _within(certificate.rows, -LARGEST, LARGEST) and isinstance(budget, int)
    if not (is_whole and _within(certificate.cut_multipliers, 0, LARGEST) and 0 <= budget < LARGEST):
        raise VerificationError("a multiplier in the certificate is negative, too large or not a whole number")
    if len(certificate.cut_multipliers) != len(certificate.cuts):
        raise VerificationError("the certificate's cuts and their multipliers differ in number")


def _check_cuts(descents: Descents, cuts: Cuts) -> None:
    """That each number names what it should. Whatever else a recipe says, its inequality is valid."""
    program, derivation, cycle = descents.program, cuts.derivation, cuts.cycle
    rows, variables = (0, program.n_rows), (0, program.n_variables)
    limits = {"open": rows, "paid": rows, "rows": rows, "derivations": (0, len(derivation))}
    limits["links"] = program.n_entries, program.n_variables
    for recipes in (derivation, cycle):
        for name, lists in recipes.lists.items():
            if len(lists) != len(recipes) or not _within(lists.values, *limits.get(name, variables)):
                raise VerificationError(f"a cut of the certificate has a number out of range in its list '{name}'")
    if not derivation.open.lengths.all():
        raise VerificationError("a derivation cut of the certificate has no root")
    if not (descents.required[derivation.root].all() and descents.required[cycle.rows.values].all()):
        raise VerificationError("a cut of the certificate rests on a row that need not hold")
    if np.any(program.source[cycle.links.values - program.n_entries] < 0):
        raise VerificationError("a cut of the certificate links a pointer that needs no entry")
    pairs = derivation.open.lengths * (derivation.open.lengths + derivation.paid.lengths + 1.0)
    if pairs.sum() + (pairs + derivation.corrected.lengths)[cycle.derivations.values].sum() > MOST_PAIRS:
        raise VerificationError("the certificate's cuts are too large to check")


def _require_valid(valid: ValidUnder, instance: Instance, program: str) -> None:
    if rule := valid.broken_by(instance.rules):
        raise VerificationError(f"a {program} certificate proves nothing under {rule}")


def _require_count(certificate: Certificate, n_rows: int) -> None:
    if len(certificate.rows) != n_rows:
        raise VerificationError(f"the certificate has {len(certificate.rows):,} multipliers, not {n_rows:,}")


def _within(values: Array, least: int, end: int) -> bool:
    return values.dtype.kind == "i" and values.ndim == 1 and bool(np.all((values >= least) & (values < end)))
