"""Whatever goes wrong in one stage, and however little time there is, the best result so far is kept."""

import random
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from documents import phrases
from dracula_milp import DraculaWarning, load, save, solve, verify
from dracula_milp.core.errors import InternalErrorWarning
from dracula_milp.methods.schedules import SCHEDULES
from dracula_milp.methods.solve import solve_with
from dracula_milp.run.bounders import Bounders
from dracula_milp.run.driver import Stage, Until, carry_out
from dracula_milp.run.replica import Replica
from dracula_milp.run.route import Route
from dracula_milp.stages.greedy import GREEDY
from runs import BRIEF, UNLISTED, run_of

DOCUMENTS, SEARCH = phrases(2, 12), {"tokens": "char", "method": "search"}
SINGLE_TOKENS = sum(map(len, DOCUMENTS))


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_the_driver_skips_what_is_pointless():
    def stage(name, until=Until.SETTLED, **more):
        return Stage(name, lambda run: done.append(name), until=until, **more)

    done, run = [], run_of(["abab"], tokens="char", method="search")
    carry_out([stage("not this", applies=lambda run: False), stage("last", is_last=True), stage("after")], run)
    carry_out(SCHEDULES["search"], run)
    carry_out([stage("settled"), stage("relaxation", Until.HALTED)], run)
    run.clock.stop.set()
    carry_out([stage("halted", Until.HALTED), stage("closing", Until.NEVER)], run)

    assert done == ["last", "relaxation", "closing"]


@pytest.mark.parametrize(
    ("error", "category", "words"),
    [
        (MemoryError(), DraculaWarning, "the trial ran out of memory"),
        (RuntimeError("can't start new thread"), DraculaWarning, "the trial ran out of threads"),
        (IndexError("oh"), InternalErrorWarning, r"(?s)an error in dracula-milp \(IndexError: oh\).*Traceback"),
    ],
)
def test_a_stage_that_fails_leaves_a_warning_and_the_later_stages(error, category, words):
    run = run_of(DOCUMENTS, **SEARCH)

    with pytest.warns(category, match=words):
        carry_out([Stage("the trial", raising(error)), GREEDY], run)

    result = run.result()
    assert verify(result).objective < SINGLE_TOKENS and len(result.warnings) == 1


@pytest.mark.parametrize("tuning", [BRIEF, replace(UNLISTED, effort=BRIEF.effort)], ids=["listed", "unlisted"])
@pytest.mark.parametrize("step", ["__init__", "advance"])
def test_the_annealer_goes_on_when_the_bound_runs_out_of_memory(tuning, step, monkeypatch):
    greedy = run_of(DOCUMENTS, **SEARCH)
    carry_out([GREEDY], greedy)
    monkeypatch.setattr(Bounders, step, raising(MemoryError()))

    with pytest.warns(DraculaWarning, match="the bound ran out of memory"):
        result = solve_with(tuning, DOCUMENTS, **SEARCH)

    assert result.objective < greedy.standing.best.cost and verify(result).bound_checked


def test_the_bound_gives_way_when_the_annealer_runs_out_of_memory(monkeypatch):
    greedy, cool, failures = run_of(DOCUMENTS, **SEARCH), Replica.cool, [MemoryError()]
    carry_out([GREEDY], greedy)
    monkeypatch.setattr(Replica, "cool", lambda *given: raising(failures.pop())() if failures else cool(*given))

    with pytest.warns(DraculaWarning, match="the bound ran out of memory"):
        result = solve_with(BRIEF, DOCUMENTS, **SEARCH)

    assert result.objective < greedy.standing.best.cost and len(result.warnings) == 1


def test_a_certificate_that_there_is_no_memory_to_check_is_left_out(monkeypatch):
    run = run_of(DOCUMENTS, BRIEF, **SEARCH)
    carry_out(SCHEDULES["search"], run)
    monkeypatch.setattr(Route, "proved_by", raising(MemoryError()))

    with pytest.warns(DraculaWarning, match="the check of the certificate ran out of memory"):
        result = run.result()

    assert result.objective < SINGLE_TOKENS and (result.bound, result.status) == (None, "feasible")


def test_a_search_needs_no_thread(monkeypatch):
    usual = solve_with(BRIEF, DOCUMENTS, **SEARCH)
    monkeypatch.setattr(threading.Thread, "start", raising(RuntimeError("can't start new thread")))

    alone = solve_with(BRIEF, DOCUMENTS, **SEARCH)

    assert (alone.objective, alone.bound) == (usual.objective, usual.bound)


def test_a_solve_works_in_a_thread_that_outlives_the_script():
    script = (
        "import threading\nfrom dracula_milp import solve\n"
        "def work():\n    threading.main_thread().join()\n"
        "    print(solve(['abcdefg' * 30], tokens='char', method='exact', no_start=True).status)\n"
        "threading.Thread(target=work).start()"
    )

    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)

    assert (finished.stdout, finished.stderr) == ("optimal\n", "")


def test_an_error_in_the_users_callback_is_the_users():
    def progress(state):
        if state.phase == "search":
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(DOCUMENTS, **SEARCH, progress=progress)


@pytest.mark.parametrize("method", ["auto", "exact", "search"])
@pytest.mark.parametrize(("first", "second"), [(BRIEF, UNLISTED), (replace(UNLISTED, effort=BRIEF.effort), BRIEF)])
def test_a_resumed_result_is_no_worse_on_another_route(method, first, second, tmp_path):
    save(solve_with(first, DOCUMENTS, **SEARCH, max_n=4), tmp_path / "start.json")
    start, saved = load(tmp_path / "start.json"), []

    result = solve_with(
        replace(second, checkpoint_seconds=0),
        DOCUMENTS,
        **SEARCH | {"method": method, "max_n": 4, "time_limit": 0.05},
        start=start,
        checkpoint=saved.append,
    )

    for each in [*saved, result]:
        assert each.objective <= start.objective and verify(each).certified_bound >= start.certified_bound


@pytest.mark.filterwarnings("ignore:the start was made from other")
def test_a_solvers_bound_is_kept_on_the_same_problem_alone():
    documents = ["aabaabaax", "xaxabxabxacxac"]
    start = solve(documents, tokens="char", method="exact", no_start=True)

    def resumed(documents, **changes):
        return solve(documents, **SEARCH, start=start, time_limit=1e-6, **changes)

    same = resumed(documents[::-1])
    assert (same.status, same.bound, verify(same).bound_checked) == ("optimal", start.bound, False)
    for other in (resumed(documents, min_count=1), resumed(documents, lam=0.5), resumed(documents[:1])):
        assert verify(other).bound_checked


def test_a_starts_bound_that_the_run_disproves_is_dropped():
    poor = solve(["aabaabaax"], **SEARCH, time_limit=1e-6)

    result = solve(["aabaabaax"], tokens="char", start=replace(poor, bound=poor.objective))

    assert (result.status, result.objective, result.bound) == ("optimal", 9, 9) and poor.objective > 9


@pytest.mark.filterwarnings("ignore:the gap stays open", "ignore:this run passed its time limit")
@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("time_limit", [1e-6, 0.3])
def test_a_model_too_large_to_list_is_never_asked_for(method, time_limit):
    shared = "".join(random.Random(0).choices("abcdefghijklmnopqrstuvwxyz", k=100_000))

    result = solve([shared + "0", shared + "1"], tokens="char", max_n=0, time_limit=time_limit, method=method)

    assert result.status == "time_limit" and verify(result).bound_checked
