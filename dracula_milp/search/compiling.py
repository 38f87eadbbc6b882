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
from dracula_milp.search import general_state, moves, re_pair, starts
from dracula_milp.search.annealer import Annealer

Exercise = Callable[[], None]


def exercises_for(options: Options) -> list[Exercise]:
    """Keys of ``KERNELS``, the slowest to compile first."""
    if not options.costs.is_standard:
        return [general_moves]
    return [tiling_moves, tiling_cover, greedy_start] if options.no_overlap else [standard_moves, cover, greedy_start]


def standard_moves(no_overlap: bool = False) -> None:
    problem = _tiny(no_overlap=no_overlap)
    _anneal(Annealer.under_standard_costs(problem.instance), problem)


def tiling_moves() -> None:
    standard_moves(no_overlap=True)


def cover(no_overlap: bool = False) -> None:
    problem = _tiny(no_overlap=no_overlap)
    Annealer.under_standard_costs(problem.instance).go_to(problem.candidates.all)
    unlisted_cover.cover_strings(problem.instance, problem.candidates.all)


def tiling_cover() -> None:
    cover(no_overlap=True)


def greedy_start() -> None:
    instance = _tiny(max_n=7).instance
    lookup.look_up(instance.index, starts.greedy_starts(instance, lambda: False)[0])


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
    tiling_moves: (moves.make_moves_tiled,),
    cover: (moves.load, unlisted_cover.cover_targets),
    tiling_cover: (moves.load_tiled, unlisted_cover.tile_targets),
    greedy_start: (*lookup.KERNELS, *re_pair.KERNELS, starts.mark_longest_phrases),
    general_moves: general_state.KERNELS,
}
