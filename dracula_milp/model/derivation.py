"""Derivation cuts for a user's model. They are too many to list, so they are found at fractional points."""

import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.cuts.derivation import separate
from dracula_milp.model.formulation import add_rows
from dracula_milp.model.origin import current_values, origin_of, whole_point


def add_derivation_cuts(model: ConcreteModel) -> int:
    """Add to ``model.derivation_cut`` the cuts that the model's current values break, and count them.

    Solve the relaxation and call this in turn. The cuts hold for every binary solution, whatever the costs
    and the other constraints.
    """
    origin = origin_of(model)
    point = whole_point(origin, np.clip(current_values(model), 0, 1))
    return len(add_rows(model, separate(origin.problem, point).rows_in(origin.part)))
