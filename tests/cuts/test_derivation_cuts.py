from itertools import combinations, product

import numpy as np
import pytest

from dracula_milp import solve
from dracula_milp.cuts.derivation import DerivationCuts, false_cut, separate
from problems import case_problem, mixed_case, problem_of, strings_of


def random_cuts(problem, seed):
    """Cuts from random points: a cut must be valid whatever point it came from."""
    rng, size = np.random.default_rng(seed), len(problem.program.objective)
    points = [rng.choice([0, 0, 0, 0.1, 0.3, 0.6, 1], size) * rng.choice([0.3, 1]) for _ in range(12)]
    first, *rest = (separate(problem, point) for point in points)
    return first.joined(*rest), points


def minimal_covers(program, module, t):
    """Every set of allowed pointers that covers the module and has none to spare."""
    rows = set(range(program.module_starts[module], program.module_starts[module + 1]))
    own = range(program.pointer_starts[module], program.pointer_starts[module + 1])
    span = {p: set(range(program.row[p], program.row[p] + program.length[p])) for p in own}
    allowed = [p for p in own if program.source[p] < 0 or t[program.source[p]]]
    found = []
    for size in range(1, len(rows) + 1):
        for chosen in combinations(allowed, size):
            if set().union(*map(span.get, chosen)) == rows and not any(set(f) <= set(chosen) for f in found):
                found.append(chosen)
    return found


@pytest.mark.parametrize("documents", [["aaaa"], ["abab"], ["aba", "aba"], ["aaaaa"], ["abc", "abc", "bc"]])
def test_every_binary_solution_satisfies_every_cut(documents):
    """More pointers only raise a cut's left side, so the solutions with none to spare are the ones to try."""
    problem = problem_of(documents)
    program, n = problem.program, problem.program.n_entries
    rows = random_cuts(problem, 0)[0].rows()
    matrix, n_solutions = rows.matrix.toarray(), 0

    for t in product([0, 1], repeat=n):
        on = [m for m, entry in enumerate(program.module_entry) if entry < 0 or t[entry]]
        for covers in product(*(minimal_covers(program, m, t) for m in on)):
            point = np.concatenate([t, np.zeros(program.n_pointers)])
            point[[n + p for chosen in covers for p in chosen]] = 1
            assert (matrix @ point >= rows.lower).all()
            n_solutions += 1

    assert len(rows) > 10 and n_solutions > 5


@pytest.mark.parametrize("seed", range(24))
def test_separated_cuts_are_violated_and_pass_the_check_under_any_costs(seed):
    problem = case_problem(mixed_case(seed)[0])
    cuts, points = random_cuts(problem, seed)
    rows = separate(problem, points[0]).rows()

    assert len(cuts) > 0 and false_cut(problem, cuts) is None
    assert (rows.matrix @ points[0] < rows.lower).all()


def test_a_cut_that_lacks_its_last_variable_is_false():
    problem = problem_of(["abab"])
    cuts = separate(problem, np.zeros(len(problem.program.objective))).take(np.array([0]))
    keep = np.arange(len(cuts.columns.values)) > 0

    assert false_cut(problem, cuts) is None
    assert false_cut(problem, DerivationCuts.of(problem, cuts.row, cuts.columns.where(keep))) == 0


@pytest.mark.parametrize(
    ("name", "plain", "least", "optimum"), [("prot1", 373.2, 379, 381), ("mr200", 5681.5, 5683, 5684)]
)
def test_the_cuts_close_most_of_the_gap(instance, name, plain, least, optimum):
    corpus = instance(name)

    none, cut = (solve(corpus.documents, **corpus.keywords, method="relax", cuts=c) for c in ("none", "derivation"))

    assert none.lp_objective == pytest.approx(plain, abs=0.05)
    assert least <= cut.lp_objective <= optimum + 1e-6


def test_the_manuals_example():
    problem = problem_of(["abcd", "abcd"], max_n=3)
    program, names = problem.program, ["".join(s) for s in strings_of(problem)]
    targets, module = ["abcd", *names], program.row_modules()[program.row]
    offset = program.row - program.module_starts[module]
    labels = names + [
        f"{targets[m]}:{targets[m][i : i + n]}" for m, i, n in zip(module, offset, program.length, strict=True)
    ]
    halves = "a d bc abc bcd abcd:a abcd:abc abcd:bcd abcd:d abc:a abc:bc bcd:bc bcd:d bc:b bc:c a:a d:d"
    point = 0.5 * np.isin(labels, halves.split())

    cut = separate(problem, point, np.array([1]))

    assert program.violation(point) == 0
    assert {labels[k] for k in cut.columns[0]} == {"bc", "ab", "abcd:b", "abc:b", "bcd:b"}
