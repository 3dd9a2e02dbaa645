"""How many solver threads one pool can feed, locally and through Dask.

Run `python benchmarks/pool_traffic.py --nodes FILE... --cores FILE...`. It records what two real
threads send on each file, measures what a message costs on a Dask cluster of its own on loopback,
and replays the records with ever more threads. docs/benchmarks.md explains the figures.
"""

import argparse
import contextlib
import json
import os
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil
from pool_simulation import Cost, Dask, Workload, simulate

from hslub.network.cores import Core, Merge
from hslub.parallel.channel import Report, Status
from hslub.parallel.facts import Fact, Lease, Split
from hslub.parallel.hosts import child
from hslub.parallel.hosts.dask_client import Connection
from hslub.parallel.hosts.processes import ProcessHost
from hstui.console import table

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ROUND_TRIPS = 300
LARGE_BYTES = 200_000
THREADS = (2, 8, 16, 32, 64, 128, 256)


def probe(folder: str) -> None:
    """Have solver processes log what they send and receive. Every interpreter calls this."""
    send, receive = child._Channel.send, child._Channel.receive

    def log(sent: bool, report: Report) -> None:
        with open(f"{folder}/{os.getpid()}.log", "ab") as file:
            file.write(pickle.dumps((sent, report)))

    def logged_send(self: Any, report: Report) -> None:
        log(True, report)
        send(self, report)

    def logged_receive(self: Any) -> list[Fact]:
        facts = receive(self)
        for fact in facts:
            log(False, fact)
        return facts

    child._Channel.send = logged_send  # type: ignore[method-assign]
    child._Channel.receive = logged_receive  # type: ignore[method-assign]


class Echo:
    """A task that waits as a solver thread's does, and sends back what it gets."""

    def __init__(self) -> None:
        self._heard: list[Any] = []

    def send(self, message: Any) -> None:
        self._heard.append(message)

    def receive(self, seconds: float) -> list[Any]:
        heard, self._heard = self._heard, []
        return heard or ProcessHost().receive(seconds)

    def close(self) -> None:
        pass


def record(file: str, seconds: str, folder: Path) -> Workload:
    """The nodes and the cores of a real solve. A merged function counts as a core."""
    command = [sys.executable, "-m", "hstui", file, "--time-limit", seconds, "--json"]
    subprocess.run(command, check=True, capture_output=True)
    leases: dict[int, Lease] = {}
    nodes, cores, cpu_seconds = [], [], 0.0
    for log in folder.glob("*.log"):
        for outgoing, report in _entries(log):
            if isinstance(report, Lease):
                leases[report.node] = report
            elif isinstance(report, Split) and report.node in leases:
                nodes.append((leases[report.node], report))
            elif isinstance(report, Core | Merge) and outgoing:
                cores.append(report.levels)
            elif isinstance(report, Status):
                cpu_seconds += sum(report.seconds.values())
        log.unlink()
    return Workload(nodes, cores, len(cores) / cpu_seconds if cpu_seconds else 0)


def _entries(log: Path) -> Iterator[tuple[bool, Report]]:
    with log.open("rb") as file, contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(file)


@contextlib.contextmanager
def cluster(folder: Path) -> Iterator[tuple[str, psutil.Process]]:
    file = folder / "scheduler.json"
    with contextlib.ExitStack() as stack:

        def start(*arguments: str) -> int:
            command = [sys.executable, "-m", "dask", *arguments, f"--scheduler-file={file}", *LOCAL]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process.pid

        scheduler = psutil.Process(start("scheduler", "--port=0"))
        start("worker", "--nthreads=1", "--no-nanny", f"--local-directory={folder}")
        for _ in range(600):
            time.sleep(0.1)
            if file.exists() and file.read_text().endswith("}"):
                break
        yield json.loads(file.read_text())["address"], scheduler


