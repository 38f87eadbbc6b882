"""Whether a solve lists its candidates. The listed model gives the better bound while repeats are short."""

import math

from dracula_milp.methods.clock import Clock
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.unlisted_run import UnlistedRun
from dracula_milp.problem.build import list_problem
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.size import can_list, fits_solver
from dracula_milp.solvers.settings import interface_for

ALWAYS_LISTED = 1_000_000  # pointers
SHARE_IF_FIRST_USE_SUITS = 0.1  # of those: past it, that program with cuts proves more, and sooner
POINTERS_PER_TOKEN = 12  # up to here the listed model is as small as a first-use program
SHORT_CAP, MOST_UNDER_A_SHORT_CAP = 20, 30_000_000  # tokens and pointers: the first-use bound ignores a cap
POINTERS_PER_SECOND = 1_000_000  # of the time limit: with more, listing them would leave no time to search


def problem_if_listed(instance: Instance) -> Problem | None:
    return list_problem(instance) if _wants_list(instance) else None


def new_run(instance: Instance, problem: Problem | None, clock: Clock, reporter: Reporter) -> ListedRun | UnlistedRun:
    return UnlistedRun(instance, clock, reporter) if problem is None else ListedRun(problem, clock, reporter)


def _wants_list(instance: Instance) -> bool:
    options, size = instance.options, instance.size
    if not options.costs.is_standard or options.method == "relax":
        return True
    if not can_list(size, options):
        return False
    as_published = options.method != "search" and (options.no_start or options.cuts == "suffix-all")
    in_time = POINTERS_PER_SECOND * (options.time_limit or math.inf)
    always = ALWAYS_LISTED * (SHARE_IF_FIRST_USE_SUITS if _first_use_suits(instance) else 1)
    return (
        size.n_pointers <= max(always, POINTERS_PER_TOKEN * instance.n_tokens)
        or (size.longest <= SHORT_CAP and size.n_pointers <= min(MOST_UNDER_A_SHORT_CAP, in_time))
        or (as_published and fits_solver(size.n_pointers, interface_for(options), options))
    )


def _first_use_suits(instance: Instance) -> bool:
    """Whether the options ask for nothing that this program ignores or prices too low."""
    options = instance.options
    is_restricted = options.shallow or options.forced or options.forbidden or instance.reaches_cap
    return not is_restricted and options.costs.character >= 1 and options.cuts in ("derivation", "all")
