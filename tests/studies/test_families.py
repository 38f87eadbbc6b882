"""A user's own cuts in compare_gaps."""

import itertools
import math
import os
import signal

import pytest
from pyomo.core import Constraint, Var

from dracula_milp import Costs, DraculaWarning, InputError, compare_gaps, find_candidate
from dracula_milp.report.gaps import gaps_table
from problems import feasible_case

TEXT, PAPER, PLAIN = ["aabaabaax"], {"tokens": "char", "max_n": 0}, 48 / 7


def whole_cost(model):
    """Valid where every cost is whole."""
    yield model.total_cost.expr >= math.ceil(model.total_cost() - 1e-6)


def own_rows(families, **options):
    comparison = compare_gaps(TEXT, families=families, **PAPER | options)
    assert (comparison.best.status, comparison.best.objective) == ("optimal", 9)
    return comparison.rows[6:]


def test_a_family_sees_each_rounds_values_in_this_process(solver):
    seen = []

    def separate(model):
        seen.append(model.total_cost())
        if seen[-1] < 8 - 1e-4:
            yield model.total_cost.expr >= math.floor(seen[-1] + 1e-4) + 1

    (row,) = own_rows({"mine": separate}, solver=solver, form="flow" if solver == "cbc" else "cover")

    assert seen == pytest.approx([PLAIN, 7, 8], abs=1e-5) and row.rounds == pytest.approx(seen, abs=1e-5)
    assert (row.cuts, row.rows_added, row.safe, row.ending) == ("mine", 2, True, "finished")
    assert row.gap_closed == pytest.approx((8 - PLAIN) / (9 - PLAIN), abs=1e-4)


def test_on_top_of_ours_a_family_starts_from_our_value():
    families = {"idle": lambda model: [], "whole": whole_cost}
    comparison = compare_gaps(TEXT, families=families, on_top_of=["suffix", "derivation", "all"], **PAPER)
    value = {row.cuts: row.lp_objective for row in comparison.rows}

    for base, prefix in (("none", ""), ("suffix", "suffix + "), ("derivation", "derivation + "), ("all", "all + ")):
        assert value[f"{prefix}idle"] == pytest.approx(value[base])
        assert math.ceil(value[base] - 1e-6) - 1e-6 <= value[f"{prefix}whole"] <= 9 + 1e-6
    assert all(row.safe for row in comparison.rows)


def test_a_family_that_repeats_itself_ends():
    def needs_a(model):
        yield from [model.t[find_candidate(model, "a")] + model.t[find_candidate(model, "aa")] >= 0] * 2
        yield from (True, Constraint.Skip, (7, model.total_cost.expr, None))

    (row,) = own_rows({"same": needs_a})

    assert (row.rounds, row.rows_added, row.safe) == (pytest.approx((PLAIN, 7)), 2, True)


@pytest.mark.parametrize(
    ("separate", "ending"),
    [
        (lambda model: model.total_cost.expr >= 12, "finished"),
        (lambda model: [model.total_cost.expr <= 8], "finished"),  # never violated, and below the optimum
        (lambda model: [model.t[find_candidate(model, "x")] <= 0], "infeasible"),
        (lambda model: [sum([]) >= 1], "infeasible"),
    ],
)
def test_a_family_that_cuts_off_the_optimum_is_marked_and_its_value_is_no_bound(separate, ending):
    with pytest.warns(DraculaWarning, match="'bad' is not safe: its inequality .* cuts off"):
        (row,) = own_rows({"bad": separate})

    assert (row.safe, row.ending, row.value is None) == (False, ending, ending == "infeasible")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")
def test_safety_turns_at_the_brute_force_optimum(seed):
    case, optimum = feasible_case(seed, general=seed % 3 == 0, restricted=seed % 3 == 1, ruled=seed % 2 == 1)
    families = {
        "tight": lambda model: [model.total_cost.expr >= optimum],
        "over": lambda model: [model.total_cost.expr >= optimum + 0.01],
    }
    comparison = compare_gaps(case.documents, families=families, **case.keywords(Costs))

    tight, over = comparison.rows[6:]
    assert (tight.safe, tight.lp_objective, over.safe) == (True, pytest.approx(optimum), False)
    assert comparison.best.bound == pytest.approx(optimum)


def test_a_row_that_is_stopped_shows_its_last_round():
    def endless(model):
        if model.total_cost() > 6.9:
            os.kill(os.getpid(), signal.SIGINT)
            return itertools.repeat(True)
        return whole_cost(model)

    comparison = compare_gaps(TEXT, families={"slow": endless}, **PAPER)

    (row,) = comparison.rows
    assert (row.lp_objective, row.ending, row.rounds) == (None, "stopped", pytest.approx((PLAIN, 7)))
    assert row.rounded_cost >= 9 and "7.0000" in gaps_table(comparison).splitlines()[1]


def with_a_variable(model):
    model.y = Var()
    yield model.y >= 1


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"families": [whole_cost]}, "must map names"),
        ({"families": {"cycle": whole_cost}}, "no value of --cuts"),
        ({"families": {"f": 1}}, "must be a function"),
        ({"families": {"f": whole_cost}, "on_top_of": True}, "on_top_of takes"),
        ({"on_top_of": "all"}, "pass families"),
        ({"families": {"f": lambda model: 3}}, "'f': it must yield"),
        ({"families": {"f": lambda model: [model.t[0] + 1]}}, "'f': it must yield"),
        ({"families": {"f": lambda model: [model.t[0] < 1]}}, "'f': .*strict"),
        ({"families": {"f": lambda model: [model.t[0] * model.t[1] <= 0]}}, "'f': .*not linear"),
        ({"families": {"f": with_a_variable}}, "'f': y is no t or w"),
    ],
)
def test_a_bad_family_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        compare_gaps(TEXT, **PAPER, **keywords)


def test_an_error_in_the_users_function_reaches_the_user_unchanged():
    with pytest.raises(ZeroDivisionError):
        compare_gaps(TEXT, families={"f": lambda model: [1 / 0]}, **PAPER)
