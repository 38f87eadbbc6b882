import math
import random
import signal
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
from scipy.optimize import linprog

from dracula_milp import Costs, DraculaWarning, InputError, Status, solution_path, solve, verify
from dracula_milp.core.options import Options
from dracula_milp.studies.path_lines import Line, lower_envelope
from oracle import Case, cheapest_cover, found, random_case
from problems import feasible_case

PAPER = Case(["xaxabxabxacxac"])
RANGES = {"lam": (0, 4), "tau": (0, 5), "alpha": (0, 1)}


def trace(case, over, low=None, high=None, **options):
    keywords = case.keywords(Costs) | options
    return solution_path(case.documents, over, *(RANGES[over] if low is None else (low, high)), **keywords)


@cache
def document_costs(documents, max_n, min_count):
    """Every dictionary that covers the documents, with the number of pointers that takes."""
    case = Case(documents, max_n, min_count)
    pieces = [found(document, set(case.candidates())) for document in documents]

    def cost(dictionary):
        own = ([(i, j, 1) for i, j, s in occurrences if s in dictionary] for occurrences in pieces)
        return sum(map(cheapest_cover, map(len, documents), own))

    return [(d, count) for d in case.dictionaries() if (count := cost(d)) < math.inf]


def brute_force(case, over):
    """The optimum as a function. An entry costs at least tau and one character, which rules out most dictionaries."""

    @cache
    def optimum(value):
        priced, best = replace(case, **{over: value}), math.inf
        for dictionary, pointers in document_costs(tuple(case.documents), case.max_n, case.min_count):
            if pointers + len(dictionary) * (priced.tau + priced.alpha * priced.lam) < best:
                best = min(best, priced.cost(dictionary))
        return best

    return optimum


def relaxation(case):
    """The paper's linear program, written out row by row."""
    strings = case.candidates()
    costs, pointers = [case.tau] * len(strings), []
    for target in case.documents + strings:
        is_entry = isinstance(target, tuple)
        pieces = [(i, j, s, case.lam if is_entry else 1) for i, j, s in found(target, set(strings))]
        if is_entry:
            pieces = [p for p in pieces if 2 <= len(p[2]) < len(target) and not case.shallow]
            pieces += [(i, i + 1, None, case.alpha * case.lam) for i in range(len(target))]
        pointers.append([(len(costs) + k, *piece[:3]) for k, piece in enumerate(pieces)])
        costs += [piece[3] for piece in pieces]
    rows = []
    for target, own in zip(case.documents + strings, pointers, strict=True):
        for token in range(len(target)):
            row = {w: -1 for w, i, j, _ in own if i <= token < j}
            rows.append((row | {strings.index(target): 1}, 0) if isinstance(target, tuple) else (row, -1))
        rows += [({w: 1, strings.index(source): -1}, 0) for w, _, _, source in own if source]
    matrix = [[row.get(column, 0) for column in range(len(costs))] for row, _ in rows]
    return linprog(costs, matrix, [side for _, side in rows], bounds=(0, 1)).fun


def assert_traces(path, optimum):
    assert path.status is Status.OPTIMAL and not path.approximate
    for segment in path:
        middle = (segment.low + segment.high) / 2
        assert segment.low < segment.high
        assert segment.cost_low == pytest.approx(optimum(segment.low), abs=1e-7)
        assert segment.cost_high == pytest.approx(optimum(segment.high), abs=1e-7)
        assert path.cost_at(middle) == pytest.approx(optimum(middle), abs=1e-7)
    slopes = [(s.cost_high - s.cost_low) / (s.high - s.low) for s in path]
    assert all(left > right + 1e-7 for left, right in pairwise(slopes))
    assert all(left.high == right.low for left, right in pairwise(path))


@pytest.mark.parametrize("over", RANGES)
def test_the_papers_string_against_the_brute_force(over):
    path = trace(PAPER, over)

    assert_traces(path, brute_force(PAPER, over))
    assert (path[0].low, path[-1].high) == RANGES[over]
    assert path.cost_at(getattr(PAPER, over)) == pytest.approx(11)


