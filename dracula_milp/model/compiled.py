"""Read a user's Pyomo model, as it now stands, into arrays."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, ConcreteModel, Constraint, Objective, Suffix, maximize, value
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array, vstack

from dracula_milp.core.errors import InputError, one_line
from dracula_milp.core.result import ChangedModel
from dracula_milp.core.sequences import Array, owners
from dracula_milp.model.additions import added_name
from dracula_milp.model.formulation import columns
from dracula_milp.model.linear import LinearModel
from dracula_milp.model.origin import origin_of
from dracula_milp.problem.matrix import Rows, sparse
from dracula_milp.problem.program import Program

ROWS_PER_LOOK = 20_000  # at the clock
LARGEST_NUMBER = 1e15  # HiGHS refuses a larger coefficient
BY_HAND = "solve it with a solver from pyomo.environ.SolverFactory, and call read_solution"


@dataclass(frozen=True, eq=False)
class Compiled:
    """The columns are t, w, the flow form's slacks, and then the user's own variables."""

    linear: LinearModel
    variables: list[VarData]  # one per column, but a last one for the constant of the user's own objective
    constraints: list[ConstraintData]  # one per row, but the last few that tie pointers to their entries
    change: ChangedModel  # ``linear`` minimises, whatever its sense

    def fault_in(self, point: Array, among: Array | None = None) -> str | None:
        """The first bound or constraint that a point breaks, by name. ``among`` marks the rows that count."""
        if len(outside := self.linear.broken_bounds(point)):
            variable = self.variables[outside[0]]
            return f"the {'fixed value' if variable.fixed else 'bounds'} of {one_line(variable.name)}"
        broken = self.linear.broken_rows(point)
        broken = broken if among is None else broken[among[broken]]
        if not len(broken):
            return None
        first = self.constraints[broken[0]].name if broken[0] < len(self.constraints) else "pointer_needs_target"
        return f"the constraint {one_line(first)}" + (f" and {len(broken) - 1:,} more" if len(broken) > 1 else "")

    def plainly_impossible(self) -> str | None:
        """Why the model is infeasible, if one variable or one row shows it. A solver would not name it."""
        linear = self.linear
        if len(crossed := np.flatnonzero(linear.lower > linear.upper)):
            return f"no value of {self.variables[crossed[0]].name} is within its bounds"
        if len(hopeless := linear.hopeless_rows()) and hopeless[0] < len(self.constraints):
            return f"no values within their bounds satisfy the constraint {self.constraints[hopeless[0]].name}"
        return None

    def as_stated(self, minimised: float) -> float:
        """A value of ``linear``'s objective as one of the model's."""
        return 0.0 - minimised if self.change.sense == "maximize" else minimised

    def current_point(self) -> Array:
        """With 0 for a variable that has no value."""
        point = np.ones(self.linear.n_variables)
        point[: len(self.variables)] = [variable.value or 0.0 for variable in self.variables]
        return point

    def load(self, point: Array) -> None:
        for variable, x in zip(self.variables, point.tolist(), strict=False):
            if not variable.fixed:
                variable.set_value(x, skip_validation=True)


class Halted(Exception):
    """The caller no longer wants the model."""


def compile_model(model: ConcreteModel, halted: Callable[[], bool] = lambda: False) -> Compiled:
    """Raises InputError unless the model is linear, with one objective and binary t and w."""
    program, objective, reader = origin_of(model).program, _the_objective(model), _Reader(columns(model, slacks=True))
    n_stock = len(reader.variables)
    with PauseGC():
        priced, prices, constant = reader.terms(objective, objective.expr)
        constraints = list(model.component_data_objects(Constraint, active=True))
        rows = reader.rows(constraints, halted)
        families = [added_name(model, constraint) for constraint in constraints]
        lower, upper, integer = np.array([_domain(variable) for variable in reader.variables], np.float64).T
    if not (binary := (integer > 0) & (lower >= 0) & (upper <= 1))[: program.n_variables].all():
        raise InputError(
            f"{reader.variables[int(binary.argmin())].name} is not binary, so a solution need be no compression: "
            "build the model with relax=False, or solve it with a solver from pyomo.environ.SolverFactory"
        )
    own, cost = np.zeros(len(lower)), np.pad(program.objective, (0, len(lower) - program.n_variables))
    own[priced] = prices
    _check_sizes(np.append(own, constant), lambda _: objective)
    fixed = np.array([variable.fixed for variable in reader.variables])  # Pyomo has moved these into the constant
    is_cost = np.array_equal(own[~fixed], cost[~fixed]) and np.isclose(constant, cost[fixed] @ lower[fixed], 1e-12, 0)
    sense = "maximize" if objective.sense == maximize else None if is_cost else "minimize"
    if sense is not None:
        cost = np.append(own, constant) * (-1 if sense == "maximize" else 1)
        lower, upper, integer = (np.append(each, 1.0) for each in (lower, upper, integer))
        rows.matrix.resize((len(rows), len(cost)))
    linear = LinearModel(cost, lower, upper, integer > 0, rows)
    linear = _without_idle_pointers(linear, program, np.array([name is not None for name in families], bool))
    added = _distinct(families), _distinct(added_name(model, variable) for variable in reader.variables[n_stock:])
    return Compiled(linear, reader.variables, constraints, ChangedModel(*added, sense))


def rows_over_t_and_w(model: ConcreteModel, constraints: list[ConstraintData]) -> Rows:
    """Raises InputError unless the constraints are linear, and in the model's t and w alone."""
    reader = _Reader(columns(model))
    rows = reader.rows(constraints, lambda: False)
    if others := reader.variables[len(columns(model)) :]:
        raise InputError(f"{one_line(others[0].name)} is no t or w of this model")
    return rows


