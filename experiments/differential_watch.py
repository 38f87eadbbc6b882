"""Run one trial with the package handicapped as the trial says, and note every bound that any stage offers."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

from differential_trials import Trial
from dracula_milp.core.certificate import FirstUseCertificate
from dracula_milp.methods import routes, strategies
from dracula_milp.methods.first_use_proof import prove_by_first_use
from dracula_milp.methods.plan import Plan
from dracula_milp.methods.side_by_side import Search
from dracula_milp.methods.standing import Standing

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

    def noting_certificate(self: Standing[Any], certificate: Any, bound: float) -> None:
        bounds.append(Offered(_kind_of(certificate), bound))
        certify(self, certificate, bound)

    def noting_solver_bound(self: Standing[Any], bound: float) -> None:
        if self.claims_bound:
            bounds.append(Offered("solver", self.tolerance.proved_by(bound)))
        take_solver_bound(self, bound)

    def noting_unlisted_programs(*arguments: Any) -> str:
        n_earlier, reason = len(bounds), prove_by_first_use(*arguments)
        bounds[n_earlier:] = [Offered("solver, unlisted", bound.value) for bound in bounds[n_earlier:]]
        return reason

    def briefly(self: Search, plan: Plan) -> None:
        if steps := trial.search_steps:
            carry_out(self, replace(plan, steps=steps, work=WORK_PER_STEP * steps, epochs=2))

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(patch.multiple(Standing, certify=noting_certificate, take_solver_bound=noting_solver_bound))
        stack.enter_context(patch.object(strategies, "prove_by_first_use", noting_unlisted_programs))
        if trial.search_steps is not None:
            stack.enter_context(patch.object(Search, "carry_out", briefly))
        if trial.poor:
            stack.enter_context(patch.object(Standing, "offer", lambda self, incumbent: None))
        if trial.inline and trial.options.get("interface") == "arrays":
            stack.enter_context(small_parts_in_this_process())
        if trial.route != "listed":
            stack.enter_context(_as_if_repeats_were_long(trial))
        if trial.route == "unlisted":
            stack.enter_context(patch.multiple(routes, ALWAYS_LISTED=0, POINTERS_PER_TOKEN=0, SHORT_CAP=0))
        yield bounds


def _kind_of(certificate: Any) -> str:
    program = "first-use" if isinstance(certificate, FirstUseCertificate) else "listed"
    return f"{program} with cuts" if certificate is not None and len(certificate.cut_rows) else program


@contextmanager
def _as_if_repeats_were_long(trial: Trial) -> Iterator[None]:
    """The first-use bound also hurries through its programs, so that a short search reaches those with cuts."""
    with (
        patch("dracula_milp.methods.plan.LONG_REPEAT", 0),
        patch.multiple(
            "dracula_milp.methods.first_use_proof",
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
        patch("dracula_milp.methods.exact.BATCH", 1),
        patch.multiple("dracula_milp.bounds.trouble_spots", BATCH=1, LARGEST_SHARE=1.0, MOST_SECONDS=60.0),
    ):
        yield
