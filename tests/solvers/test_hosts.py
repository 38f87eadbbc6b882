"""Solves inside other people's programs: pools, threads, and platforms with no fork."""

import os
import signal

from dracula_milp import Status, load
from dracula_milp.solvers.registry import KNOWN, is_available
from processes import PATIENCE, output_of, script, wait_for

PRELUDE = """
        import os, sys, threading, time, warnings
        from multiprocessing import get_context
        from dracula_milp import solve

        warnings.filterwarnings("ignore", category=DeprecationWarning)  # Python's own, on a fork among threads

        def cost(solver="highs", **options):
            options = {"tokens": "char", "method": "exact", "cuts": "none", "no_start": True, "threads": 2, **options}
            result = solve(["aabaabaax"], solver=solver, **options)
            assert result.status == "optimal" and not result.warnings, result.warnings
            return result.objective
"""


def test_a_forked_pool_after_a_solve_with_each_solver(tmp_path):
    solvers = [name for name in KNOWN if is_available(name)]
    source = f"""{PRELUDE}
        import psutil

        def family(_=None):
            return {{child.pid for child in psutil.Process().children()}}

        print(*map(cost, {solvers}))
        before = family()
        with get_context("fork").Pool(1) as pool:
            print(*pool.map(cost, {solvers}))
            theirs = pool.apply(family)
        print(cost(), len(theirs), theirs & before, family() == before)
    """

    assert output_of(tmp_path, source).splitlines() == [" ".join(["9.0"] * len(solvers))] * 2 + ["9.0 2 set() True"]


def test_a_solve_while_another_thread_loads_a_kernel(tmp_path):
    source = f"""{PRELUDE}
        from dracula_milp.problem import jit

        parent, loading, done, load = os.getpid(), threading.Event(), threading.Event(), jit._dispatcher

        def slowly(function):
            if threading.current_thread().name == "other" and os.getpid() == parent:
                loading.set()
                done.wait()
            return load(function)

        def use_a_kernel(send):
            send(jit.Kernel(lambda array: len(array)).cache_state is not True)

        from dracula_milp.solvers.isolation import run_isolated

        jit._dispatcher = slowly
        threading.Thread(target=lambda: jit.Kernel(cost).cache_state, name="other", daemon=True).start()
        loading.wait()
        run_isolated(use_a_kernel, print, lambda: True)
        print("no deadlock")
    """

    assert output_of(tmp_path, source) == "True\nno deadlock\n"


def test_forks_while_another_thread_solves(tmp_path):
    source = f"""{PRELUDE}
        costs, done = [cost()], threading.Event()

        def keep_solving():
            while not done.is_set():
                costs.append(cost())

        thread = threading.Thread(target=keep_solving)
        thread.start()
        for _ in range(2):
            time.sleep(0.02)
            with get_context("fork").Pool(1) as pool:
                print(pool.apply(cost))
        done.set()
        thread.join()
        print(set(costs))
    """

    assert output_of(tmp_path, source) == "9.0\n9.0\n{9.0}\n"


def test_with_no_fork_an_overrun_is_stopped_and_ctrl_c_keeps_the_output(tmp_path):
    (tmp_path / "in.txt").write_text("aabaabaax")
    source = f"""{PRELUDE}
        del os.fork, os.register_at_fork
        import psutil
        from pyomo.contrib.solver.common.factory import SolverFactory
        from pyomo.contrib.solver.solvers.highs import Highs
        from dracula_milp.cli.main import main

        @SolverFactory.register("stuck")
        class Stuck(Highs):
            def solve(self, model, **keywords):
                with open("pid.new", "w") as file:
                    file.write(str(os.getpid()))
                os.replace("pid.new", "pid")
                time.sleep(600)

        cost("appsi_highs")  # the worker is loaded before the clock starts
        with warnings.catch_warnings(action="ignore"):
            result = solve(["aabaabaax"], tokens="char", method="relax", solver="stuck", time_limit=1)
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
