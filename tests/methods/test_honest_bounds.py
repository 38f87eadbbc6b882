"""``bound`` is what was proved, and ``optimal`` means that it equals the cost."""

import math
import threading
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from dracula_milp import Costs, VerificationError, load, solution_path, solve, verify
from dracula_milp.bounds import relaxations
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.options import Options
from dracula_milp.run.clock import Clock
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.standing import Standing
from dracula_milp.solvers.tolerance import Tolerance
from oracle import Case

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
RELEASED = Path(__file__).with_name("released")  # saved by the first release


def test_the_cuts_of_a_start_do_not_count_on_an_entry_that_is_now_forbidden():
    documents = ["caababaacab", "caababaacab", "ababaax", "caababay"]
    start = load(RELEASED / "start-with-cuts.json")  # a search of these documents, kept so that its cuts stay the same

    result = solve(documents, tokens="char", max_n=0, start=start, lam=2, forbidden=["caababaacab"], no_start=True)

    assert Case(documents, lam=2).cost(set(result.compression.dictionary)) == 35
    assert (result.status, result.objective, result.bound) == ("optimal", 35, 35)
    assert all(text.startswith("the suffix cuts are left out") for text in result.warnings)


@pytest.mark.parametrize("no_start", [False, True])
def test_a_near_tie_is_told_apart(solver, no_start):
    result = solve(["cbaaccac"], tokens="char", max_n=4, lam=0.99999, solver=solver, no_start=no_start)

    assert (result.status, result.objective, result.bound) == ("optimal", 10.99995, 10.99995)


def test_a_tie_too_near_for_a_solver_is_not_called_optimal():
    case = Case(["cbaaccac"], max_n=4, lam=1 - 1e-9)

    result = solve(case.documents, **case.keywords(Costs), method="exact", no_start=True)

    assert result.status == "feasible" and case.optimum() - 1e-4 < result.bound <= case.optimum()


@pytest.mark.parametrize("costs", [{"lam": 1 / 3}, {"lam": 7 / 13, "alpha": 0.6}, {"lam": 0.1 + 0.2}, {"lam": 2**0.5}])
def test_costs_that_are_no_short_decimals_are_proved(costs):
    case = Case(["aabaabaax"], **costs)

    result = solve(case.documents, **case.keywords(Costs), method="exact", no_start=True)

    assert result.status == "optimal" and result.bound == result.objective == pytest.approx(case.optimum(), rel=1e-14)


def test_costs_with_no_unit_keep_the_bound_that_was_proved():
    case = Case(["aabaabaax"], general={"entry": lambda string: math.log(1.1 + len(string) + string.count("a") / 7)})

    result = solve(case.documents, **case.keywords(Costs), method="exact", no_start=True)

    assert result.objective == pytest.approx(case.optimum(), rel=1e-14)
    assert result.status == "feasible" and 0 < result.gap < 1e-5


def test_a_path_is_proved_at_breakpoints_that_are_no_decimals():
    path = solution_path(["aabaabaax", "xaxabxabxacxac"], "lam", 0, 3, tokens="char", max_n=4, no_start=True)

    assert path.status == "optimal" and any(len(repr(segment.low)) > 15 for segment in path.segments)


@pytest.mark.parametrize("method", ["exact", "search"])
def test_a_certificate_above_a_verified_cost_is_an_error(monkeypatch, method):
    honest = solve(["aabaabaax"], tokens="char", method="search")
    monkeypatch.setattr(relaxations, "lagrangian", lambda *_: Fraction(honest.objective + 1))

    with pytest.raises(VerificationError, match="above the verified cost"):
        solve(["aabaabaax"], tokens="char", method=method, start=honest)
    with pytest.raises(VerificationError, match="above the verified cost"):
        verify(honest)


def test_a_claim_a_fraction_of_a_unit_above_the_certificate_is_refused():
    result = solve(["aabaabaax"], tokens="char", method="relax", start=solve(["aabaabaax"], tokens="char"))

    with pytest.raises(VerificationError, match="does not prove"):
        verify(replace(result, certified_bound=result.certified_bound + 0.25))


def test_a_later_compression_can_expose_a_certificate_or_a_solver():
    def costing(total):
        return Incumbent(Fraction(total), None, None)

    def standing():
        return Standing(costing(20), Tolerance(CostScale.of(Options()), 10), 0.0, reasons.append)

    reasons = []
    certified, solved = standing(), standing()
    certified.certify(Certificate("listed", 0, None), Fraction(15))
    solved.take_solver_bound(15.0)

    with pytest.raises(VerificationError, match="proves 15, above the verified cost 14"):
        certified.offer(costing(14))
    solved.offer(costing(14))
    assert (solved.bound, solved.status(Clock(0, None, threading.Event()), final=True)) == (None, "feasible")
    assert reasons == ["claimed a bound of 15, above a verified cost"]


@pytest.mark.parametrize("name", ["third", "third-search", "near-tie", "irrational"])
def test_files_from_before_the_true_units_still_verify(name):
    result = load(RELEASED / f"{name}.json")

    checked = verify(result)

    assert checked.objective == result.objective
    assert result.certified_bound - 1e-12 <= checked.certified_bound <= result.objective


def test_an_optimum_that_rested_on_a_tolerance_is_not_confirmed():
    result = load(RELEASED / "near-tie.json")

    assert (result.status, result.objective, verify(result).bound_checked) == ("optimal", 10.99997, False)
