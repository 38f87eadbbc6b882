"""Each value of ``--method`` as its list of stages. The driver skips a stage once it is pointless."""

from collections.abc import Callable
from dataclasses import replace

from dracula_milp.run.driver import Stage
from dracula_milp.run.run import Run
from dracula_milp.stages.compiling import COMPILE
from dracula_milp.stages.greedy import GREEDY, GROWTH_BOUND
from dracula_milp.stages.searching import (
    CLOSING_SEARCH,
    EXPLAIN_STALL,
    FIRST_SEARCH,
    FRACTIONAL_WHEN_ASKED,
    LONG_SEARCH,
    NO_SUFFIX_CUTS,
    START_SEARCH,
    THOROUGH_SEARCH,
)
from dracula_milp.stages.solving import (
    CHECK_SIZE,
    EXPLAIN_OPEN_GAP,
    LOAD_SOLVER,
    PROOF,
    RELAXATION,
    TRIAL_PROOF,
    solver_can_help,
    takes_start,
)


def only_if(condition: Callable[[Run], bool], *stages: Stage[Run]) -> list[Stage[Run]]:
    def guarded(stage: Stage[Run]) -> Stage[Run]:
        return replace(stage, applies=lambda run: condition(run) and stage.applies(run))

    return list(map(guarded, stages))


_START = only_if(takes_start, TRIAL_PROOF, COMPILE, GREEDY, GROWTH_BOUND, START_SEARCH, CLOSING_SEARCH)

SCHEDULES: dict[str, list[Stage[Run]]] = {
    "search": [NO_SUFFIX_CUTS, COMPILE, GREEDY, GROWTH_BOUND, FIRST_SEARCH, LONG_SEARCH, FRACTIONAL_WHEN_ASKED],
    "relax": [CHECK_SIZE, RELAXATION],
    "exact": [
        *_START,
        *only_if(lambda run: run.route.fits_solver and takes_start(run), LOAD_SOLVER, THOROUGH_SEARCH),
        PROOF,
        LONG_SEARCH,
        GROWTH_BOUND,
        EXPLAIN_OPEN_GAP,
    ],
    "auto": [
        *_START,
        *only_if(lambda run: solver_can_help(run) and takes_start(run), LOAD_SOLVER, THOROUGH_SEARCH),
        *only_if(solver_can_help, PROOF),
        LONG_SEARCH,
        GROWTH_BOUND,
        EXPLAIN_STALL,
    ],
}
