"""The stages in which the annealer and the first-order bound work side by side."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

from dracula_milp.run.driver import Stage, Until
from dracula_milp.run.fractional import when_asked
from dracula_milp.run.plan import Plan, Planner
from dracula_milp.run.run import Run


def _search(run: Run, plan: Callable[[Planner, float], Plan]) -> None:
    """``plan`` is given the seconds that the search has left."""
    tuning = run.tuning
    least = (tuning.seconds_per_placed_token + tuning.seconds_per_written_token) * run.instance.n_tokens
    if run.clock.seconds_left <= least or run.search.seconds_left <= 0.01 * run.clock.elapsed:
        return run.clock.run_out()
    run.tick("search")
    run.search.carry_out(plan(run.search.plans, run.search.seconds_left), run.tick)
    run.n_cuts = run.search.n_cuts


def _first(run: Run) -> None:
    _search(run, lambda plans, seconds: plans.first(run.tuning.first_search_share * seconds))


def _start(run: Run) -> None:
    _search(run, lambda plans, seconds: plans.start(run.tuning.start_search_share * seconds))


def _closing(run: Run) -> None:
    """Go on while the bound is heading for the cost, or the cost for the bound."""
    standing, ends = run.standing, time.monotonic() + run.tuning.closing_search_share * run.clock.seconds_left
    saved = math.inf
    while not (standing.settled or run.clock.halted or run.clock.ran_out) and time.monotonic() < ends:
        cost, outlook = standing.best.cost, run.search.outlook
        reach = float(run.route.scale.next_total(outlook)) if math.isfinite(outlook) else outlook
        if cost > reach + min(2 * saved, run.tuning.closable_gap * abs(cost)) or (run.search.is_bounded and not saved):
            return
        _search(run, lambda plans, _: plans.closing(ends - time.monotonic()))
        saved = cost - standing.best.cost


def _thorough(run: Run) -> None:
    _search(run, lambda plans, seconds: plans.thorough(run.tuning.thorough_search_share * seconds))


def _long(run: Run) -> None:
    """A fixed amount of work, or with a time limit one cooling after another."""
    clock, heats = run.clock, cycle(run.tuning.heats)
    _promise_fractional(run)
    if clock.time_limit is None:
        _search(run, lambda plans, _: plans.fixed())
    else:
        clock.ran_out = False  # an earlier stage's share may have
        while not (run.standing.settled or clock.stalled or clock.ran_out or clock.stop.is_set()):
            _search(run, lambda plans, seconds: replace(plans.timed(seconds, run.standing.best.cost), heat=next(heats)))
    if run.has_searched:
        run.relaxed_point = run.search.relaxed_point()


def _promise_fractional(run: Run) -> None:
    run.fractional_when_asked = when_asked(run.instance, run.route.table, run.tuning)


def _has_time_limit(run: Run) -> bool:
    return run.clock.time_limit is not None


def _has_wide_gap(run: Run) -> bool:
    return run.standing.gap > run.tuning.wide_gap and not run.route.is_small


def _warn_of_suffix_cuts(run: Run) -> None:
    if run.options.cut_families == {"suffix"}:
        run.reporter.warn("the search does not use suffix cuts")


def _explain_stall(run: Run) -> None:
    clock = run.clock
    if clock.stalled and not (run.standing.settled or clock.ran_out or clock.stop.is_set()):
        run.reporter.warn(
            f"the run ended since neither cost nor bound moved for {clock.patience:.0f} s: "
            "to go on, give a --time-limit, or use --method exact"
        )


FIRST_SEARCH = Stage("the search", _first, _has_time_limit)
START_SEARCH = Stage("the search", _start)
CLOSING_SEARCH = Stage("the search", _closing, lambda run: run.has_searched and not run.route.is_small)
THOROUGH_SEARCH = Stage("the search", _thorough, _has_wide_gap)
LONG_SEARCH = Stage("the search", _long)
FRACTIONAL_WHEN_ASKED = Stage("the search", _promise_fractional, until=Until.NEVER)
EXPLAIN_STALL = Stage("the search", _explain_stall, until=Until.NEVER)
NO_SUFFIX_CUTS = Stage("the search", _warn_of_suffix_cuts, until=Until.NEVER)