def _without_idle_pointers(linear: LinearModel, program: Program, is_added: Array) -> LinearModel:
    """Add w <= t for each pointer of an entry that an added row or the objective could want for its own sake.

    A pointer inside a string that is no entry builds nothing, and is no part of the compression.
    """
    rows, added = linear.rows, linear.rows.take(np.flatnonzero(is_added))
    row, weight = owners(added.matrix.indptr), added.matrix.data
    wanted = linear.objective < 0
    wanted[added.matrix.indices[np.isfinite(np.where(weight > 0, added.lower[row], added.upper[row]))]] = True
    target = program.row_entry[program.row]
    tied = np.flatnonzero(wanted[program.n_entries : program.n_variables] & (target >= 0) & (program.cost >= 0))
    numbers = np.arange(len(tied))
    links = sparse((len(tied), linear.n_variables), (numbers, program.n_entries + tied, 1), (numbers, target[tied], -1))
    sides = np.append(rows.lower, np.full(len(tied), -np.inf)), np.append(rows.upper, np.zeros(len(tied)))
    return replace(linear, rows=Rows(rows.family, vstack([rows.matrix, links], format="csr"), *sides))


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))


class _Reader:
    """Numbers the variables as it meets them."""

    def __init__(self, known: list[VarData]) -> None:
        self.variables = list(known)
        self._column = {id(variable): j for j, variable in enumerate(known)}

    def terms(self, owner: Any, expression: Any) -> tuple[list[int], Any, float]:
        """The columns, their coefficients, and the constant."""
        try:
            form = generate_standard_repn(expression, quadratic=False)
        except (ValueError, TypeError, ArithmeticError) as error:
            for variable in identify_variables(expression):
                _domain(variable)  # its complaint is the clearer one
            raise InputError(f"cannot evaluate {one_line(owner.name)}: {one_line(error)}") from None
        if not form.is_linear():
            raise InputError(f"{one_line(owner.name)} is not linear: linearise it, or {BY_HAND}")
        for variable in form.linear_vars:
            if id(variable) not in self._column:
                self._column[id(variable)] = len(self.variables)
                self.variables.append(variable)
        return [self._column[id(variable)] for variable in form.linear_vars], form.linear_coefs, form.constant

    def rows(self, constraints: list[ConstraintData], halted: Callable[[], bool]) -> Rows:
        starts, indices, data, sides = [0], list[int](), list[float](), []
        for number, constraint in enumerate(constraints, 1):
            if number % ROWS_PER_LOOK == 0 and halted():
                raise Halted
            try:
                low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            except ValueError as error:
                raise InputError(f"cannot evaluate {one_line(constraint.name)}: {one_line(error)}") from None
            used, weights, constant = self.terms(constraint, body)
            indices += used
            data += weights
            starts.append(len(indices))
            sides.append((-np.inf if low is None else low - constant, np.inf if high is None else high - constant))
        values, row = np.array(data, np.float64), owners(np.array(starts))
        _check_sizes(values, lambda k: constraints[row[k]])
        # A row of tiny coefficients would pass within any tolerance. A power of two scales it without rounding.
        largest = np.zeros(len(sides))
        np.maximum.at(largest, row, np.abs(values))
        factor = np.where((largest > 0) & (largest < 1), np.ldexp(1.0, 1 - np.frexp(largest)[1]), 1.0)
        lower, upper = np.array(sides, np.float64).reshape(-1, 2).T * factor
        numbers = np.array(indices, np.int32), np.array(starts, np.int32)
        matrix = csr_array((values * factor[row], *numbers), (len(sides), len(self.variables)))
        return Rows("row", matrix, lower, upper)


def _the_objective(model: ConcreteModel) -> Any:
    for kind in model.collect_ctypes(active=True) - {Block, Constraint, Objective, Suffix}:
        if issubclass(kind, ActiveComponent) and (found := next(model.component_objects(kind, True), None)) is not None:
            raise InputError(
                f"{one_line(found.name)} is of the type {kind.__name__}, and no linear constraint: "
                f"transform the model first, or {BY_HAND}"
            )
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(
            f"the model has {len(objectives)} active objectives, and needs one"
            + (": call model.total_cost.deactivate() to replace the cost" if objectives else "")
        )
    return objectives[0]


def _domain(variable: VarData) -> tuple[float, float, bool]:
    """Its bounds, and whether it is whole. The bounds cross if it is fixed outside them."""
    low, high = variable.bounds
    low, high, is_whole = -np.inf if low is None else low, np.inf if high is None else high, variable.is_integer()
    if variable.fixed:
        if (x := value(variable, exception=False)) is None:
            raise InputError(f"{one_line(variable.name)} is fixed, but has no value")
        low, high, is_whole = max(low, x), min(high, x), is_whole or x == round(x)
    elif not is_whole and not variable.is_continuous():
        raise InputError(f"{one_line(variable.name)} is neither integer nor continuous: give it a plain domain")
    return (np.ceil(low - 1e-9), np.floor(high + 1e-9), True) if is_whole else (low, high, False)


def _check_sizes(numbers: Array, owner: Callable[[int], Any]) -> None:
    if len(bad := np.flatnonzero(~(np.abs(numbers) < LARGEST_NUMBER))):
        raise InputError(
            f"{one_line(owner(bad[0]).name)} has the coefficient {numbers[bad[0]]:g}, which no solver takes"
        )
