"""The relaxation with each family of cuts.

- suffix: at most one entry from each safe equivalence class. These hold for the model as it stands.
- suffix-all: the same for every class. Under a cap on the length they can lose the optimum, and then the
  value is no lower bound; build_model warns when that may be so.
- derivation: every token descends through entries to a character. These hold for every binary solution.
- cycle: derivation cuts, and then sums of them and of cover rows, halved and rounded up. These hold likewise.
"""

from typing import Any

import pyomo.environ as pyo

from common import argument_parser, command_line, solve
from dracula_milp import add_cycle_cuts, add_derivation_cuts, build_model

FAMILIES = {  # the cuts that are listed at once, and the function that then adds more in rounds
    "none": ("none", None),
    "suffix": ("suffix", None),
    "suffix-all": ("suffix-all", None),
    "derivation": ("none", add_derivation_cuts),
    "cycle": ("none", add_cycle_cuts),
    "all": ("suffix", add_cycle_cuts),
}


def relaxation(
    documents: Any, cuts: str, solver: str = "highs", rounds: int = 15, time_limit: float | None = None, **options: Any
) -> pyo.ConcreteModel:
    """The solved relaxation. The time limit is for each solve."""
    listed, add_cuts = FAMILIES[cuts]
    model = build_model(documents, relax=True, cuts=listed, **options)
    solve(model, solver, time_limit)
    for _ in range(rounds if add_cuts else 0):
        if add_cuts(model) == 0:
            break
        solve(model, solver, time_limit)
    return model


if __name__ == "__main__":
    with command_line(argument_parser(__doc__, compresses=False)) as (args, corpus):
        for family in FAMILIES:
            model = relaxation(corpus, family, args.solver, time_limit=args.time_limit, max_n=args.max_n)
            print(f"{family:12}{pyo.value(model.total_cost):.4f}")
