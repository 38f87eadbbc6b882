"""Two sweeps on one table."""

import csv
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from dracula_milp import InputError, sweep
from dracula_milp.store import atomic
from dracula_milp.studies import sweep_table
from processes import PATIENCE, script


def run(table, values):
    return sweep(["abab"], {"lam": values}, output=table, tokens="char", method="search")


def lams(table):
    with open(table, newline="") as file:
        return sorted(float(row["lam"]) for row in csv.DictReader(file))


def test_the_second_waits_and_no_row_is_lost(tmp_path, monkeypatch):
    table, write, both_have_read = tmp_path / "t.csv", sweep_table.write_csv, threading.Barrier(2)

    def write_at_the_worst_moment(*arguments):
        with suppress(threading.BrokenBarrierError):  # the other is waiting for its turn
            both_have_read.wait(timeout=1)
        write(*arguments)

    monkeypatch.setattr(sweep_table, "write_csv", write_at_the_worst_moment)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(run, [table, table], [[1, 2], [3, 4]], timeout=PATIENCE))

    assert lams(table) == [1, 2, 3, 4] and os.listdir(tmp_path) == ["t.csv"]


def test_a_holder_that_hangs_is_named_and_one_that_was_killed_is_passed_over(tmp_path, monkeypatch):
    table = tmp_path / "t.csv"
    source = """
        import time
        from dracula_milp.store.atomic import turn_at
        with turn_at("t.csv"):
            print(flush=True)
            time.sleep(600)
    """
    with script(tmp_path, source) as holder, monkeypatch.context() as changes:
        changes.setattr(atomic, "LOCK_SECONDS", 0.2)
        holder.stdout.readline()
        with pytest.raises(InputError, match=r"another run has held it.*delete .*\.t\.csv\.lock"):
            run(table, [1])

    run(table, [2])

    assert lams(table) == [2]


@pytest.mark.filterwarnings("error")
def test_a_grid_of_numpy_scalars_resumes_as_plain_numbers(tmp_path):
    for gaps in (np.array([0.1, 0.5], np.float32), [0.1, 0.5]):
        grid = {"lam": np.array([2], np.float16), "gap": gaps, "max_n": np.arange(2, 3)}
        sweep(["abab"], grid, output=tmp_path / "t.csv", tokens="char", method="search")

    assert lams(tmp_path / "t.csv") == [2, 2]
