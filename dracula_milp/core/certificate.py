"""A lower bound that can be checked without a solver."""

from dataclasses import dataclass

from dracula_milp.core.sequences import Array, Sequences


@dataclass(frozen=True, eq=False)
class CostTable:
    """General costs, evaluated for every candidate and pointer in canonical order. Infinity is allowed."""

    entry: Array
    pointer: Array  # for one copy of a document, whatever its weight
    merged: bool  # whether equal documents share their pointers


@dataclass(frozen=True, eq=False)
class Certificate:
    """Whole-number multipliers, each worth ``2 ** exponent``, for the cover rows and for derivation cuts."""

    exponent: int
    rows: Array  # one per token of the canonical documents, then one per token of each candidate
    cut_multipliers: Array
    cut_rows: Array  # the cover row whose token each cut is about
    cut_columns: Sequences  # each cut's variables: candidate z is z, and pointer p is n_candidates + p
    costs: CostTable | None = None  # under general costs only


@dataclass(frozen=True, eq=False)
class FirstUseCertificate:
    """Multipliers for the first-use program, which lists no candidate of more than k tokens."""

    k: int
    limit: int  # the copies of a repeat that has more than this many need no t
    order: Array  # of the canonical documents
    exponent: int
    rows: Array  # those with a multiplier, rising
    multipliers: Array
    cut_multipliers: Array
    cut_rows: Array
    cut_columns: Sequences  # numbered as in the listed model with a cap of k; copies and bare characters are implied

    @property
    def costs(self) -> None:
        """The program is for standard costs only."""


AnyCertificate = Certificate | FirstUseCertificate
