"""The kernels that a search needs, in groups, each with a function that calls its kernels on a tiny input."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dracula_milp.core.costs import Costs
from dracula_milp.core.options import Options
from dracula_milp.problem import lookup, unlisted_cover
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.problem import Problem
from dracula_milp.search import general_walk, moves, pairing, starts
from dracula_milp.search.annealer import Annealer

Exercise = Callable[[], None]


def exercises_for(options: Options) -> list[Exercise]:
    """Keys of ``KERNELS``, the slowest to compile first."""
    return [standard_moves, standard_start] if options.costs.is_standard else [general_moves]


def standard_moves() -> None:
    problem = _tiny()
    _anneal(Annealer.under_standard_costs(problem.instance), problem)


def standard_start() -> None:
    instance = _tiny().instance
    start = starts.greedy_starts(instance, lambda: False)[0]
    Annealer.under_standard_costs(instance).go_to(start)
    unlisted_cover.cover_strings(instance, start)


def general_moves() -> None:
    problem = _tiny(costs=Costs(entry=1.0))
    _anneal(Annealer.under_general_costs(problem), problem)


def _tiny(**options: Any) -> Problem:
    return build_problem(["a" * 12], Options(tokens="char", **options))


def _anneal(annealer: Annealer, problem: Problem) -> None:
    annealer.go_to(problem.candidates.all)
    annealer.follow(problem.candidates.all, np.ones(len(problem.candidates)))
    annealer.work(1, 0.0, -np.inf)


KERNELS: dict[Exercise, tuple[Kernel, ...]] = {
    standard_moves: (moves.make_moves,),
    standard_start: (
        moves.load,
        *lookup.KERNELS,
        *pairing.KERNELS,
        starts.mark_longest_phrases,
        unlisted_cover.cover_targets,
    ),
    general_moves: general_walk.KERNELS,
}
