"""The stages that hand the listed model to a solver: its relaxation, and the binary program."""

import math
from dataclasses import replace
from functools import partial

from dracula_milp.core.certificate import LISTED
from dracula_milp.cuts.suffix import SuffixCuts, suffix_cuts
from dracula_milp.jobs.exact import ExactJob, solve_as_published, solve_by_parts
from dracula_milp.jobs.relaxation import relax
from dracula_milp.problem.jit import LARGE_JOB
from dracula_milp.problem.size import check_size, check_solver_size
from dracula_milp.run.driver import Stage, Until
from dracula_milp.run.run import Run
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.compiling import needs_compiling
from dracula_milp.stages.delegation import delegate, start_worker, take_point


def takes_start(run: Run) -> bool:
    """Under unsafe cuts the answer is the cut model's, which a dictionary from the search need not fit."""
    options = run.options
    if not (run.route.is_listed and run.route.fits_solver):
        return True
    return not options.no_start and (options.cuts != "suffix-all" or suffix_cuts(run.route.problem, options.cuts).safe)


def solver_can_help(run: Run) -> bool:
    n_pointers, tuning = run.instance.size.n_pointers, run.tuning
    in_time = n_pointers < tuning.pointers_solved_per_second * run.clock.seconds_left
    in_reach = (run.standing.gap < tuning.closable_gap and in_time) or n_pointers <= tuning.always_worth_a_solver
    return run.route.fits_solver and (in_reach or not takes_start(run))


def _check_size(run: Run) -> None:
    check_size(run.instance.size, run.options)
    check_solver_size(run.instance.size.n_pointers, interface_for(run.options), run.options)


def _relax(run: Run) -> None:
    suffix = _announced_suffix_cuts(run)
    run.tick("relaxation")
    cuts = suffix, run.options.cut_families, run.tuning.relaxation_stall
    job = partial(relax, run.route.problem.listing, run.solver_settings(), *cuts)
    delegate(run, job, False, receive=partial(take_point, run))


def _prove(run: Run, patience: float = math.inf) -> None:
    problem, suffix, options = run.route.problem, _announced_suffix_cuts(run), run.options
    run.tick("relaxation")
    # The listed model's certificate guides a solver even where another proves more.
    listed = [held.certificate for held in run.standing.certificates if held.certificate.program == LISTED]
    best = run.route.selection(run.standing.best.strings)
    assert best is not None
    job = ExactJob(
        problem.listing,
        run.solver_settings(),
        run.tuning,
        problem.rules,
        problem.standard_costs,
        best,
        replace(listed[0], costs=None) if listed else None,
        suffix,
        options.cut_families,
        options.no_start,
    )
    as_published = not suffix.safe or (job.no_start and "derivation" not in job.families)
    work = partial(solve_as_published if as_published else solve_by_parts, job)
    delegate(run, work, True, patience, partial(take_point, run))


def _announced_suffix_cuts(run: Run) -> SuffixCuts:
    suffix = suffix_cuts(run.route.problem, run.options.cuts or "none")
    if suffix.warning:
        run.reporter.warn(suffix.warning)
    if not suffix.safe:
        run.standing.claim_no_bound()
    return suffix


def _is_quicker_than_compiling(run: Run) -> bool:
    return run.route.is_listed and run.route.fits_solver and run.route.n_pointers < LARGE_JOB and needs_compiling(run)


def _explain_open_gap(run: Run) -> None:
    if not (run.route.fits_solver or run.standing.settled or run.clock.stop.is_set()):
        run.reporter.warn(
            f"the gap stays open: the listed model has {run.instance.size.n_pointers:,} pointers, too many for a "
            "solver, and the certificate proves no more; a smaller --max-n gives a problem that may be proved"
        )


CHECK_SIZE = Stage("the relaxation", _check_size, until=Until.NEVER)
RELAXATION = Stage("the relaxation", _relax, until=Until.HALTED)
LOAD_SOLVER = Stage("loading the solver", start_worker)
TRIAL_PROOF = Stage[Run]("the proof", lambda run: _prove(run, run.tuning.trial_seconds), _is_quicker_than_compiling)
PROOF = Stage("the proof", _prove, lambda run: run.route.fits_solver, is_last=True)
EXPLAIN_OPEN_GAP = Stage("the proof", _explain_open_gap, until=Until.NEVER)
