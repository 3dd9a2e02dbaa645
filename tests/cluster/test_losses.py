"""Workers and schedulers that are killed mid-run."""

import contextlib
import csv
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import hslub
from hslub import BoundsImproved, Control, Message, Options, Progress, Reason, SolutionFound
from hslub.parallel.hosts.dask_client import Connection
from hslub.parallel.hosts.dask_task import Began, Lost
from tests.support.app import PATIENCE, is_gone, started, wait_for
from tests.support.cluster import endless, finding

_COUNTER = """
import time

class Counter:
    def __init__(self, starts):
        with open(starts, "a") as file:
            file.write("x")
        self.heard = []

    def send(self, message):
        self.heard.append(message)

    def receive(self, seconds):
        time.sleep(seconds)
        heard, self.heard = self.heard, []
        return heard

    def close(self):
        pass
"""


def test_messages_keep_their_order_and_a_task_runs_once(empty, tmp_path, monkeypatch):
    (tmp_path / "counter.py").write_text(_COUNTER)
    monkeypatch.syspath_prepend(tmp_path)
    from counter import Counter

    empty.add_workers(1, environment=finding(tmp_path))
    heard = []

    def hear(count):
        heard.extend(message for _, message in link.receive(0.01))
        return len(heard) >= count

    with contextlib.closing(Connection(empty.address, lambda: None)) as link:
        link.start(7, partial(Counter, tmp_path / "starts"))
        for number in range(3000):
            link.send(7, number)
        wait_for(lambda: hear(3001))
        assert isinstance(heard[0], Began)
        assert heard[1:] == list(range(3000))

        # The loss goes unheard for now, so Dask runs the task again on the other worker.
        empty.add_workers(1, environment=finding(tmp_path))
        empty.workers[0].kill()
        wait_for(lambda: [(w.address != heard[0].worker, w.free) for w in link.workers] == [(1, 1)])
        wait_for(lambda: hear(3002))
        assert [type(message) for message in heard[3001:]] == [Lost]
        assert (tmp_path / "starts").read_text() == "x"


def test_a_solve_outlives_a_worker_and_keeps_its_answer_without_the_scheduler(empty):
    empty.add_workers(1, 1)
    problem, control, events = endless(), Control(), []
    options = Options(scheduler=empty.address, preset="paper")

    def seen(kind):
        return [event for event in events if isinstance(event, kind)]

    def doing():
        return [thread.doing for event in seen(Progress)[-1:] for thread in event.threads]

    with ThreadPoolExecutor() as executor:
        future = executor.submit(hslub.solve, problem, options, events.append, control=control)
        try:
            solvers = empty.solvers(2)
            wait_for(lambda: seen(SolutionFound) and "queued" not in doing())
            empty.workers[0].kill()
            wait_for(lambda: is_gone(solvers[0]))
            (warning,) = wait_for(lambda: [each for each in seen(Message) if "died" in each.text])
            assert "was lost; restarting it" in warning.text
            wait_for(lambda: "queued" in doing())
            empty.add_workers(1)
            wait_for(lambda: "queued" not in doing())
            solvers = empty.solvers(2)
            empty.scheduler.kill()
            result = future.result(PATIENCE)
        finally:
            control.stop()
    assert result.reason is Reason.FAILED
    assert empty.address in result.explanation and "hstui resume" in result.explanation
    assert [each for each in seen(Message) if "died" in each.text] == [warning]
    assert result.cost == problem.evaluate(result.solution) == seen(SolutionFound)[-1].cost
    lowers = [event.lower for event in seen(BoundsImproved)]
    assert lowers == sorted(lowers)
    assert result.lower_bound == lowers[-1]
    wait_for(lambda: all(map(is_gone, solvers)))


def test_a_lost_worker_costs_a_batch_one_row(empty, samples):
    empty.add_workers(1, 1)
    files = [shutil.copy(samples / name, ".") for name in ("long_run.wcsp", "figure1.wcsp")]
    with started("batch", *files, "--scheduler", empty.address, "--output", "r.csv") as command:
        (attempt,) = empty.solvers(1)
        wait_for(attempt.children)
        next(worker for worker in empty.workers if worker.pid == attempt.ppid()).kill()
        _, errors = command.communicate(timeout=PATIENCE)
    assert (command.returncode, "Traceback" in errors) == (1, False)
    lost, solved = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert (lost["status"], solved["status"]) == ("error", "optimal")
    assert "was lost" in lost["message"]
    wait_for(lambda: is_gone(attempt))
