"""no_overlap, free_tokens and max_entries in the problem itself, against the brute force."""

import math
import pickle
import random
from dataclasses import fields, replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from dracula_milp import Costs, InputError, VerificationError
from dracula_milp.core.options import Options
from dracula_milp.core.rules import Rules, ValidUnder
from dracula_milp.problem.build import build_instance
from dracula_milp.problem.compliance import check_compression
from dracula_milp.problem.fixing import whole
from dracula_milp.problem.listed_cover import cover, fallback, round_up, select, select_with_tokens
from dracula_milp.problem.matrix import constraint_rows, n_slacks
from dracula_milp.problem.parts import in_stretches, split
from dracula_milp.problem.reduction import decide
from dracula_milp.problem.solutions import to_compression
from dracula_milp.problem.trimming import trimmed
from dracula_milp.problem.unlisted_cover import cover_strings, over_forbidden_tokens
from oracle import Case, random_case
from plain_milp import milp_optimum
from problems import case_problem, feasible_case, mixed_case, problem_of, strings_of


def servable_case(seed, **kinds):
    """A case for which single tokens and the forced strings make a compression, and its optimum."""
    for attempt in range(100):
        case, optimum = mixed_case(seed + 1200 * attempt, ruled=True, most_candidates=8, **kinds)
        plain = case.tokens() | case.required()
        if case.allows(plain) and case.cost(plain) < math.inf:
            return case, optimum
    raise AssertionError("no such case")


def solved(program, form="cover", whole_t=True):
    extra = np.zeros(n_slacks(program, form))
    lower = np.concatenate([program.forced, np.zeros(program.n_pointers), extra])
    upper = np.concatenate([np.ones(program.n_variables), extra + np.inf])
    rows = [LinearConstraint(r.matrix, r.lower, r.upper) for r in constraint_rows(program, form) if len(r)]
    integrality = whole_t & (np.arange(len(lower)) < program.n_entries)
    return milp(
        np.append(program.objective, extra), constraints=rows, integrality=integrality, bounds=Bounds(lower, upper)
    )


@pytest.mark.parametrize("seed", range(30))
def test_both_forms_and_the_plain_program_have_the_brute_forces_optimum(seed):
    case, optimum = servable_case(seed)
    program = whole(case_problem(case).program).program

    assert milp_optimum(case) == pytest.approx(optimum)
    for form in ("cover", "flow"):
        answer = solved(program, form)
        assert answer.fun == pytest.approx(optimum)
        assert program.violation(answer.x[: program.n_variables]) < 1e-6


def test_an_overlap_and_an_entry_too_many_are_violations():
    loose = problem_of(["aaa"])
    point = select(loose, np.array([len(s) == 2 for s in strings_of(loose)])).point

    assert loose.program.violation(point) == 0
    assert replace(loose.program, no_overlap=True).violation(point) == 1
    assert replace(loose.program, budget=0).violation(point) == 1


@pytest.mark.parametrize("seed", range(30))
def test_the_cover_of_any_dictionary_is_the_cheapest(seed):
    case, _ = servable_case(seed)
    problem, rng = case_problem(case), random.Random(seed)
    program, strings = problem.program, strings_of(problem)

    for _ in range(10):
        t = (np.array([rng.random() < 0.75 for _ in strings]) | program.forced) & np.isfinite(program.entry_cost)
        w, module_cost = cover(program, t)

        expected = case.cost({s for s, held in zip(strings, t, strict=True) if held})
        assert program.entry_cost[t].sum() + module_cost.sum() == pytest.approx(expected)
        assert expected == math.inf or program.cost[w].sum() == pytest.approx(module_cost.sum())
        if (selection := select(problem, t)) is not None:
            assert program.violation(selection.point) == 0
            check_compression(problem.instance, to_compression(problem, selection.t, selection.w), not case.general)
        else:
            assert expected == math.inf or t.sum() > case.max_entries


