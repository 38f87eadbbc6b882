"""Bounds in integers from the programs that list no long candidate: first-use, and closure."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dracula_milp.bounds.first_use import FIRST_K
from dracula_milp.bounds.first_use_ascent import hardest_rows
from dracula_milp.bounds.first_use_certificate import largest_k
from dracula_milp.bounds.first_use_cuts import FirstUseCuts
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.core.options import Options
from dracula_milp.cuts.derivation import DerivationCuts
from dracula_milp.jobs.first_use import Goal, Hint, Outcome, solve_closure, solve_first_use
from dracula_milp.problem.closure import closure_program
from dracula_milp.problem.first_use import FirstUse, scattered_order
from dracula_milp.problem.size import fits_solver
from dracula_milp.run.driver import Stage
from dracula_milp.run.run import Run
from dracula_milp.solvers.interface import LicenceTooSmall
from dracula_milp.solvers.isolation import Send
from dracula_milp.solvers.settings import interface_for
from dracula_milp.stages.delegation import delegate
from dracula_milp.suffix.index import Strings

LISTED_PER_TOKEN = 20  # pointers: a listed model with fewer is about as small as these programs, and exact
SMALL_CORPUS, LARGE_CORPUS = 12_000, 300_000  # tokens
CLOSABLE_GAP = 0.005
POINTERS_PER_SECOND, LEAST_POINTERS = 4000, 20_000  # of a first-use program that is worth a solver
COPIES_PER_TOKEN, LEAST_COPIES = 4, 10_000  # that need a t
TERMS_PER_SECOND, LEAST_TERMS, MOST_TERMS = 2000, 30_000, 500_000  # of a closure program, likewise
LEAST_SAVING = 2  # of the closure program against the listed model; on runs it saves nothing
LONG_POINTERS = 10  # tokens on average, from which the flow form is used: the cover form would be dense
OVERRUN = 1.0  # seconds, for a solver to hand in its bound

Job = Callable[[Goal, Send], None]


def _is_worth_trying(run: Run) -> bool:
    instance = run.instance
    return (
        run.route.has_long_repeats
        and instance.size.n_pointers > LISTED_PER_TOKEN * instance.n_tokens
        and instance.n_tokens <= (LARGE_CORPUS if run.standing.gap < CLOSABLE_GAP else SMALL_CORPUS)
    )


def _prove(run: Run) -> None:
    tuning, is_last_chance = run.tuning, run.options.method == "exact" and not run.route.fits_solver
    seconds = tuning.unlimited_seconds if run.options.time_limit is None else run.clock.seconds_left
    run.obstacles.append(prove_by_first_use(run, (1 + is_last_chance) * tuning.unlisted_proof_share * seconds))


UNLISTED_PROOF = Stage("the proof for long repeats", _prove, _is_worth_trying)


def prove_by_first_use(run: Run, seconds: float) -> str:
    """Raise the bound for about this long at most. Returns why it rose no further, for a gap that stays open."""
    ends, reasons = time.monotonic() + seconds, {}
    for name, share, job in _programs(run, seconds):
        outcome = Outcome.TOO_LARGE if job is None else _carry_out(run, job, share * (ends - time.monotonic()))
        if outcome is not Outcome.TOO_LARGE or name not in reasons:
            reasons[name] = f"the {name} program {outcome.value}"
        if run.standing.settled or run.clock.halted or not run.standing.solver_trusted or time.monotonic() >= ends:
            break
        if name == "closure" and outcome is Outcome.SOLVED:
            break
    run.tick("search")
    return ", and ".join(reasons.values())


def _programs(run: Run, seconds: float) -> Iterator[tuple[str, float, Job | None]]:
    """Each program, with its share of the time left; None for one that is too large."""
    documents, options = run.instance.documents, run.options
    certificate = next((held.certificate for held in run.standing.certificates), None)
    closure = _closure_job(run, int(min(max(TERMS_PER_SECOND * seconds, LEAST_TERMS), MOST_TERMS)))
    most_pointers = max(POINTERS_PER_SECOND * seconds, LEAST_POINTERS)
    first_use = FirstUse(documents, options, min(FIRST_K, largest_k(documents)), scattered_order(documents))
    limit = first_use.limit_within(max(COPIES_PER_TOKEN * first_use.n_tokens, LEAST_COPIES))
    yield "first-use", 0.5 if closure is None else 0.15, _first_use_job(first_use, limit, most_pointers, None)
    yield "closure", 1.0, closure
    if isinstance(certificate, FirstUseCertificate) and len(certificate.cut_rows):
        first_use = FirstUse(documents, options, certificate.k, certificate.order)
        yield "first-use", 1.0, _first_use_job(first_use, certificate.limit, most_pointers, certificate)


def _closure_job(run: Run, most_terms: int) -> Job | None:
    closure = closure_program(run.instance.documents, run.options, most_terms)
    if closure is None or not _fits(closure.program.n_pointers, run.options):
        return None
    n_listed = run.instance.size.n_pointers
    listed_is_quicker = _fits(n_listed, run.options) and n_listed < LEAST_SAVING * closure.program.n_pointers
    return None if listed_is_quicker else partial(solve_closure, closure)


def _fits(n_pointers: int, options: Options) -> bool:
    return fits_solver(n_pointers, interface_for(options), options)


def _first_use_job(first_use: FirstUse, limit: int, most: float, cuts_of: FirstUseCertificate | None) -> Job | None:
    n_pointers = first_use.n_pointers(limit)
    if n_pointers > most or not _fits(n_pointers, first_use.options):
        return None
    program, rows = first_use.program(limit), None
    if cuts_of is None:
        program = hardest_rows(program)[0]
    else:
        bridge = FirstUseCuts(first_use, program)
        rows = bridge.in_full(DerivationCuts.of(bridge.listing, cuts_of.cut_rows, cuts_of.cut_columns)).rows()
    is_dense = program.length.mean() > LONG_POINTERS
    job = partial(solve_first_use, program, rows, Strings(*first_use.places(limit)))
    return partial(_in_flow_form, job) if is_dense else job


def _in_flow_form(job: Job, goal: Goal, send: Send) -> None:
    job(replace(goal, settings=replace(goal.settings, form="flow")), send)


def _carry_out(run: Run, job: Job, seconds: float) -> Outcome:
    outcomes = [Outcome.STOPPED]

    def receive(message: Any) -> None:
        if isinstance(message, Hint):
            run.offer_strings(message.strings)
        else:
            outcomes.append(message)

    settings = replace(run.solver_settings(), deadline=min(time.monotonic() + seconds, run.clock.deadline))
    goal = Goal(settings, run.standing.bound or 0.0, run.standing.best.cost)
    try:
        delegate(run, partial(job, goal), True, seconds + OVERRUN, receive)
    except LicenceTooSmall:
        return Outcome.UNLICENSED
    return outcomes[-1]
