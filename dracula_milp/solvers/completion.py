"""Give a user's own variables the values that go with a given compression."""

from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array, hstack

from dracula_milp.core.sequences import Array
from dracula_milp.model.linear import LinearModel
from dracula_milp.solvers.highs_arrays import HighsArrays
from dracula_milp.solvers.interface import Ending, Request


def completed(linear: LinearModel, point: Array, free: Array, seconds: float | None) -> Array | None:
    """The point with the best values for the ``free`` variables, by HiGHS. None if time runs out.

    If no values satisfy the rows, these are the ones that break them least, so that a broken row can be named.
    """
    rest = linear.rest(point, free)
    for model in (rest, _elastic(rest)):
        answer = HighsArrays(model, "cover").branch(Request(seconds), None, True, lambda _: None)
        if answer.point is not None:
            whole = point.copy()
            whole[free] = answer.point[: rest.n_variables]
            return linear.tidied(whole)
        if answer.ending is Ending.LIMIT:
            break
    return None


def _elastic(linear: LinearModel) -> LinearModel:
    """Each row may be missed either way, and the objective is the sum of the misses."""
    identity, misses = eye_array(len(linear.rows)), np.zeros(2 * len(linear.rows))
    return LinearModel(
        np.concatenate([0 * linear.objective, misses + 1]),
        np.concatenate([linear.lower, misses]),
        np.concatenate([linear.upper, misses + np.inf]),
        np.concatenate([linear.integer, misses > 0]),
        replace(linear.rows, matrix=hstack([linear.rows.matrix, identity, -identity], format="csr")),
    )