def test_both_routes_give_the_same_pointers():
    n_compared = 0
    for seed in range(120):
        case, rng = random_case(seed, restricted=seed % 3 == 0, most_candidates=30, ruled=True), random.Random(seed)
        try:
            problem = case_problem(case)
        except InputError:
            continue
        for share in (0.2, 0.5, 0.9):
            t = np.array([rng.random() < share for _ in range(len(problem.candidates))])
            listed, unlisted = (
                select_with_tokens(problem, t),
                cover_strings(problem.instance, problem.candidates.all.take(t)),
            )
            assert (listed is None) == (unlisted is None), seed
            if listed is not None:
                a, b = to_compression(problem, listed.t, listed.w), unlisted.compression(problem.instance)
                check_compression(problem.instance, b, True)
                assert a.dictionary == b.dictionary and a.cost == b.cost == unlisted.cost, seed
                for name in ("entry_pointers", "document_pointers"):
                    for column in ("starts", "offset", "source", "cost"):
                        assert np.array_equal(*(getattr(getattr(c, name), column) for c in (a, b))), seed
                n_compared += 1
    assert n_compared > 200


def test_a_first_compression_obeys_the_rules_or_the_refusal_is_true():
    endings = set()
    for seed in range(400):
        case = random_case(seed, general=seed % 3 == 0, restricted=True, most_candidates=8, ruled=True)
        options = Options.from_keywords(**case.keywords(Costs))

        def listed(case=case):
            problem = case_problem(case)
            return to_compression(problem, (first := fallback(problem)).t, first.w)

        def unlisted(case=case, options=options):
            instance = build_instance(case.documents, options)
            return cover_strings(instance, over_forbidden_tokens(instance)).compression(instance)

        for route in [listed] if case.general else [listed, unlisted]:
            try:
                first = route()
            except InputError as error:
                plain, gave_up = case.tokens() | case.required(), "to start from" in str(error)
                assert not (case.allows(plain) and case.cost(plain) < math.inf), seed
                assert gave_up or case.optimum() == math.inf, seed
                endings.add("tiling" if "without an overlap" in str(error) else "gave up" if gave_up else "refused")
            else:
                assert case.allows(set(first.dictionary)), seed
                assert first.cost == pytest.approx(case.cost(set(first.dictionary))), seed
                endings.add("served")
    assert endings == {"served", "refused", "tiling", "gave up"}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_entries": 2}, "--max-entries 2 is less than the 3 distinct tokens"),
        ({"max_entries": 0}, "--max-entries must be a whole number from 1"),
        ({"max_entries": 3, "free_tokens": True, "forced": ["ab"]}, "less than the 4 forced strings and free tokens"),
        ({"free_tokens": True, "forbidden": ["b"]}, "cannot forbid 'b': --free-tokens"),
        ({"no_overlap": "yes"}, "no_overlap must be True or False"),
        ({"preset": "bpe"}, "--preset must be one of grammar, vocabulary"),
    ],
)
def test_rules_that_cannot_hold_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        problem_of(["abcab"], **keywords)


@pytest.mark.parametrize("seed", range(25))
def test_a_rounding_keeps_to_the_budget(seed):
    case = random_case(seed, most_candidates=30, least_candidates=15, ruled=True)
    case.max_entries = len(case.tokens()) + 2
    problem = case_problem(case)
    program = problem.program

    relaxed = solved(program, whole_t=False)
    rounded = round_up(problem, relaxed.x[: program.n_entries])

    assert program.violation(rounded.point) == 0 and rounded.cost >= relaxed.fun - 1e-6


def test_a_rounding_spends_the_budget_on_the_largest_t():
    problem = problem_of(["ab", "cd", "ef"] * 2, free_tokens=True, max_entries=8)
    strings = ["".join(s) for s in strings_of(problem)]

    rounded = round_up(problem, np.array([{"ab": 0.7, "cd": 0.4, "ef": 0.9}.get(s, 1.0) for s in strings]))

    assert {s for s, held in zip(strings, rounded.t, strict=True) if held} == {*"abcdef", "ab", "ef"}


def test_the_reduced_parts_add_up_to_the_optimum():
    for seed in range(60):
        case, optimum = feasible_case(seed, most_candidates=9, ruled=True)
        problem = case_problem(case)
        fixing = decide(problem, problem.standard_costs, problem.rules)
        program = in_stretches(problem.program, fixing)

        parts = split(program, fixing, np.arange(len(program.module_entry)), 1)

        assert parts.constant + sum(solved(part.program).fun for part in parts.parts) == pytest.approx(optimum), seed


