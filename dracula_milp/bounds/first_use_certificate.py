"""What a first-use certificate proves, in exact arithmetic."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from dracula_milp.bounds.certificate import check_shape, lagrangian
from dracula_milp.bounds.first_use_cuts import FirstUseCuts
from dracula_milp.bounds.growth import growth_bound
from dracula_milp.core.certificate import Certificate, FirstUseCertificate
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.cuts.derivation import DerivationCuts, false_cut
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.first_use import NO_LIMIT, FirstUse

MOST_K = 16
MOST_COPIES = 45_000_000  # that need a t
MOST_SHORT = 30_000_000  # tokens times k squared, from k = 3 on: about the pointers of the short candidates


def largest_k(documents: CanonicalDocuments) -> int:
    n_tokens = int(documents.sequences.lengths @ np.minimum(documents.weights, 2))
    return int(np.clip(np.sqrt(MOST_SHORT / n_tokens), 2, MOST_K))


def trivial_certificate(documents: CanonicalDocuments) -> FirstUseCertificate:
    """One with no multipliers. It proves the growth bound, and needs no program."""
    none = np.zeros(0, np.int64)
    order = np.arange(len(documents.weights))
    return FirstUseCertificate(1, 0, order, 0, none, none, none, none, Sequences.from_lists([]))


def first_use_value(documents: CanonicalDocuments, options: Options, certificate: FirstUseCertificate) -> Fraction:
    """The lower bound that a certificate from anywhere proves. A malformed or false one is refused."""
    is_trivial = (certificate.k, certificate.limit, len(certificate.rows), len(certificate.cut_rows)) == (1, 0, 0, 0)
    if is_trivial and options.costs.is_standard:
        return growth_bound(documents, options.costs, options.free_tokens)
    first_use = _described(documents, options, certificate)
    program = first_use.program(certificate.limit)
    rows, multipliers = certificate.rows, certificate.multipliers
    if not (_whole(rows, len(rows), program.n_rows) and np.all(np.diff(rows) > 0)):
        raise VerificationError("the certificate's rows are out of order, or not rows of its program")
    if not _whole(multipliers, len(rows), 2**63 - 1):
        raise VerificationError("a multiplier in the certificate is missing, negative or not a whole number")
    y = np.zeros(program.n_rows, np.int64)
    y[rows] = multipliers
    dense = Certificate(
        certificate.exponent, y, certificate.cut_multipliers, certificate.cut_rows, certificate.cut_columns
    )
    if len(dense.cut_rows):
        value = _value_with_cuts(FirstUseCuts(first_use, program), dense)
    else:
        del first_use
        check_shape(dense, program.n_rows, 0)
        value = lagrangian(program, dense)
    return max(value, growth_bound(documents, options.costs, options.free_tokens))


def _described(documents: CanonicalDocuments, options: Options, certificate: FirstUseCertificate) -> FirstUse:
    """The certificate's program is sized before it is built, so that a forged one cannot use up the memory."""
    k, limit, order, n = certificate.k, certificate.limit, certificate.order, len(documents.weights)
    if not options.costs.is_standard:
        raise VerificationError("a first-use certificate proves nothing under general costs")
    if not isinstance(k, int) or not 1 <= k <= largest_k(documents):
        raise VerificationError(f"the certificate's k must be from 1 to {largest_k(documents)} for this corpus")
    if not isinstance(limit, int) or not 0 <= limit <= NO_LIMIT:
        raise VerificationError("the certificate's limit on copies is out of range")
    if not (_whole(order, n, n) and np.all(np.bincount(order, minlength=n) == 1)):
        raise VerificationError(f"the certificate's order does not name each of the {n:,} distinct documents once")
    first_use = FirstUse(documents, options, k, order)
    if first_use.n_paid_copies(limit) > MOST_COPIES:
        raise VerificationError(f"the certificate's limit on copies lets in more than {MOST_COPIES:,} of them")
    if first_use.n_module_pointers > MOST_SHORT + 2 * first_use.n_tokens:
        raise VerificationError(f"the certificate's k of {k} makes its program too large for this corpus")
    return first_use


def _value_with_cuts(bridge: FirstUseCuts, dense: Certificate) -> Fraction:
    check_shape(dense, bridge.program.n_rows, bridge.listing.program.n_variables)
    cuts = DerivationCuts.in_certificate(bridge.listing, dense)
    if (first := false_cut(bridge.listing, cuts)) is not None:
        raise VerificationError(f"cut {first} of the certificate is false: a derivation avoids all its variables")
    return lagrangian(bridge.program, replace(dense, cut_columns=bridge.listed_terms(cuts)), bridge.is_leaf)


def _whole(values: Array, size: int, limit: int) -> bool:
    return values.dtype.kind == "i" and values.shape == (size,) and bool(np.all((values >= 0) & (values < limit)))
