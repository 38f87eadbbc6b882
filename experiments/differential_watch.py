"""Run one trial with the package handicapped as the trial says, and note every bound that any stage offers."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

from differential_trials import Trial
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.run.plan import Plan
from dracula_milp.run.search import Search
from dracula_milp.run.standing import Standing
from dracula_milp.run.tuning import Tuning
from dracula_milp.stages import first_use_proof
from dracula_milp.stages.first_use_proof import prove_by_first_use

WORK_PER_STEP = 50  # of the annealer, in a search that is cut short
KINDS = ("listed", "listed with cuts", "first-use", "first-use with cuts", "solver", "solver, unlisted")


class Offered(NamedTuple):
    kind: str  # one of KINDS
    value: float


@contextmanager
def watching(trial: Trial) -> Iterator[list[Offered]]:
    """Yields the bounds, among them those that the run goes on to ignore, discard or replace."""
    bounds: list[Offered] = []
    certify, take_solver_bound, carry_out = Standing.certify, Standing.take_solver_bound, Search.carry_out

    def noting_certificate(self: Standing, certificate: Any, bound: Any) -> None:
        bounds.append(Offered(_kind_of(certificate), float(bound)))
        certify(self, certificate, bound)

    def noting_solver_bound(self: Standing, bound: float) -> None:
        if self.claims_bound:
            bounds.append(Offered("solver", self.tolerance.proved_by(bound)))
        take_solver_bound(self, bound)

    def noting_unlisted_programs(*arguments: Any) -> str:
        n_earlier, reason = len(bounds), prove_by_first_use(*arguments)
        bounds[n_earlier:] = [Offered("solver, unlisted", bound.value) for bound in bounds[n_earlier:]]
        return reason

    def briefly(self: Search, plan: Plan, tick: Any) -> None:
        if steps := trial.search_steps:
            carry_out(self, replace(plan, steps=steps, work=WORK_PER_STEP * steps, epochs=2), tick)

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(patch.multiple(Standing, certify=noting_certificate, take_solver_bound=noting_solver_bound))
        stack.enter_context(patch.object(first_use_proof, "prove_by_first_use", noting_unlisted_programs))
        if trial.search_steps is not None:
            stack.enter_context(patch.object(Search, "carry_out", briefly))
        if trial.poor:
            stack.enter_context(patch.object(Standing, "offer", lambda self, incumbent: None))
        if trial.inline and trial.options.get("interface") == "arrays":
            stack.enter_context(small_parts_in_this_process())
        if trial.route != "listed":
            stack.enter_context(_as_if_repeats_were_long(trial))
        yield bounds


def tuning_for(trial: Trial) -> Tuning:
    tuning = Tuning(part_pointers=1) if trial.inline else Tuning()
    if trial.route != "listed":
        tuning = replace(tuning, long_repeat=0)
    if trial.route == "unlisted":
        tuning = replace(tuning, always_listed=0, listed_if_unrestricted=0, listed_per_token=0, short_cap=0)
    return tuning


def _kind_of(certificate: Any) -> str:
    program = "first-use" if isinstance(certificate, FirstUseCertificate) else "listed"
    return f"{program} with cuts" if certificate is not None and len(certificate.cut_rows) else program


@contextmanager
def _as_if_repeats_were_long(trial: Trial) -> Iterator[None]:
    """The first-use bound also hurries through its programs, so that a short search reaches those with cuts."""
    with (
        patch.multiple(
            "dracula_milp.stages.first_use_proof",
            LISTED_PER_TOKEN=0,
            FIRST_K=trial.first_k,
            COPIES_PER_TOKEN=0,
            LEAST_COPIES=trial.most_copies,
        ),
        patch.multiple(
            "dracula_milp.bounds.first_use",
            FIRST_K=trial.first_k,
            LATER_K=(3, 4, 6),
            COPIES_PER_PHRASE=0,
            LEAST_COPIES=trial.most_copies,
            LEAST_STEPS=40,
            LEAST_STEPS_WITH_CUTS=100,
            STALL=0.1,
        ),
        patch.multiple("dracula_milp.bounds.rounds", FIRST_LOOK=20, STALL=0.01),
    ):
        yield


@contextmanager
def small_parts_in_this_process() -> Iterator[None]:
    """Small instances then take the paths that large ones do."""
    with (
        patch("dracula_milp.solvers.isolation.has_interpreter", lambda: False),
        patch.multiple("dracula_milp.bounds.trouble_spots", BATCH=1, LARGEST_SHARE=1.0, MOST_SECONDS=60.0),
    ):
        yield
