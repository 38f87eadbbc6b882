"""Solves inside other people's programs: pools, threads, notebooks, and platforms with no fork."""

import os
import signal
from textwrap import dedent

import pytest

from dracula_milp import Status, load
from dracula_milp.solvers.registry import KNOWN, is_available
from processes import PATIENCE, has_ended, output_of, script, wait_for

PRELUDE = """
        import os, sys, threading, time, warnings
        from multiprocessing import get_context
        from dracula_milp import solve
        from dracula_milp.suffix import array

        array.SHORT = 0  # so that even a short text starts OpenMP's threads
        warnings.filterwarnings("ignore", category=DeprecationWarning)  # Python's own, on a fork among threads

        def cost(solver="highs", **options):
            options = {"tokens": "char", "method": "exact", "cuts": "none", "no_start": True, "threads": 2, **options}
            result = solve(["aabaabaax"], solver=solver, **options)
            assert result.status == "optimal" and not result.warnings, result.warnings
            return result.objective
"""


def test_forks_after_a_solve_with_each_solver_and_while_another_thread_solves(tmp_path):
    solvers = [name for name in KNOWN if is_available(name)]
    source = f"""{PRELUDE}
        import psutil

        def family(_=None):
            return {{child.pid for child in psutil.Process().children()}}

        def keep_solving():
            while not done.is_set():
                costs.append(cost())

        print(*map(cost, {solvers}))
        before, costs, done = family(), [], threading.Event()
        thread = threading.Thread(target=keep_solving)
        thread.start()
        time.sleep(0.02)
        with get_context("fork").Pool(1) as first, get_context("fork").Pool(1) as second:
            done.set()
            alone = second.apply_async(cost)
            print(*first.map(cost, {solvers}))
            theirs = first.apply(family)
            print(alone.get())
        thread.join()
        print(set(costs), cost(), len(theirs), theirs & before, family() == before)
    """

    each = " ".join(["9.0"] * len(solvers))
    assert output_of(tmp_path, source).splitlines() == [each, each, "9.0", "{9.0} 9.0 2 set() True"]


def test_a_solve_while_another_thread_loads_a_kernel(tmp_path):
    source = f"""{PRELUDE}
        import textwrap
        from dracula_milp.problem import jit

        parent, loading, done, load = os.getpid(), threading.Event(), threading.Event(), jit._dispatcher

        def slowly(function):
            if threading.current_thread().name == "other" and os.getpid() == parent:
                loading.set()
                done.wait()
            return load(function)

        def use_a_kernel(send):
            send(jit.Kernel(textwrap.dedent).cache_state is not True)

        from dracula_milp.solvers.isolation import run_isolated

        jit._dispatcher = slowly
        threading.Thread(target=lambda: jit.Kernel(cost).cache_state, name="other", daemon=True).start()
        loading.wait()
        run_isolated(use_a_kernel, print, lambda: True)
        with get_context("fork").Pool(1) as pool:
            pool.apply(use_a_kernel, [bool])
        print("no deadlock")
    """

    assert output_of(tmp_path, source) == "True\nno deadlock\n"


def test_with_no_fork_an_overrun_is_stopped_and_ctrl_c_keeps_the_output(tmp_path):
    (tmp_path / "in.txt").write_text("aabaabaax")
    source = f"""{PRELUDE}
        del os.fork, os.register_at_fork
        import psutil
        from pyomo.contrib.solver.common.factory import SolverFactory
        from pyomo.contrib.solver.solvers.highs import Highs
        from dracula_milp.cli.main import main
        from dracula_milp.methods.solve import solve_with
        from dracula_milp.run.tuning import Tuning

        @SolverFactory.register("stuck")
        class Stuck(Highs):
            def solve(self, model, **keywords):
                with open("pid.new", "w") as file:
                    file.write(str(os.getpid()))
                os.replace("pid.new", "pid")
                time.sleep(600)

        cost("appsi_highs")  # the worker is loaded before the clock starts
        with warnings.catch_warnings(action="ignore"):
            how = {{"tokens": "char", "method": "relax", "solver": "stuck", "time_limit": 1}}
            result = solve_with(Tuning(grace_seconds=0), ["aabaabaax"], **how)
        os.rename("pid", "first")
        print(result.status.value, psutil.pid_exists(int(open("first").read())), flush=True)
        open("ready", "w").close()
        sys.exit(main("solve in.txt --tokens char --method relax --solver stuck -o out.json --json".split()))
    """

    with script(tmp_path, source) as process:
        wait_for(lambda: process.poll() is not None or ((tmp_path / "ready").exists() and (tmp_path / "pid").exists()))
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=PATIENCE)

    assert process.returncode == 130, errors
    assert output.startswith("time_limit False\n") and '"interrupted"' in output
    assert load(tmp_path / "out.json").status is Status.INTERRUPTED


