"""Derivation cuts for a user's model. They are too many to list, so they are found at fractional points."""

import time

import highspy
import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.core.errors import warn
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.cuts.derivation import separate
from dracula_milp.model.formulation import add_rows
from dracula_milp.model.origin import Origin, current_values, origin_of, whole_point
from dracula_milp.problem.matrix import Rows, constraint_rows

ROUNDS = 4
ZERO_DUAL = 1e-9


def add_derivation_cuts(model: ConcreteModel) -> int:
    """Add to ``model.derivation_cut`` the cuts that the model's current values break, and count them.

    Solve the relaxation and call this in turn. The cuts hold for every binary solution, whatever the costs
    and the other constraints.
    """
    return len(add_rows(model, _violated(origin_of(model), current_values(model))))


def binding_derivation_cuts(origin: Origin, suffix: Rows) -> list[Rows]:
    """The cuts that hold up the relaxation after a few rounds. This needs no Pyomo model, and is faster without."""
    program, limit = origin.program, origin.problem.options.time_limit
    highs, began = highspy.Highs(), time.monotonic()
    highs.silent()
    highs.HandleUserInterrupt = True
    lower = np.concatenate([program.forced, np.zeros(program.n_pointers)])
    highs.addVars(len(lower), lower, np.ones(len(lower)))
    highs.changeColsCost(
        len(lower), np.arange(len(lower)), program.objective / max(origin.problem.cost_sizes, default=1)
    )
    for rows in [*constraint_rows(program, "cover"), suffix]:
        _append(highs, rows)
    first, rounds = highs.getNumRow(), list[Rows]()
    while _solved(highs, None if limit is None else limit - (time.monotonic() - began)):
        solution = highs.getSolution()
        if len(rounds) == ROUNDS or len(rows := _violated(origin, np.array(solution.col_value))) == 0:
            binding = np.abs(solution.row_dual[first:]) > ZERO_DUAL
            starts = starts_of(np.array([len(rows) for rows in rounds], np.int64))
            return [
                rows.take(np.flatnonzero(binding[a : a + len(rows)])) for rows, a in zip(rounds, starts, strict=False)
            ]
        _append(highs, rows)
        rounds.append(rows)
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    warn(
        f"the search for derivation cuts stopped after {len(rounds)} of {ROUNDS} rounds ({status}); the model is valid"
    )
    return rounds


def _violated(origin: Origin, values: Array) -> Rows:
    return separate(origin.problem, whole_point(origin, np.clip(values, 0, 1))).rows_in(origin.part)


def _append(highs: highspy.Highs, rows: Rows) -> None:
    matrix = rows.matrix
    highs.addRows(len(rows), rows.lower, rows.upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)


def _solved(highs: highspy.Highs, seconds: float | None) -> bool:
    """HiGHS runs in a thread, so that Ctrl-C need not wait for it."""
    if seconds is not None:
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0))
    thread = highs.startSolve()
    try:
        thread.join()
    finally:
        highs.cancelSolve()
        thread.join()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
