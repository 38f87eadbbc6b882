"""The paper's cuts: at most one entry from each equivalence class. docs/reductions.md has the proof."""

from dataclasses import dataclass

import numpy as np

from dracula_milp.core.options import CUT_FAMILIES
from dracula_milp.core.rules import Rules, ValidUnder
from dracula_milp.core.sequences import Array, Sequences, owners
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.matrix import Rows, sparse
from dracula_milp.problem.problem import Problem

# Under a cap only some classes are safe, and under free_tokens a class is taken without its single token.
SUFFIX_CUTS = ValidUnder("cap", "shallow", "free_tokens", "max_entries")


@dataclass(frozen=True, eq=False)
class SuffixCuts:
    classes: Sequences
    safe: bool  # whether an optimum of the problem is sure to satisfy them
    warning: str | None = None

    def rows_in(self, part: Part) -> Rows:
        n_classes, members = len(self.classes), (owners(self.classes.starts), self.classes.values, 1)
        matrix = sparse((n_classes, len(part.fixing.values)), members)
        return part.restricted(Rows("suffix_cut", matrix, np.full(n_classes, -np.inf), np.ones(n_classes)))


def suffix_cuts(problem: Problem, mode: str, rules: Rules | None = None) -> SuffixCuts:
    """The suffix cuts that a value of ``--cuts`` asks for, under the problem's rules unless others are given."""
    if "suffix" not in CUT_FAMILIES[mode]:
        return SuffixCuts(Sequences.from_lists([]), safe=True)
    rules = rules or problem.rules
    if mode == "all" and rules.no_overlap:  # "all" is a default, so a grammar is not told of what it never asked for
        return SuffixCuts(Sequences.from_lists([]), safe=True)
    classes = problem.candidates.classes()
    if rules.free_tokens:  # a single token is then an entry whatever else of its class is
        classes = classes.where(problem.candidates.length[classes.values] > 1)
        classes = classes.take(np.flatnonzero(classes.lengths > 1))
    if cause := SUFFIX_CUTS.broken_by(rules):
        unsafe = np.ones(len(classes), bool)
        note: str | None = f"the suffix cuts are left out, since they can lose the optimum under {cause}"
    else:
        cause, unsafe, note = f"--max-n {problem.options.max_n}", _unsafe_under_cap(problem, classes), None
    if mode != "suffix-all":
        return SuffixCuts(classes.take(np.flatnonzero(~unsafe)), True, note if len(classes) else None)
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
    if cap and len(origins) and not problem.rules.shallow:
        for length in range(2, cap):
            ends_capped[candidates.at(origins + (cap - length), length)] = True
    ends_capped[classes.values[classes.starts[1:] - 1]] = False
    return classes.where(ends_capped[classes.values]).lengths > 0
