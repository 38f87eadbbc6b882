from dataclasses import replace

import numpy as np
import pytest

from documents import phrases
from dracula_milp.core.options import Options
from dracula_milp.problem.listed_cover import fallback, select
from dracula_milp.problem.solutions import to_compression
from dracula_milp.problem.unlisted_cover import cover_strings, over_forbidden_tokens
from dracula_milp.search import moves
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.compiling import KERNELS, exercises_for
from dracula_milp.search.odds import Odds
from dracula_milp.search.starts import greedy_starts
from dracula_milp.suffix.index import Strings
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
    {"alpha": 0.3183, "tau": 3},
    {"shallow": True, "lam": 0},
    {"forced": ("a", "ab", "aaaaa"), "forbidden": ("ba", "aa")},
]


def spelled(instance, strings):
    return {tuple(s) for s in instance.corpus.spell(strings.spelled(instance.index.text))}


RULES = [
    {},
    {"no_overlap": True},
    {"no_overlap": True, "free_tokens": True},
    {"free_tokens": True, "max_entries": 7},
    {"max_entries": 7},
    {"no_overlap": True, "max_entries": 7},
]


@pytest.fixture(autouse=True)
def compiled_moves():
    moves.make_moves.compile_from_now()
    moves.make_moves_tiled.compile_from_now()


def dictionary_of(case, instance, strings):
    """With the one-token entries that the annealer leaves unsaid."""
    named = spelled(instance, strings)
    if case.no_overlap:
        return named | case.required()
    bare = {(c,) for d in case.documents for i, c in enumerate(d) if not lies_under(d, i, named)}
    return named | bare | case.required()


def lies_under(document, i, entries):
    return any(document.startswith("".join(s), at) for s in entries for at in range(max(i - len(s) + 1, 0), i + 1))


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize(("seed", "keywords"), list(enumerate(STANDARD)), ids=str)
def test_after_moves_and_undos_the_running_cost_is_the_oracles(seed, keywords, rules):
    case = Case(phrases(seed, 5, "abc") + ["abab", "abab", "a" * 20], **keywords, **rules)
    instance, visited = case_problem(case).instance, set()
    annealer = Annealer.under_standard_costs(instance, number=seed)
    annealer.go_to(greedy_starts(instance, lambda: False)[-1])

    for _ in range(8):
        annealer.work(30_000, -0.5, -np.inf)
        dictionary = dictionary_of(case, instance, annealer.strings)
        visited.add(frozenset(dictionary))
        assert replace(case, max_entries=None).allows(dictionary)
        assert annealer.cost == pytest.approx(case.cost(dictionary) if case.allows(dictionary) else np.inf)
        harvested = dictionary_of(case, instance, annealer.harvest(np.inf))
        assert case.allows(harvested) and annealer.cost == pytest.approx(case.cost(harvested))
    assert len(visited) > 1


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_under_general_costs_the_running_cost_is_the_oracles(rules):
    general = {"entry": len, "document_pointer": lambda d, at, s: 1 + at % 2, "entry_pointer": lambda *_: -0.25}
    case = Case(phrases(0, 8, "abc") + ["abab", "abab", "a" * 20], max_n=5, general=general, **rules)
    problem, visited = case_problem(case), set()
    annealer, everything = Annealer.under_general_costs(problem), problem.candidates.all
    annealer.go_to(everything.take(fallback(problem).t))

    for _ in range(12):
        annealer.follow(everything, np.ones(len(everything.origin)))
        annealer.work(3000, -1.0, -np.inf)
        dictionary = spelled(problem.instance, annealer.harvest(np.inf))
        visited.add(frozenset(dictionary))
        assert case.allows(dictionary) and annealer.cost == pytest.approx(case.cost(dictionary))
    assert len(visited) > 2


@pytest.mark.parametrize("rules", [{"no_overlap": True, "alpha": 0.3}, {"no_overlap": True, "max_entries": 6}], ids=str)
def test_the_moves_are_the_same_compiled_or_not(rules, monkeypatch):
    def annealed():
        annealer = Annealer.under_standard_costs(problem_of(phrases(0, 5, "abc"), **rules).instance)
        annealer.go_to(Strings.joined())
        annealer.work(20_000, 0.0, -np.inf)
        return annealer.cost, annealer.work_done, [column.tolist() for column in annealer.strings]

    compiled = annealed()
    monkeypatch.setattr(moves, "make_moves_tiled", moves.make_moves_tiled.plain)

    assert annealed() == compiled


def test_the_annealer_alone_finds_the_optimum_of_nearly_all_small_cases_under_the_rules():
    missed = []
    for seed in range(60):
        case, optimum = feasible_case(seed, ruled=True, restricted=seed % 3 == 0)
        instance = case_problem(case).instance
        best, annealer = (
            cover_strings(instance, over_forbidden_tokens(instance)),
            Annealer.under_standard_costs(instance),
        )
        annealer.go_to(best.strings)
        for step in range(90):
            annealer.work(10_000, step % 30 / 29, best.cost, heat=3.0 ** (step // 30))
        found = annealer.harvest(best.cost)
        cost = best.cost if found is None else cover_strings(instance, found).cost
        assert cost >= optimum - 1e-9
        missed += [seed] * (cost > optimum + 1e-9)
    assert len(missed) <= 2, missed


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


def test_only_a_solve_without_overlaps_compiles_the_kernels_for_tilings():
    def names(**options):
        return {kernel.__name__ for each in exercises_for(Options(**options)) for kernel in KERNELS[each]}

    assert names(no_overlap=True) - names() == {"make_moves_tiled", "load_tiled", "tile_targets"}
    assert names() - names(no_overlap=True) == {"make_moves", "load", "cover_targets"}
    assert names(max_entries=9, free_tokens=True) == names()
