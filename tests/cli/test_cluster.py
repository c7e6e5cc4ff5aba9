"""Experiments on a Dask cluster of two workers, all on this machine's loopback."""

import csv
import importlib
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributed
import psutil
import pytest

from lekin_py import InputError, MethodError, compare, load_plugin, solve, write
from lekin_py.engine.experiments import cluster as clusters
from lekin_py.engine.run import registry
from tests.support.programs import GOOD, SHOP, command_for, is_gone, replying, wait_until

LOOPBACK = "127.0.0.1"
WAITS_THE_FIRST_TIME = """
import os, pathlib, time
import lekin_py
from _helper import MARK

@lekin_py.method
def patient(search):
    assert pathlib.Path(__file__).parent != pathlib.Path(MARK).parent, "this is the client's file"
    if not os.path.exists(MARK):
        pathlib.Path(MARK + ".new").write_text(str(os.getpid()))
        os.rename(MARK + ".new", MARK)
        time.sleep(60)
    return search.operations
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and the workers' processes. Those have a folder of their own."""
    quiet = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    scheduler = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    with distributed.LocalCluster(
        n_workers=0, host=LOOPBACK, dashboard_address=None, scheduler_kwargs=scheduler
    ) as made:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", made.scheduler_address, "--no-nanny", *quiet]
        folder = tmp_path_factory.mktemp("workers")
        workers = [psutil.Popen([*command, "--nthreads", "1"], cwd=folder, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            made.wait_for_workers(2, timeout=120)
            yield made.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_added", {})
    write("shop.json", SHOP)


@pytest.fixture
def waiting_run(tmp_path):
    """Loads a plug-in whose first run waits. Calling it gives that run's process, once there is one."""
    mark = tmp_path / "mark"
    Path("_helper.py").write_text(f"MARK = {str(mark)!r}")
    Path("patient.py").write_text(WAITS_THE_FIRST_TIME)
    load_plugin("patient.py")

    def process():
        wait_until(mark.exists)
        return psutil.Process(int(mark.read_text()))

    return process


def test_a_function_and_a_program_travel_and_the_journal_is_the_same(cluster, lekin, tmp_path, monkeypatch):
    Path("only_here.py").write_text("import lekin_py\n@lekin_py.rule\ndef longest(waiting):\n    return -waiting.time")
    monkeypatch.syspath_prepend(tmp_path)
    longest = importlib.import_module("only_here").longest
    (run,) = compare("shop.json", [longest], cluster=cluster[0])
    assert (run.reason, run.value) == ("", solve(SHOP, longest).value)

    script = f"assert str(HERE) != {str(tmp_path)!r}\n{replying(GOOD)}"
    command = "compare", "shop.json", "--methods", "program", "--program", command_for(tmp_path, script)
    assert lekin(*command, "--cluster", cluster[0])[::2] == (0, "")
    with Path("comparison.csv").open(encoding="utf-8") as file:
        assert [(row["status"], row["reason"]) for row in csv.DictReader(file)] == [("feasible", "")]
    assert lekin(*command)[::2] == (0, "lekin-py: comparison.csv already holds 1 of 1 run\n")


def test_a_worker_of_another_version_is_no_failure_of_the_run(cluster, monkeypatch):
    monkeypatch.setattr(clusters, "version", lambda _: "0.9")
    with pytest.raises(MethodError, match=r"has lekin-py .* and not 0\.9"):
        compare("shop.json", ["spt"], output="runs.csv", cluster=cluster[0])
    assert len(Path("runs.csv").read_text().splitlines()) == 1


def test_stop_ends_the_run_on_its_worker(cluster, waiting_run):
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        runs = pool.submit(compare, "shop.json", ["patient"], time_limit=600, stop=stop, cluster=cluster[0])
        process = waiting_run()
        stop.set()
        assert runs.result() == []
    wait_until(lambda: is_gone(process.pid))


def test_the_run_of_a_lost_worker_is_done_by_the_other(cluster, waiting_run):
    address, workers = cluster
    with ThreadPoolExecutor() as pool:
        runs = pool.submit(compare, "shop.json", ["patient"], time_limit=600, cluster=address)
        process = waiting_run()
        next(worker for worker in workers if worker.pid in [each.pid for each in process.parents()]).kill()
        assert [(run.status, run.reason) for run in runs.result()] == [("feasible", "")]
    wait_until(lambda: is_gone(process.pid))


def test_a_wrong_address_is_bad_input(monkeypatch):
    monkeypatch.setattr(clusters, "CONNECTING_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind((LOOPBACK, 0))
        for address, cause in [
            (f"tcp://{LOOPBACK}:{deaf.getsockname()[1]}", "no Dask scheduler answers"),
            (f"tcp://{LOOPBACK}:port", "should be like"),
            (" ", "is empty"),
        ]:
            with pytest.raises(InputError, match=cause):
                compare("shop.json", ["spt"], cluster=address)
