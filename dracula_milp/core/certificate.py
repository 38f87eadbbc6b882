"""A lower bound that can be checked without a solver."""

from dataclasses import dataclass, field

import numpy as np

from dracula_milp.core.cuts import Cuts
from dracula_milp.core.sequences import Array, Sequences

LISTED, CLOSURE, FIRST_USE = PROGRAMS = ("listed", "closure", "first-use")


@dataclass(frozen=True, eq=False)
class CostTable:
    """General costs, evaluated for every candidate and pointer in canonical order. Infinity is allowed."""

    entry: Array
    pointer: Array  # for one copy of a document, whatever its weight
    merged: bool  # whether equal documents share their pointers


@dataclass(frozen=True, eq=False)
class FirstUseShape:
    """Which first-use program a certificate is about, and which of its rows."""

    k: int
    limit: int  # the copies of a repeat that has more than this many need no t
    order: Array  # of the canonical documents
    rows: Array  # those with a multiplier, rising


@dataclass(frozen=True, eq=False)
class TermCuts:
    """Derivation cuts as versions 1 and 2 of the saved format list them."""

    root: Array
    variables: Sequences  # for a first-use program, those of the listed model with a cap of k

    def __len__(self) -> int:
        return len(self.root)


@dataclass(frozen=True, eq=False)
class Certificate:
    """Whole-number multipliers, each worth ``2 ** exponent``, for the rows, cuts and budget of one program."""

    program: str  # one of PROGRAMS
    exponent: int
    rows: Array  # one per row, or per row that ``first_use`` names
    cuts: Cuts | TermCuts = field(default_factory=Cuts.none)
    cut_multipliers: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    budget_multiplier: int = 0
    first_use: FirstUseShape | None = None
    costs: CostTable | None = None  # under general costs only