@pytest.mark.parametrize("seed", range(18))
def test_random_paths_against_the_brute_force(seed):
    case, over = random_case(seed, most_candidates=8), list(RANGES)[seed % 3]
    path = trace(case, over)

    assert_traces(path, brute_force(case, over))
    for segment in path:
        middle = (segment.low + segment.high) / 2
        assert replace(case, **{over: middle}).cost(set(segment.solution.dictionary)) == pytest.approx(
            path.cost_at(middle)
        )
        assert verify(segment.result).objective == segment.solution.cost


@pytest.mark.parametrize(
    ("case", "over"),
    [(PAPER, "lam"), (Case(["aabaabaax"]), "tau"), (Case(["a" * 7]), "lam"), (Case(["aabaabaax"]), "alpha")],
)
def test_relaxed_paths_against_a_plain_linear_program(case, over):
    path = trace(case, over, method="relax", cuts="none")

    assert path.relaxed
    assert_traces(path, lambda value: relaxation(replace(case, **{over: value})))


def test_every_solver_finds_the_same_breakpoints(solver):
    path = trace(Case(["ababab"] * 2 + ["abc"]), "lam", 0.1, 3, solver=solver, no_start=True)

    assert_traces(path, brute_force(Case(["ababab"] * 2 + ["abc"]), "lam"))


def test_a_breakpoint_is_the_exact_fraction():
    # One pointer to "abc" costs 1 + 3 lam, and three to the letters, which are entries anyway, cost 3.
    assert trace(Case(["abc", "a", "b", "c"], min_count=1, shallow=True), "lam").breakpoints == [2 / 3]


def test_a_single_point():
    path = trace(PAPER, "lam", 1, 1)

    assert [(s.low, s.high, s.cost_low, s.cost_high) for s in path] == [(1, 1, 11, 11)]
    assert path.cost_at(1) == 11
    with pytest.raises(InputError, match="leaves out 2"):
        path.segment_at(2)


def test_the_search_is_called_approximate():
    with pytest.warns(DraculaWarning, match="approximate, since it comes from the search"):
        path = trace(PAPER, "lam", method="search")

    assert path.status is Status.FEASIBLE and all(segment.approximate for segment in path)
    assert path.cost_at(1) >= 11


@pytest.mark.parametrize("method", ["exact", "relax"])
def test_past_a_time_limit_the_path_is_whole_but_approximate(method):
    with pytest.warns(DraculaWarning, match="approximate, since time ran out"):
        path = trace(PAPER, "lam", method=method, time_limit=1e-6)

    assert path.status is Status.TIME_LIMIT and path.approximate
    assert (path[0].low, path[-1].high) == (0, 4)
    assert path.cost_at(1) >= 11


def test_a_solve_cut_short_by_its_share_gets_the_time_that_remains(monkeypatch):
    limits = []

    def starved_at_first(documents, **options):
        limits.append(options["time_limit"])
        return solve(documents, **options | ({"time_limit": 1e-6} if len(limits) == 1 else {}))

    monkeypatch.setattr("dracula_milp.studies.path.solve", starved_at_first)

    assert_traces(trace(PAPER, "lam", 1, 4, time_limit=1e6), brute_force(PAPER, "lam"))
    assert limits[0] < 0.6e6 < max(limits)


def test_searches_cut_short_share_the_time_that_remains(monkeypatch):
    limits = []

    def starved_at_first(documents, **options):
        limits.append(options["time_limit"])
        return solve(documents, **options | {"time_limit": 1e-6 if len(limits) <= 2 else None})

    monkeypatch.setattr("dracula_milp.studies.path.solve", starved_at_first)

    with pytest.warns(DraculaWarning, match="comes from the search"):
        path = trace(PAPER, "lam", 0, 1, method="search", time_limit=48e6)
    assert limits[:3] == pytest.approx([3e6, 3e6, 16e6], rel=1e-3)
    assert path.cost_at(1) == 11


@pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")
@pytest.mark.parametrize("method", ["exact", "search"])
def test_a_path_needs_no_listed_model(method):
    listed = trace(PAPER, "lam")
    path = trace(PAPER, "lam", method=method, max_pointers=1)

    for value in (0, 0.5, 1, 2, 4):
        assert listed.cost_at(value) <= path.cost_at(value) <= 1.1 * listed.cost_at(value)
    assert all(verify(segment.result).objective == segment.result.objective for segment in path)


def test_the_luck_of_unproved_solves_is_not_chased(monkeypatch):
    """The lines are tangents of a curve, so each solve gains a little on those before it, for ever."""
    unproved, lines = replace(solve(["ab"], method="relax"), status=Status.FEASIBLE, bound=0.0), []

    def lucky(solution, result, over):
        at = Fraction(result.options.costs.lam)
        lines.append(Line(1000 + at**2, 10 - 2 * at, solution, result))
        assert len(lines) < 20
        return lines[-1]

    monkeypatch.setattr("dracula_milp.studies.path.line_of", lucky)
    monkeypatch.setattr(
        "dracula_milp.studies.path.solve", lambda _, start, **options: replace(unproved, options=Options(**options))
    )

    with pytest.warns(DraculaWarning, match="not every solve was proved"):
        path = solution_path(["ab"], "lam", 0, 4)
    assert path.breakpoints == pytest.approx([1, 3], abs=0.01)


def test_an_interrupt_keeps_what_was_found():
    values = []

    def progress(value, _):
        values.append(value)
        if len(values) == 2:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(DraculaWarning, match="interrupted"):
        path = trace(PAPER, "lam", progress=progress)

    assert (path.status, path.n_solves, len(path)) == (Status.INTERRUPTED, 2, 2)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("rho", 0, 1), {}, "--over"),
        (("lam", 2, 1), {}, "is above"),
        (("lam", -1, 1), {}, "--from"),
        (("lam", 0, math.inf), {}, "--to"),
        (("alpha", 0, 2), {}, "from 0 to 1"),
        (("lam", 0, 1), {"lam": 1}, "cannot be fixed"),
        (("lam", 0, 1), {"costs": Costs(entry=1)}, "standard costs"),
        (("lam", 0, 1), {"method": "relax", "cuts": "all"}, "one set of cuts"),
    ],
)
def test_bad_requests_are_named(arguments, options, message):
    with pytest.raises(InputError, match=message):
        solution_path(["a b"], *arguments, **options)


@pytest.mark.parametrize("seed", range(40))
def test_the_envelope_is_the_minimum_of_its_lines(seed):
    rng = random.Random(seed)
    lines = [Line(Fraction(rng.randint(0, 12)), Fraction(rng.randint(0, 6)), None, None) for _ in range(8)]

    pieces = lower_envelope(lines, Fraction(1, 2), Fraction(3))

    assert (pieces[0].low, pieces[-1].high) == (Fraction(1, 2), 3)
    assert len({piece.line.slope for piece in pieces}) == len(pieces)
    for low, high, line in pieces:
        assert low < high
        assert all(line.at(value) == min(other.at(value) for other in lines) for value in (low, high))


@pytest.mark.parametrize("seed", range(12))
def test_paths_under_the_rules_against_the_brute_force(seed):
    case, over = feasible_case(seed, ruled=True)[0], list(RANGES)[seed % 3]

    assert_traces(trace(case, over), cache(lambda value: replace(case, **{over: value}).optimum()))


@pytest.mark.parametrize("over", RANGES)
def test_a_relaxed_path_leaves_free_tokens_out(over):
    case = Case(["aabaabaax", "baab"], tau=0.5, free_tokens=True, no_overlap=over == "tau", max_entries=6)
    how = {"method": "relax", "cuts": "none"}

    def relaxed(value):
        return solve(case.documents, **replace(case, **{over: value}).keywords(Costs), **how).lp_objective

    assert_traces(trace(case, over, **how), cache(relaxed))


def test_a_relaxed_path_refuses_cycle_cuts():
    with pytest.raises(InputError, match="one set of cuts"):
        trace(PAPER, "lam", method="relax", cuts="cycle")
