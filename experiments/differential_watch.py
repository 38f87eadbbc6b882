"""Run one trial with the package handicapped as the trial says, and note every bound that any stage offers."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

from differential_trials import Trial
from dracula_milp.core.certificate import PROGRAMS, Certificate
from dracula_milp.run.plan import Plan
from dracula_milp.run.search import Search
from dracula_milp.run.standing import Standing
from dracula_milp.run.tuning import TUNING, Tuning
from runs import UNLISTED
from stepping import HURRIED, NO_CLOSURE

WORK_PER_STEP = 50  # of the annealer, in a search that is cut short
CUTS = ("", " with cuts", " with cycle cuts")
KINDS = (*(program + cuts for program in PROGRAMS for cuts in CUTS), "solver")


class Offered(NamedTuple):
    kind: str  # one of KINDS
    value: float


@contextmanager
def watching(trial: Trial) -> Iterator[list[Offered]]:
    """Yields the bounds, among them those that the run goes on to ignore, discard or replace."""
    bounds: list[Offered] = []
    certify, take_solver_bound, carry_out = Standing.certify, Standing.take_solver_bound, Search.carry_out

    def noting_certificate(self: Standing, certificate: Certificate, bound: Any) -> None:
        bounds.append(Offered(_kind_of(certificate), float(bound)))
        certify(self, certificate, bound)

    def noting_solver_bound(self: Standing, bound: float) -> None:
        if self.claims_bound:
            bounds.append(Offered("solver", self.tolerance.proved_by(bound)))
        take_solver_bound(self, bound)

    def briefly(self: Search, plan: Plan, tick: Any) -> None:
        if steps := trial.search_steps:
            carry_out(self, replace(plan, steps=steps, work=WORK_PER_STEP * steps, epochs=2), tick)

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(patch.multiple(Standing, certify=noting_certificate, take_solver_bound=noting_solver_bound))
        if trial.search_steps is not None:
            stack.enter_context(patch.object(Search, "carry_out", briefly))
        if trial.poor:
            stack.enter_context(patch.object(Standing, "offer", lambda self, incumbent: None))
        if trial.inline and trial.options.get("interface") == "arrays":
            stack.enter_context(patch("dracula_milp.solvers.isolation.has_interpreter", lambda: False))
        yield bounds


def tuning_for(trial: Trial) -> Tuning:
    """The bounds hurry through their programs and rounds, so that a short search reaches those with cuts."""
    bounds = HURRIED if trial.closure else NO_CLOSURE
    bounds = replace(bounds, first_k=trial.first_k, copies_per_phrase=0, least_copies=trial.most_copies)
    tuning = replace(UNLISTED if trial.route == "unlisted" else TUNING, bounds=bounds)
    if trial.route != "listed":
        tuning = replace(tuning, long_repeat=0)
    return replace(tuning, part_pointers=1) if trial.inline else tuning


def _kind_of(certificate: Certificate) -> str:
    cuts = certificate.cuts
    return certificate.program + CUTS[2 if len(cuts) and len(cuts.cycle) else 1 if len(cuts) else 0]