# A forked solver would find this module loaded, and a fresh one does not.
FRESH = """
        def solve_and_look(_=None):
            import colorsys, os, sys
            from dracula_milp import solve
            from dracula_milp.solvers.isolation import run_isolated

            result = solve(["aabaabaax"], tokens="char", method="exact", cuts="none", no_start=True)
            seen = []
            run_isolated(lambda send: send((os.getpid(), "colorsys" in sys.modules)), seen.append, lambda: True)
            assert (result.status, result.objective, result.warnings) == ("optimal", 9, ())
            assert seen[0][0] != os.getpid() and not seen[0][1]
            return seen[0][0]
"""
HOSTS = {
    "no main guard, and threads": """
        from concurrent.futures import ThreadPoolExecutor
        print(solve_and_look(), *ThreadPoolExecutor(2).map(solve_and_look, range(6)))
    """,
    "multiprocessing": """
        from multiprocessing import get_context
        if __name__ == "__main__":
            with get_context("spawn").Pool(1) as pool:  # its worker is daemonic, and is ended by a signal
                print(*pool.map(solve_and_look, range(2)))
    """,
    "joblib": """
        from joblib import Parallel, delayed
        print(*Parallel(2)(delayed(solve_and_look)() for _ in range(2)))
    """,
    "distributed": """
        from dracula_milp.studies.cluster import Cluster
        if __name__ == "__main__":
            with Cluster(2).connect() as client:
                print(client.submit(solve_and_look).result())
    """,
}


def assert_ended(workers):
    assert workers
    wait_for(lambda: all(has_ended(int(worker)) for worker in workers))


@pytest.mark.parametrize("host", HOSTS)
def test_a_host_solves_in_a_fresh_worker_and_leaves_none_behind(host, tmp_path):
    if host in ("joblib", "distributed"):
        pytest.importorskip(host)

    assert_ended(output_of(tmp_path, FRESH + HOSTS[host]).split())


def test_a_notebook_solves_and_can_be_interrupted(tmp_path, monkeypatch):
    pytest.importorskip("ipykernel")
    from jupyter_client.manager import start_new_kernel

    def run(cell, printed=lambda text: None):
        texts = []

        def hear(message):
            if message["msg_type"] in ("stream", "error"):
                texts.append(message["content"].get("text") or message["content"]["evalue"])
                printed(texts[-1])

        reply = client.execute_interactive(dedent(cell), output_hook=hear, timeout=PATIENCE)
        assert reply["content"]["status"] == "ok", texts
        return "".join(texts).split()

    endless = """
        import random
        from dracula_milp import solve

        def announce(state, said=[]):
            if state.phase == "branching" and not said:
                said.append(print("branching", flush=True))

        text = "".join(random.Random(1).choices("abc", k=400))
        result = solve([text], tokens="char", method="exact", cuts="none", no_start=True, progress=announce)
        print(result.status.value)
    """
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    kernel, client = start_new_kernel(startup_timeout=PATIENCE, kernel_name="python3", cwd=tmp_path)
    try:
        stopped = run(endless, lambda text: "branching" in text and kernel.interrupt_kernel())
        workers = run(f"{FRESH}\n        print(solve_and_look())")
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)

    assert stopped == ["branching", "interrupted"]
    assert_ended(workers)
