"""The paper's cuts: at most one entry from each equivalence class. docs/cuts.md has the proof."""

from dataclasses import dataclass

import numpy as np

from dracula_milp.core.sequences import Array, Sequences, owners
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.matrix import Rows, sparse
from dracula_milp.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class SuffixCuts:
    classes: Sequences
    safe: bool  # whether an optimum of the problem is sure to satisfy them
    warning: str | None = None

    def rows_in(self, part: Part) -> Rows:
        n_classes, members = len(self.classes), (owners(self.classes.starts), self.classes.values, 1)
        matrix = sparse((n_classes, len(part.fixing.values)), members)
        return part.restricted(Rows("suffix_cut", matrix, np.full(n_classes, -np.inf), np.ones(n_classes)))


def suffix_cuts(problem: Problem, mode: str) -> SuffixCuts:
    """The suffix cuts that a value of ``--cuts`` asks for."""
    if mode in ("none", "derivation"):
        return SuffixCuts(Sequences.from_lists([]), safe=True)
    classes, options = problem.candidates.classes(), problem.options
    cause, unsafe = "general costs or forced or forbidden entries", np.ones(len(classes), bool)
    restricted = problem.table is not None or bool(options.forced or options.forbidden)
    if not restricted:
        cause, unsafe = f"--max-n {options.max_n}", _unsafe_under_cap(problem, classes)
    if mode != "suffix-all":
        note = f"the suffix cuts are left out, since they can lose the optimum under {cause}"
        return SuffixCuts(classes.take(np.flatnonzero(~unsafe)), True, note if restricted and len(classes) else None)
    if not unsafe.any():
        return SuffixCuts(classes, safe=True)
    warning = (
        f"{int(unsafe.sum()):,} of the {len(classes):,} cuts of suffix-all can lose the optimum under {cause}, "
        "so no bound and no optimality is claimed; --cuts suffix is safe"
    )
    return SuffixCuts(classes, False, warning)


def _unsafe_under_cap(problem: Problem, classes: Sequences) -> Array:
    """The classes with a member, not their longest, that ends a candidate which the cap stops from growing."""
    candidates, cap = problem.candidates, problem.options.max_n
    ends_capped = np.zeros(len(candidates), bool)
    origins = candidates.origin[candidates.length == cap]
    if cap and len(origins) and not problem.options.shallow:
        for length in range(2, cap):
            ends_capped[candidates.at(origins + (cap - length), length)] = True
    ends_capped[classes.values[classes.starts[1:] - 1]] = False
    return classes.where(ends_capped[classes.values]).lengths > 0
