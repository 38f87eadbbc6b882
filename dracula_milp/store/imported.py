"""Turn a solver's solution of an exported model into a result."""

import os
import re
from collections.abc import Iterator
from tempfile import TemporaryDirectory

import numpy as np
from pyomo.core import ConcreteModel, TextLabeler

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError, VerificationError, one_line
from dracula_milp.core.result import Result, Status
from dracula_milp.core.version import __version__
from dracula_milp.model.formulation import columns
from dracula_milp.model.origin import origin_of
from dracula_milp.model.solution import INTEGRALITY_TOLERANCE, compression_at
from dracula_milp.store.export import WRITER_OPTIONS, export_model
from dracula_milp.store.solution_files import SolutionFile

PRINTED_DIGITS = 1e-6  # relative: the most that a cost loses in any of the files


class _Fractional(VerificationError):
    """It may well be of this model, but of its relaxation."""


def imported_result(model: ConcreteModel, solution: SolutionFile, label: str) -> Result:
    """A file proves nothing, so the result has no bound. Raises InputError for a solution of another model."""
    problem = origin_of(model).problem
    try:
        compression = _compression(model, solution)
    except _Fractional as error:
        raise InputError(f"{label} is no compression: {error}, so it solves a relaxation") from None
    except VerificationError as error:
        raise InputError(
            f"{label} is a solution of another model: {error}. Give import the input and the options that export had"
        ) from None
    return Result(
        Status.FEASIBLE,
        compression,
        bound=None,
        options=problem.options,
        n_candidates=problem.instance.size.n_candidates,
        seconds=0.0,
        standard_costs=problem.options.costs.is_standard,
        version=__version__,
    )


def _compression(model: ConcreteModel, solution: SolutionFile) -> Compression:
    labeler = TextLabeler()
    column = {labeler(variable): j for j, variable in enumerate(columns(model, slacks=True))}
    if solution.n_columns not in (None, len(column)):
        raise VerificationError(f"it has {solution.n_columns:,} variables, and this model {len(column):,}")
    faults = []
    for values in _by_name(model, solution):
        try:
            return _checked(model, column, values, solution.objective)
        except VerificationError as fault:
            faults.append(fault)
    raise faults[0]


def _by_name(model: ConcreteModel, solution: SolutionFile) -> Iterator[dict[str, float]]:
    """Columns are numbered in the order in which a file first names them, which differs between LP and MPS."""
    if not solution.is_numbered:
        yield solution.values
        return
    for ending in WRITER_OPTIONS:
        with TemporaryDirectory(prefix="dracula-") as folder:
            export_model(model, path := os.path.join(folder, f"model.{ending}"))
            with open(path, encoding="ascii") as file:
                names = re.findall(r"(?<!\S)(?:t|document|entry)\(\S+", file.read())
        yield dict(zip(dict.fromkeys(names), solution.values.values(), strict=False))


def _checked(
    model: ConcreteModel, column: dict[str, int], values: dict[str, float], claimed: float | None
) -> Compression:
    if (unknown := next((name for name in values if name not in column), None)) is not None:
        raise VerificationError(f"this one has no variable {one_line(unknown)[:60]}")
    point, costs = np.zeros(len(column)), origin_of(model).program.objective
    point[[column[name] for name in values]] = list(values.values())
    point = point[: len(costs)]
    cost = float(costs @ point)
    if claimed is not None and not abs(claimed - cost) <= PRINTED_DIGITS * float(np.abs(costs) @ np.abs(point)) + 1e-8:
        raise VerificationError(f"it claims a cost of {claimed:.12g}, and costs {cost:.12g} in this one")
    chosen = point > 0.5
    if len(fractional := np.flatnonzero(np.abs(point - chosen) > INTEGRALITY_TOLERANCE)):
        raise _Fractional(f"{list(column)[fractional[0]]} is {point[fractional[0]]:.6g}")
    return compression_at(model, chosen)
