"""What a user's model remembers of the problem that it was built from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.core.errors import InputError
from dracula_milp.core.sequences import Array
from dracula_milp.model.formulation import columns
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program


@dataclass(frozen=True, eq=False)
class Origin:
    problem: Problem
    part: Part  # all of it that does not cost infinity, which is what the model holds

    @property
    def program(self) -> Program:
        return self.part.program

    def __deepcopy__(self, memo: Any) -> "Origin":
        """Nothing here changes, so clones of a model share it."""
        return self


def origin_of(model: ConcreteModel) -> Origin:
    origin = getattr(model, "_origin", None)
    if not isinstance(origin, Origin):
        raise InputError(f"expected a model made by build_model, or a clone of one, not this {type(model).__name__}")
    return origin


def current_values(model: ConcreteModel) -> Array:
    """The values of the model's t and then its w."""
    origin_of(model)
    values = np.array([variable.value for variable in columns(model)], np.float64)
    unset = np.isnan(values)
    if unset.any():
        name = columns(model)[int(unset.argmax())].name
        raise InputError(f"the model holds no solution ({name} has no value): solve it, and check that it was feasible")
    return values


def whole_point(origin: Origin, values: Array) -> Array:
    """A model's values as a point of the problem's own program, with 0 for whatever costs infinity."""
    point = np.zeros(origin.problem.program.n_variables)
    point[origin.part.columns] = values
    return point
