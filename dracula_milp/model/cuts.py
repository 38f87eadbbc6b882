"""Derivation and cycle cuts for a user's model. They are too many to list, so they are found at fractional points."""

import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.cuts.separator import Separator, own_separator
from dracula_milp.model.formulation import add_rows
from dracula_milp.model.origin import current_values, origin_of


def add_derivation_cuts(model: ConcreteModel) -> int:
    """Add to ``model.derivation_cut`` the cuts that the model's current values break, and count them.

    Solve the relaxation and call this in turn. The cuts hold for every binary solution, whatever the costs
    and the other constraints.
    """
    return _add_cuts(model, frozenset({"derivation"}))


def add_cycle_cuts(model: ConcreteModel) -> int:
    """As ``add_derivation_cuts``, and then also cycle cuts, in ``model.cycle_cut``.

    Cycle cuts are sums of derivation cuts and cover rows, so they begin once few derivation cuts are left to find.
    """
    return _add_cuts(model, frozenset({"derivation", "cycle"}))


class _Separators(dict[frozenset[str], Separator]):
    """Each remembers the cuts that it has found for one model. A copy of the model starts afresh."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Separators, ()


def _add_cuts(model: ConcreteModel, families: frozenset[str]) -> int:
    point = np.clip(current_values(model), 0, 1)
    separators = vars(model).setdefault("_separators", _Separators())
    if families not in separators:
        separators[families] = own_separator(origin_of(model).program, families)
    return sum(len(add_rows(model, rows)) for rows in separators[families](point))
