import os
import random
import subprocess
import sys

import pytest

from documents import phrases
from dracula_milp import Costs, solve, verify
from dracula_milp.bounds.relaxations import Relaxation
from problems import feasible_case, mixed_case, problem_of
from stepping import stepped


def fingerprint(result):
    compression = result.compression
    pointers = sorted(compression.document_pointers.of(d) for d in range(len(compression.corpus)))
    return result.objective, result.bound, compression.dictionary, pointers, result.certificate.rows.tolist()


@pytest.mark.parametrize("seed", range(60))
def test_bound_optimum_and_cost_are_in_order(seed):
    case, optimum = mixed_case(seed)

    result = solve(case.documents, method="search", **case.keywords(Costs))

    assert result.bound <= optimum + 1e-9 <= result.objective + 2e-9
    assert result.objective == pytest.approx(case.cost(set(result.compression.dictionary)))
    assert (result.status == "optimal") == (result.bound == result.objective)
    assert verify(result).bound_checked
    assert result.compression.decode() == [list(d) for d in case.documents]


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_converges_to_the_relaxation(seed):
    case, _ = feasible_case(seed, restricted=seed % 3 == 0, most_candidates=12)
    relaxation = solve(case.documents, method="relax", cuts="none", **case.keywords(Costs)).lp_objective

    ascent = stepped(Relaxation.listed(problem_of(case.documents, **case.keywords(Costs))), 1500, ())

    assert relaxation - 2e-3 <= ascent.certificate()[1] <= relaxation + 1e-6


def test_order_and_threads_do_not_change_the_result():
    documents = phrases(0, 25)
    shuffled = random.Random(1).sample(documents, len(documents))

    first, second = (
        solve(d, tokens="char", method="search", seed=3, threads=n) for d, n in ((documents, 1), (shuffled, 2))
    )

    assert problem_of(documents, max_n=7).program.n_pointers > 2000, "small jobs use one thread anyway"
    assert fingerprint(first) == fingerprint(second)


def test_a_small_job_needs_no_compiler_and_gives_the_same_bits_without_one(tmp_path):
    script = (
        "from dracula_milp import solve\n"
        "from dracula_milp.problem import jit\n"
        "import sys\n"
        "jit.LARGE_JOB = int(sys.argv[1]); jit.PATIENCE_UNCACHED = 1e9\n"
        "r = solve(['xaxabxabxacxac', 'aaaaaaaab', 'bxab'], tokens='char', method='search')\n"
        "print(r.objective, r.bound, r.compression.dictionary, r.certificate.rows.tolist())"
    )

    def run(large_job, **environment):
        command = [sys.executable, "-c", script, large_job]
        return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout

    plain = run("20000", NUMBA_CACHE_DIR=str(tmp_path), PYTHONHASHSEED="1")

    assert not list(tmp_path.rglob("*.nbi"))
    assert plain == run("0", PYTHONHASHSEED="2") != ""


def test_it_runs_where_no_cache_can_be_written():
    script = (
        "from numba.core import caching\n"
        "caching.CacheImpl._locator_classes = []\n"
        "from dracula_milp import solve\n"
        "from dracula_milp.problem import listed_cover as cover\n"
        "cover.cover_modules.compile_from_now()\n"
        "print(solve(['abab'], tokens='char', method='search').objective, cover.cover_modules.cache_state)"
    )

    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "4.0 None\n"


def test_a_long_run_of_one_letter():
    assert solve(["a" * 100_000], tokens="char", max_n=7, method="search", cuts="none").objective == 14_292


def test_a_time_limit_ends_with_a_verified_result_and_progress_that_never_worsens():
    seen = []

    bases = "".join(random.Random(1).choices("acgt", k=5000))  # far from a proof
    result = solve([bases], tokens="char", method="search", time_limit=1, progress=seen.append)

    assert result.status == "time_limit" and verify(result).objective == result.objective
    costs, bounds = [p.objective for p in seen], [p.bound for p in seen if p.bound is not None]
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds) and costs[-1] == result.objective


def test_going_on_from_a_result_keeps_its_cost_and_its_certificate():
    documents = phrases(2, 12)
    first = solve(documents, tokens="char", method="search")

    second = solve(documents, tokens="char", method="search", start=first, time_limit=1e-6)

    assert (second.objective, second.bound) == (first.objective, first.bound)