def test_a_budget_ties_the_parts_only_if_it_can_bind():
    def n_parts(budget):
        problem = problem_of(["abab", "cdcd"] * 2, free_tokens=True, max_entries=budget)
        fixing = decide(problem, problem.standard_costs, replace(problem.rules, max_entries=5))
        program = in_stretches(problem.program, fixing)
        return len(split(program, fixing, np.arange(len(program.module_entry)), 1).parts)

    assert (n_parts(5), n_parts(100)) == (1, 2)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"no_overlap": True}, "pointers overlap in document 0"),
        ({"free_tokens": True}, "a single token is missing"),
        ({"max_entries": 3}, "has 4 entries, and max_entries allows 3"),
    ],
)
def test_a_broken_rule_is_named(rule, message):
    documents, entries = ["aaa", "bcbc"], {("a", "a"), ("b",), ("c",), ("b", "c")}
    loose = problem_of(documents, forced=["b", "c"])
    selection = select(loose, np.array([s in entries for s in strings_of(loose)]))

    with pytest.raises(VerificationError, match=message):
        check_compression(problem_of(documents, **rule).instance, to_compression(loose, selection.t, selection.w), True)


def test_free_tokens_must_be_free_and_others_must_not():
    free, paid = (problem_of(["abc"], tau=1, free_tokens=value) for value in (True, False))

    for made, judged in ((free, paid), (paid, free)):
        first = fallback(made)
        with pytest.raises(VerificationError, match="does not have the cost"):
            check_compression(judged.instance, to_compression(made, first.t, first.w), True)
    assert fallback(free).cost == Case(["abc"], tau=1, free_tokens=True).optimum() == 3


def test_a_rule_switches_off_whatever_does_not_name_it():
    names = [rule.name for rule in fields(Rules)]

    for name in names:
        rules = pickle.loads(pickle.dumps(Rules(**{name: 1})))
        assert ValidUnder(name).holds(rules) and not ValidUnder(*set(names) - {name}).holds(rules)
    assert ValidUnder("cap").broken_by(Rules(cap=True, max_entries=9)) == "--max-entries"
    with pytest.raises(ValueError, match="no rule caps"):
        ValidUnder("caps")


def test_a_given_value_overrides_its_preset():
    grammar = Options.from_keywords(preset="grammar")

    assert grammar == Options(max_n=0, costs=Costs(tau=1), no_overlap=True, free_tokens=True)
    assert Options.from_keywords(preset="grammar", tau=0, no_overlap=False) == Options(max_n=0, free_tokens=True)
    assert Options.from_keywords(preset="grammar", costs=Costs(lam=2)) == replace(grammar, costs=Costs(lam=2))
    assert Options.from_keywords(preset="grammar", max_n=None) == grammar


def test_options_pickled_before_the_rules_have_none():
    old = Options(max_n=0)
    for name in ("docs", "no_overlap", "free_tokens", "max_entries"):
        del vars(old)[name]

    assert pickle.loads(pickle.dumps(old)).rules == Rules()


def test_a_dictionary_is_trimmed_to_its_most_useful_entries():
    problem = problem_of(["ab"] * 5 + ["cd"] * 3 + ["ef"] * 4, free_tokens=True, max_entries=8)

    kept = cover_strings(problem.instance, trimmed(problem.instance, problem.candidates.all))

    assert {"".join(s) for s in kept.compression(problem.instance).dictionary} == {*"abcdef", "ab", "ef"}


@pytest.mark.parametrize("seed", range(20))
def test_a_trimmed_dictionary_fits_the_budget(seed):
    case = random_case(seed, most_candidates=60, least_candidates=20, ruled=True)
    case.max_entries = len(case.tokens()) + seed % 3
    problem = case_problem(case)

    covering = cover_strings(problem.instance, trimmed(problem.instance, problem.candidates.all))

    assert case.allows(set(covering.compression(problem.instance).dictionary))