def dask_costs(address: str, scheduler: psutil.Process) -> Dask:
    """From trips down to a worker and up again, with a small message and with a large one."""

    def trips(size: int) -> tuple[float, float, float]:
        """One way: the median time, and the CPU time here and on the scheduler."""
        times, before = [], (time.process_time(), sum(scheduler.cpu_times()[:2]))
        for _ in range(ROUND_TRIPS):
            began = time.perf_counter()
            connection.send(0, bytes(size))
            connection.receive(30)
            times.append(time.perf_counter() - began)
        here, there = time.process_time() - before[0], sum(scheduler.cpu_times()[:2]) - before[1]
        return statistics.median(times) / 2, here / ROUND_TRIPS / 2, there / ROUND_TRIPS / 2

    with contextlib.closing(Connection(address, lambda: None)) as connection:
        connection.start(0, import_module(Path(__file__).stem).Echo)
        connection.receive(30)
        small, large = trips(100), trips(LARGE_BYTES)
    client, there = (Cost(small[at], max(large[at] - small[at], 0) / LARGE_BYTES) for at in (1, 2))
    return Dask(client, there, small[0])


def describe(name: str, workload: Workload) -> str:
    def size(reports: Iterable[object]) -> str:
        return f"{statistics.mean(len(pickle.dumps(report)) for report in reports):,.0f} bytes"

    if workload.cores:
        each = size(map(Core, workload.cores))
        return f"{name}: {workload.core_rate:.0f} cores a second from a thread, of {each}"
    leases, splits = zip(*workload.nodes, strict=True)
    milliseconds = 1e3 * statistics.mean(split.seconds for split in splits)
    return f"{name}: a node takes {milliseconds:.1f} ms, {size(leases)} down and {size(splits)} up"


def replay(workload: Workload, dask: Dask) -> list[str]:
    """A host's rows end once it is far from keeping up."""
    rows = [["host", "threads", "a second", "pool µs each", "MB/s out", "working", "delay ms"]]
    for host, costs in ("processes", None), ("Dask", dask):
        for threads in THREADS:
            seen = simulate(workload, threads, costs)
            figures = [f"{seen.rate:,.0f}", f"{1e6 * seen.pool_seconds:,.0f}"]
            figures += [f"{seen.traffic / 1e6:.1f}", f"{seen.working:.0%}" * bool(workload.nodes)]
            rows.append([host, str(threads), *figures, f"{1e3 * seen.delay:,.1f}"])
            if seen.delay > 0.5 or (workload.nodes and seen.working < 0.3):
                break
    return list(table(rows, "<>>>>>>"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", nargs="+", default=[], metavar="FILE", help="replay its nodes")
    parser.add_argument("--cores", nargs="+", default=[], metavar="FILE", help="replay its cores")
    parser.add_argument("--seconds", default="10", help="the time limit of each solve")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, here = Path(name), Path(__file__).resolve()
        hook = f"import {here.stem}; {here.stem}.probe({name!r})"
        (folder / "sitecustomize.py").write_text(hook)
        path = os.pathsep.join(filter(None, [name, str(here.parent), os.getenv("PYTHONPATH")]))
        os.environ.update(PYTHONPATH=path, HSTUI_HOME=f"{name}/home")
        with cluster(folder) as (address, scheduler):
            dask = dask_costs(address, scheduler)
        print(f"One way through an idle Dask cluster: {1e3 * dask.latency:.1f} ms")
        for who, cost in ("the pool's process", dask.client), ("the scheduler", dask.scheduler):
            each = f"{1e3 * cost.message:.2f} ms a message and {1e9 * cost.byte:.1f} ms a megabyte"
            print(f"CPU in {who}: {each}")
        for kind, files in ("nodes", args.nodes), ("cores", args.cores):
            for file in files:
                both = record(file, args.seconds, folder)
                workload = Workload(both.nodes) if kind == "nodes" else replace(both, nodes=[])
                if not (workload.nodes or workload.cores):
                    sys.exit(f"{file}: the solver threads sent no {kind}")
                print("", describe(Path(file).name, workload), *replay(workload, dask), sep="\n")


if __name__ == "__main__":
    main()
