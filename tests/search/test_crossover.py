import numpy as np
import pytest

from documents import phrases
from dracula_milp.core.sequences import Sequences
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.search.crossover import crossover
from dracula_milp.suffix.index import Strings
from problems import problem_of

MODELS = [
    {},
    {"no_overlap": True},
    {"no_overlap": True, "free_tokens": True, "tau": 1},
    {"shallow": True, "tau": 0.5},
    {"lam": 2, "alpha": 0.3, "forced": ["ab"]},
]


def named(instance, *texts):
    number = instance.corpus.token_numbers()
    return instance.find(Sequences.from_lists([number[letter] for letter in text] for text in texts))


@pytest.mark.parametrize("model", MODELS[:3], ids=str)
def test_each_side_gives_the_part_that_it_does_better(model):
    instance = problem_of(["abcd"] * 4 + ["wxyz"] * 4, **model).instance

    child = crossover(instance, named(instance, "abcd", "wx", "yz"), named(instance, "ab", "cd", "wxyz"))

    assert cover_strings(instance, child).cost == cover_strings(instance, named(instance, "abcd", "wxyz")).cost


def test_nothing_comes_of_a_side_that_is_nowhere_better():
    instance = problem_of(["abcd"] * 4 + ["wxyz"] * 4).instance
    best = named(instance, "abcd", "wxyz")

    assert crossover(instance, best, named(instance, "abcd", "wx")) is None
    assert crossover(instance, best, best) is None


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_child_costs_less_than_both_parents(model):
    problem = problem_of(phrases(0, 6, "abc") + phrases(1, 6, "defg") * 2 + phrases(2, 6, "hij"), max_n=6, **model)
    instance, everything, rng, n_children = problem.instance, problem.candidates.all, np.random.default_rng(0), 0
    for _ in range(30):
        shared = everything.take(rng.random(len(everything.origin)) < 0.2)
        parents = [Strings.joined(shared, everything.take(rng.random(len(everything.origin)) < 0.05)) for _ in "ab"]

        if (child := crossover(instance, *parents)) is not None:
            n_children += 1
            assert cover_strings(instance, child).cost < min(cover_strings(instance, each).cost for each in parents)
    assert n_children >= 10
