"""A cluster on which nothing goes wrong."""

import csv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import hslub
from hslub import Control, InputError, Options, Progress, Reason
from hslub.parallel.hosts import dask_client
from tests.support.app import PATIENCE, answer, hstui, started, wait_for
from tests.support.cluster import endless


def test_threads_on_workers_prove_the_optimum(steady, samples):
    file = samples / "satellite.wcsp"
    result = answer(file, "--scheduler", steady.address, "--threads", 3, "--preset", "paper")
    assert (result["status"], result["cost"], len(result["threads"])) == ("optimal", 41, 3)
    assert hslub.read(file).evaluate(result["solution"]) == 41
    assert sum(thread["cores"] for thread in result["threads"]) > 0
    steady.solvers(0)


def test_cores_are_shared_and_commands_reach_the_workers(steady):
    problem, control, events = endless(), Control(), []
    options = Options(scheduler=steady.address, preset="paper")

    def shared():
        latest = [event for event in events if isinstance(event, Progress)][-1:]
        return any(thread.taken for event in latest for thread in event.threads)

    def halted():
        return [solver.status() == psutil.STATUS_STOPPED for solver in solvers]

    with ThreadPoolExecutor() as executor:
        future = executor.submit(hslub.solve, problem, options, events.append, control=control)
        try:
            solvers = steady.solvers(2)
            wait_for(shared)
            control.pause()
            wait_for(lambda: all(halted()))
            control.resume()
            wait_for(lambda: not any(halted()))
            control.pause()
            wait_for(lambda: all(halted()))
        finally:
            control.stop()
        assert future.result(PATIENCE).reason is Reason.STOPPED
    steady.solvers(0)


def test_a_killed_command_leaves_no_solvers_and_no_queues(steady, samples):
    with started(samples / "long_run.wcsp", "--scheduler", steady.address) as command:
        assert steady.solvers(2)
        assert steady.queues()
        command.kill()
    assert steady.solvers(0) == []
    wait_for(lambda: not steady.queues())


def test_more_threads_than_slots_are_refused(steady, samples, monkeypatch):
    wait = dask_client.Connection.wait

    def hurried(self, condition):
        if self.workers:  # it has connected, with all the patience that needs
            monkeypatch.setattr(dask_client, "PATIENCE", 0.1)
        return wait(self, condition)

    monkeypatch.setattr(dask_client.Connection, "wait", hurried)
    options = Options(scheduler=steady.address, threads=4, preset="paper")
    with pytest.raises(InputError, match=r"4 wanted, but .* free of 3"):
        hslub.solve(hslub.read(samples / "frequency.wcsp"), options)


def test_a_batch_runs_on_the_workers(steady, samples):
    Path("broken.wcsp").write_text("broken 2 2")
    files = [samples / "figure1.wcsp", "broken.wcsp", samples / "satellite.wcsp"]
    hstui("batch", *files, "--scheduler", steady.address, "--output", "r.csv", status=2)
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    found = [(row["status"], row["cost"]) for row in rows]
    assert found == [("optimal", "20"), ("error", ""), ("optimal", "41")]
    solution = list(map(int, Path(rows[2]["solution"]).read_text().split()))
    assert hslub.read(files[2]).evaluate(solution) == 41
    steady.solvers(0)
