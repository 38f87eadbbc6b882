import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from dracula_milp import Costs
from dracula_milp.core.certificate import CostTable
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.options import Options
from problems import problem_of


def scale_of(*costs):
    return CostScale.of(Options(), CostTable(np.array(costs, float), np.zeros(0), merged=True))


@pytest.mark.parametrize(
    ("keywords", "unit"),
    [
        ({}, "1"),
        ({"tau": 0.5, "lam": 0.3}, "1/10"),
        ({"lam": 0.99999}, "1/100000"),
        ({"lam": 1 / 3}, "1/3"),
        ({"lam": 7 / 13, "alpha": 0.6}, "1/65"),
        ({"lam": 1 / 3, "alpha": 1 / 3}, "1/9"),
        ({"lam": 1234 / 977}, "1/977"),
        ({"lam": 0.1 + 0.2}, "1/10"),
        ({"lam": 1 / 3, "alpha": 0, "shallow": True}, "1"),
    ],
)
def test_the_unit_of_standard_costs(keywords, unit):
    assert CostScale.of(Options.from_keywords(**keywords)).unit == Fraction(unit)


@pytest.mark.parametrize("factor", [1e-20, 1e-12, math.pi, 1e12])
def test_the_unit_follows_a_factor_on_all_costs(factor):
    scale = scale_of(*(factor * cost for cost in (0.7, -1, 1.5, 0, math.inf)))

    assert float(scale.unit) / factor == pytest.approx(0.1, rel=1e-14)


@pytest.mark.parametrize("seed", range(30))
def test_a_bound_is_never_rounded_past_a_total_that_the_costs_can_reach(seed):
    rng = random.Random(seed)
    costs = rng.sample([1, 0.5, 2, 1 / 3, 7 / 13, 0.99999, math.pi / 3, 2**0.5, 0.3 + rng.random(), -0.25], 3)
    scale = scale_of(*costs)
    all_counts = list(product(range(6), repeat=3))
    as_decimals = [sum(Fraction(repr(c)) * n for c, n in zip(costs, counts, strict=True)) for counts in all_counts]
    as_read = [scale.total(zip(costs, counts, strict=True)) for counts in all_counts]

    assert as_read == pytest.approx(as_decimals, abs=1e-14)
    for bound in [*rng.sample(as_decimals, 10), *(Fraction(rng.uniform(0, 5)) for _ in range(10))]:
        reachable = [read for read, written in zip(as_read, as_decimals, strict=True) if written >= bound]
        assert bound - 1e-9 <= scale.next_total(bound) <= min(reachable, default=math.inf)


@pytest.mark.parametrize(
    "costs", [(1, 1 + 2**-52), (0.3, 0.1 + 0.2), (0.1, 10000000000.100002, -1e10), (1, 2e14, 2e14 + 1), (1, 5e-324)]
)
def test_costs_that_differ_are_never_read_as_one(costs):
    scale = scale_of(*costs)

    assert [scale.total([(cost, 1)]) for cost in costs] == [Fraction(repr(float(cost))) for cost in costs]


def test_a_bound_is_rounded_up_to_a_sum_of_costs_that_share_no_unit():
    assert float(scale_of(1, 2**0.5).next_total(3.5)) == pytest.approx(1 + 2 * 2**0.5, rel=1e-15)


def test_single_precision_costs_are_the_decimals_that_they_print_as():
    tenth = np.float32(0.1)
    general = Costs(entry=tenth, entry_pointer=lambda *_: np.float32(0.7))

    assert Costs(lam=tenth) == Costs(lam=0.1)
    assert problem_of(["ababab"], costs=general).scale.unit == Fraction(1, 10)
