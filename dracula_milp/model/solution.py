"""Read a solved model back as a compression."""

import numpy as np
from pyomo.core import ConcreteModel

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array
from dracula_milp.model.formulation import columns
from dracula_milp.model.origin import Origin, current_values, origin_of, whole_point
from dracula_milp.problem.solutions import to_compression

INTEGRALITY_TOLERANCE = 1e-4  # ten times the loosest default among the five solvers


def read_solution(model: ConcreteModel) -> Compression:
    """The entries and pointers of a solved model from ``build_model``, exactly as the solver left them.

    Nothing is covered anew, so the user's own constraints still hold. Only the pointers of strings outside
    the dictionary, which build nothing, are left out. Raises InputError if the model is not solved, and
    VerificationError if its values are not a compression.
    """
    values = current_values(model)
    chosen = values > 0.5
    fractional = np.abs(values - chosen) > INTEGRALITY_TOLERANCE
    if fractional.any():
        variable = columns(model)[int(fractional.argmax())]
        raise VerificationError(
            f"the solution is not binary ({variable.name} is {variable.value:.6g}): "
            "build the model with relax=False, and use a solver that handles integer variables"
        )
    return compression_at(model, chosen)


def compression_at(model: ConcreteModel, chosen: Array) -> Compression:
    """The compression that a mask over the model's t and w marks. Raises VerificationError if it is none."""
    origin = origin_of(model)
    _check_dictionary(model, origin, chosen)
    t, w = np.split(whole_point(origin, chosen) > 0, [origin.problem.program.n_entries])
    compression = to_compression(origin.problem, t, w)
    try:
        compression.decode()
    except VerificationError as error:
        raise VerificationError(f"the model's values are not a compression: {error}") from None
    return compression


def _check_dictionary(model: ConcreteModel, origin: Origin, chosen: Array) -> None:
    program = origin.program
    t, w = np.split(chosen, [program.n_entries])
    if (program.forced & ~t).any():
        missing = origin.problem.name(program.candidates[program.forced & ~t][0])
        raise VerificationError(f"the model's values leave out the forced entry '{missing}'")
    dangling = w & program.by_target(t, True) & ~program.by_source(t, True)
    if dangling.any():
        p = int(dangling.argmax())
        source = origin.problem.name(program.candidates[program.source[p]])
        pointer = columns(model)[program.n_entries + p].name
        raise VerificationError(f"the model's values are not a compression: {pointer} uses '{source}', not an entry")
    if program.budget is not None and t.sum() > program.budget:
        raise VerificationError(
            f"the model's values hold more entries than max_entries={origin.problem.options.max_entries} allows"
        )
    if program.no_overlap and (program.excess(chosen.astype(np.float64))[program.by_row(t, True)] > 0).any():
        raise VerificationError("the model's values hold pointers that overlap, which no_overlap does not allow")
