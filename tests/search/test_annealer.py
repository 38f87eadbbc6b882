import numpy as np
import pytest

from documents import phrases
from dracula_milp import Costs
from dracula_milp.problem.listed_cover import cover, fallback, select
from dracula_milp.problem.solutions import to_compression
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.search import moves
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.odds import Odds
from dracula_milp.search.starts import greedy_starts
from oracle import Case
from problems import case_problem, feasible_case, problem_of

STANDARD = [
    {},
    {"max_n": 5},
    {"min_count": 1, "max_n": 8},
    {"min_count": 3},
    {"shallow": True},
    {"tau": 0.5, "lam": 2, "alpha": 0.75},
    {"lam": 3, "alpha": 0.2},
    {"lam": 0.3, "alpha": 0},
    {"forced": ("a", "ab", "aaaaa"), "forbidden": ("ba", "aa")},
]


def spelled(instance, strings):
    return {tuple(s) for s in instance.corpus.spell(strings.spelled(instance.index.text))}


@pytest.mark.parametrize("keywords", STANDARD, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_after_moves_and_undos_the_running_cost_is_the_oracles(seed, keywords):
    moves.make_moves.compile_from_now()
    case = Case(phrases(seed, 5, "abc") + ["abab", "abab", "a" * 20], **keywords)
    instance, visited = case_problem(case).instance, set()
    annealer = Annealer.under_standard_costs(instance, number=seed)
    annealer.go_to(greedy_starts(instance, lambda: False)[-1])

    for _ in range(6):
        annealer.work(30_000, -0.5, -np.inf)
        long = spelled(instance, annealer.strings)
        bare = {(c,) for d in case.documents for i, c in enumerate(d) if not lies_under(d, i, long)}
        visited.add(frozenset(long))
        assert long <= set(case.candidates()) - set(map(tuple, case.forbidden))
        assert annealer.cost == pytest.approx(case.cost(long | bare | set(map(tuple, case.forced))))
    assert len(visited) > 3


def lies_under(document, i, entries):
    return any(document.startswith("".join(s), at) for s in entries for at in range(max(i - len(s) + 1, 0), i + 1))


@pytest.mark.parametrize("seed", range(3))
def test_under_general_costs_the_running_cost_equals_a_fresh_cover(seed):
    costs = Costs(entry=len, document_pointer=lambda d, at, s: 1 + at % 2, entry_pointer=-0.25)
    problem = problem_of(phrases(seed, 8, "abc") + ["abab", "abab", "a" * 20], max_n=5, seed=seed, costs=costs)
    program, everything, visited = problem.program, problem.candidates.all, set()
    annealer = Annealer.under_general_costs(problem)
    annealer.go_to(everything.take(fallback(problem).t))

    for _ in range(12):
        annealer.follow(everything, np.ones(program.n_entries))
        annealer.work(3000, -1.0, -np.inf)
        t = problem.candidates.among(annealer.strings)
        visited.add(t.tobytes())
        assert annealer.cost == pytest.approx(program.entry_cost[t].sum() + cover(program, t)[1].sum())
    assert len(visited) > 6


@pytest.mark.parametrize("seed", range(60))
def test_the_cover_with_no_list_is_the_listed_one_and_costs_what_the_oracle_says(seed):
    case, _ = feasible_case(seed, restricted=seed % 3 == 0, most_candidates=12)
    problem = case_problem(case)
    t = (np.random.default_rng(seed).random(len(problem.candidates)) < 0.6) | (problem.candidates.length == 1)

    covering, listed = cover_strings(problem.instance, problem.candidates.all.take(t)), select(problem, t)

    assert (covering is None) == (listed is None)
    if covering is not None:
        compression = covering.compression(problem.instance)
        assert compression.cost == pytest.approx(case.cost(set(compression.dictionary)))
        assert compression.dictionary == to_compression(problem, listed.t, listed.w).dictionary
        assert compression.decode() == [list(d) for d in case.documents]


def test_a_board_that_fills_up_is_laid_out_anew():
    moves.make_moves.compile_from_now()
    instance = problem_of(phrases(0, 40) * 2, max_n=12).instance
    annealer = Annealer.under_standard_costs(instance)
    annealer.go_to(instance.forced)
    first_board, annealer._state.odds = annealer._state._board, Odds(drop=0.01, blind=1.0)

    for _ in range(20):
        annealer.work(1_000_000, 0, -np.inf, heat=1000)

    assert annealer._state._board is not first_board
    cost = annealer.cost
    annealer.go_to(annealer.strings)
    assert annealer.cost == cost
