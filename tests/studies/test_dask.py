"""Real schedulers and workers, all on loopback."""

import csv
import json
import os
import random
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from dracula_milp import InputError, load, solve
from dracula_milp.learn.dictionary import Dictionary
from dracula_milp.studies import cluster, jobs
from dracula_milp.studies.partitions import transform_partitions
from dracula_milp.studies.sweep import sweep
from sweeps import QUICK, TEXTS

distributed = pytest.importorskip("dask.distributed")


# A worker's preload: the first attempt at one cell says where it is and never ends.
STALL = """
import os, time
from dracula_milp.studies import cell_solver
from dracula_milp.methods.solve import solve

def stalling(corpus, **options):
    if (options["lam"], options["tau"]) == (3, 0) and not os.path.islink("stalled"):
        os.symlink(str(os.getpid()), "stalled")
        time.sleep(600)
    return solve(corpus, **options)

cell_solver.solve = stalling
"""


def until(condition):
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def own_cluster(tmp_path):
    """The address of a `dask scheduler` with two `dask worker` processes."""
    (tmp_path / "stall.py").write_text(STALL)
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", "scheduler.json"]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--preload", "stall.py", "--local-directory", "."]
    started = [
        subprocess.Popen([sys.executable, "-m", "dask", *role, *local], cwd=tmp_path, stderr=subprocess.DEVNULL)
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        with distributed.Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=300) as client:
            client.wait_for_workers(2, 300)
            address = client.scheduler.address
        yield address
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_killing_a_worker_midway_changes_no_result(own_cluster, tmp_path, monkeypatch):
    grid, sent, killed = {"lam": [0.5, 1, 3, 2, 4, 5], "tau": [0, 1]}, [], []
    submit = jobs._submit
    monkeypatch.setattr(jobs, "_submit", lambda *call, **how: sent.append(call[-1]) or submit(*call, **how))

    def kill_the_stalled_worker(row, done, total):
        assert row["error"] is None
        if done == 5:  # the stalled cell is the fifth, so it has been sent, and the later ones are left to do
            until((tmp_path / "stalled").is_symlink)
            killed.append(int(os.readlink(tmp_path / "stalled")))
            os.kill(killed[0], signal.SIGKILL)

    output = tmp_path / "t.csv"
    rows = sweep(
        TEXTS, grid, scheduler=own_cluster, output=output, save_to=tmp_path, progress=kill_the_stalled_worker, **QUICK
    )

    assert killed
    untimed = {"seconds": 0, "solver_seconds": 0}
    assert [load(row.pop("result_file")).objective for row in rows] == [row["objective"] for row in rows]
    assert all(os.path.getsize(row.pop("log_file")) for row in rows)
    assert [row | untimed for row in rows] == [row | untimed for row in sweep(TEXTS, grid, **QUICK)]
    assert output.read_text().count("optimal") == 12
    assert sum(b"Corpus" in message for message in sent) == 1


def test_partitions_on_a_cluster_equal_one_transform():
    rng, drawn = random.Random(0), []
    documents = ["".join(rng.choices("aabx?", k=rng.randrange(12))) for _ in range(400)]
    dictionary = Dictionary.from_result(solve(TEXTS, **QUICK))
    stream = (drawn.append(document) or document for document in documents)
    whole, row = dictionary.transform(documents, rho=0.5), 0
    for part in transform_partitions(dictionary, stream, partition_size=40, workers=2, rho=0.5):
        assert (part != whole[row : row + part.shape[0]]).nnz == 0
        row += part.shape[0]
        assert len(drawn) - row < 150
    assert row == len(documents)


def test_a_bad_document_names_its_partition():
    dictionary = Dictionary.from_result(solve(TEXTS, **QUICK))
    with pytest.raises(InputError, match="partition 1: document 0"):
        list(transform_partitions(dictionary, ["aab", None], partition_size=3))


def test_a_scheduler_that_does_not_answer_is_one_line(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match=r"cannot reach a Dask scheduler at 127\.0\.0\.1:\d+"):
            sweep(TEXTS, {}, scheduler=f"127.0.0.1:{closed.getsockname()[1]}", **QUICK)


def test_ctrl_c_on_a_local_cluster_keeps_rows_and_leaves_no_process(tmp_path):
    rng = random.Random(0)
    (tmp_path / "in.txt").write_text("\n".join("".join(rng.choices("abc", k=100)) for _ in range(20)))
    # Single characters take no time; with entries of seven, the solver is still busy when the signal comes.
    flags = "--tokens char --method exact --cuts none --no-start --interface arrays --max-n 1,7 --lam 1,2"
    command = [sys.executable, "-m", "dracula_milp", "sweep", "in.txt", *flags.split(), "--workers", "2", "-o", "t.csv"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--json"], cwd=tmp_path, start_new_session=True, **pipes) as program:
        try:
            assert [program.stderr.readline()[:5] for _ in range(2)] == ["[1/4]", "[2/4]"]
            parent = psutil.Process(program.pid)
            until(lambda: sum(bool(worker.children()) for worker in parent.children()) == 2)
            family = parent.children(recursive=True)
            listening = [c for p in [parent, *family] for c in p.net_connections() if c.status == psutil.CONN_LISTEN]
            os.killpg(program.pid, signal.SIGINT)  # as a terminal does
            output, errors = program.communicate(timeout=300)
        finally:
            if program.poll() is None:
                os.killpg(program.pid, signal.SIGKILL)

    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
    assert (program.returncode, errors) == (130, "interrupted with 2 of 4 cells done; run the same command to go on\n")
    assert [row["status"] for row in json.loads(output)] == ["optimal"] * 2 + ["interrupted"] * 2
    assert [row["max_n"] for row in csv.DictReader((tmp_path / "t.csv").read_text().splitlines())] == ["1", "1"]
    until(lambda: not any(map(alive, family)))
