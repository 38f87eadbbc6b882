import random
from itertools import count

import numpy as np
import pytest

from documents import phrases
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_instance
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.search.re_pair import re_pair as paired
from dracula_milp.search.starts import greedy_starts
from re_pair import re_pair
from repetitive_text import fibonacci


def instance_of(documents, **keywords):
    return build_instance(documents, Options.from_keywords(**{"tokens": "char", "max_n": 0, **keywords}))


def start_cost(documents, halted=lambda: False, **keywords):
    instance = instance_of(documents, **keywords)
    return min(cover_strings(instance, start).cost for start in greedy_starts(instance, halted))


def letters(n):
    return "".join(random.Random(n).choices("abcdefghijklmnop", k=n))


@pytest.mark.parametrize("max_n", [0, 5])
@pytest.mark.parametrize("seed", range(3))
def test_the_rules_spell_the_text_and_no_pair_within_the_cap_is_left_twice(seed, max_n):
    instance = instance_of(phrases(seed, 30, "abc") + ["abab", "abab", "a" * 21], max_n=max_n)

    grammar = paired(instance.index.text, [instance.index.limit], instance.weights(), lambda: False)

    spelled = [[token] for token in range(grammar.rounds[0].start)]
    for rule in range(len(spelled), len(grammar.left)):
        spelled.append(spelled[grammar.left[rule]] + spelled[grammar.right[rule]])
        assert spelled[rule] == instance.index.text[grammar.strings.origin[rule] :][: len(spelled[rule])].tolist()
    assert [token for symbol in grammar.line for token in spelled[symbol]] == instance.index.text.tolist()
    ends = np.cumsum([len(spelled[symbol]) for symbol in grammar.line])
    inner = ~np.isin(ends, instance.documents.sequences.starts)
    pairs = [(a, b) for a, b, inside in zip(grammar.line, grammar.line[1:], inner, strict=False) if inside and a != b]
    pairs = [(a, b) for a, b in pairs if not max_n or len(spelled[a] + spelled[b]) <= max_n]
    assert len(set(pairs)) == len(pairs)


def test_the_start_is_about_as_cheap_as_re_pair():
    documents = phrases(0, 300)

    assert start_cost(documents) <= 1.02 * re_pair(documents, 0).cost


def test_a_halted_start_keeps_the_rounds_that_it_has_done():
    def after(rounds):
        looks = count()
        return start_cost(phrases(0, 100), lambda: next(looks) >= rounds)

    assert after(0) > after(2) > after(6) > after(1000)


PERIODIC = {
    "one letter": ["a" * 20_000],
    "an unfinished period": ["abcde" * 4000 + "abc"],
    "a run inside the period": ["aab" * 7000],
    "a period of 50": [(letters(50) * 401)[:20_017]],
    "a period of 1,000": [(letters(1000) * 21)[:20_400]],
    "two periods": ["ab" * 5000 + "c" * 10_000],
    "several documents": ["x" + "a" * 5000, "y" + "a" * 4000, "a" * 7001],
    "two phases": [letters(500) + "abc" * 3000 + letters(501) + "bca" * 3000],
    "a period inside a period": [("ab" * 300 + "c") * 33],
    "a Fibonacci word": [fibonacci(20_000)],
}


@pytest.mark.parametrize("model", [{"shallow": True}, {}, {"lam": 40, "alpha": 0.02}], ids=str)
@pytest.mark.parametrize("text", PERIODIC)
def test_lifting_a_cap_costs_next_to_nothing_on_periodic_text(text, model):
    capped = min(start_cost(PERIODIC[text], max_n=cap, **model) for cap in (100, 150, 601, 2000))

    assert start_cost(PERIODIC[text], **model) <= 1.02 * capped + 2


@pytest.mark.parametrize(
    ("model", "optimum"),
    [({"shallow": True}, 141 + 142), ({}, 28), ({"shallow": True, "no_overlap": True}, 125 + 160)],
    ids=str,
)
def test_a_run_starts_at_its_optimum(model, optimum):
    assert start_cost(["a" * 20_000], **model) == optimum


@pytest.mark.parametrize("model", [{}, {"shallow": True, "lam": 0}, {"no_overlap": True, "forced": ["ab"]}], ids=str)
def test_every_start_keeps_to_the_budget_and_a_larger_one_is_used(model):
    costs = [start_cost(phrases(0, 200, "abcd"), max_entries=budget, **model) for budget in (5, 12, 30)]

    assert costs[0] > costs[1] > costs[2]


@pytest.mark.parametrize("seed", range(40))
def test_every_start_on_periodic_text_is_made_of_candidates(seed):
    rng = random.Random(seed)
    periods = ["".join(rng.choices("abc", k=rng.choice([1, 2, 3, 7, 20]))) for _ in range(2)]
    documents = [(rng.choice(periods) * 200)[rng.randrange(5) : rng.randint(50, 200)] for _ in range(rng.randint(1, 4))]
    model = {"max_n": rng.choice([0, 0, 9, 30]), "min_count": rng.choice([1, 2, 5]), "lam": rng.choice([0, 1, 9])}
    instance = instance_of(documents, shallow=rng.random() < 0.5, no_overlap=rng.random() < 0.5, **model)

    for start in greedy_starts(instance, lambda: False):
        assert np.all(start.length <= instance.index.limit[start.origin])
        assert cover_strings(instance, start).compression(instance).decode() == list(map(list, documents))
