"""The pool's traffic and the delay of a core between threads, locally and through Dask.

Run `python benchmarks/pool_traffic.py FILE...` on an idle machine. It starts its own scheduler and
two workers on loopback. docs/cluster.md explains the projection that it prints last.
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
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from math import nan
from pathlib import Path
from typing import Any

import psutil

from hslub.network.cores import Core, Merge
from hslub.parallel.channel import Report
from hslub.parallel.facts import Fact, Split
from hslub.parallel.hosts import child
from hslub.parallel.hosts.dask_client import Connection
from hslub.parallel.hosts.processes import ProcessHost
from hstui.console import table

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ROUND_TRIPS = 300
THREADS = (16, 64, 256)


def probe(folder: str) -> None:
    """Have solver processes log what they send and receive. Every interpreter calls this."""
    send, receive = child._Channel.send, child._Channel.receive

    def log(sent: bool, report: Report) -> None:
        with open(f"{folder}/{os.getpid()}.log", "ab") as file:
            file.write(pickle.dumps((sent, time.monotonic(), report)))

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


@dataclass(frozen=True)
class Traffic:
    rate: float  # facts that a thread sends in a second
    size: float  # bytes of a fact
    delays: list[float]  # from a core's sending to another thread's reading it


def observe(command: list[str], folder: Path) -> Traffic:
    subprocess.run(command, check=True, capture_output=True)
    sent: dict[Core | Merge, float] = {}
    read: dict[Core | Merge, float] = {}
    facts, seconds, ready = [], 0.0, 0.0
    for log in folder.glob("*.log"):
        entries = list(_entries(log))
        log.unlink()
        seconds += entries[-1][1] - entries[0][1]
        ready = max(ready, entries[0][1])
        for outgoing, when, report in entries:
            if outgoing and isinstance(report, Fact) and not isinstance(report, Split):
                facts.append(report)
            if isinstance(report, Core | Merge):
                (sent if outgoing else read).setdefault(report, when)
    delays = [read[core] - when for core, when in sent.items() if core in read and when > ready]
    if not facts:
        sys.exit(f"the solver threads found nothing in: {' '.join(command)}")
    size = sum(len(pickle.dumps([fact])) for fact in facts)
    return Traffic(len(facts) / seconds, size / len(facts), delays)


def _entries(log: Path) -> Iterator[tuple[bool, float, Report]]:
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
        for _ in range(2):
            start("worker", "--nthreads=1", "--no-nanny", f"--local-directory={folder}")
        for _ in range(600):
            time.sleep(0.1)
            if file.exists() and file.read_text().endswith("}"):
                break
        yield json.loads(file.read_text())["address"], scheduler


def round_trips(address: str, scheduler: psutil.Process) -> tuple[float, float, float]:
    """The median time down and up again; the CPU time of a message, here and on the scheduler."""
    with contextlib.closing(Connection(address, lambda: None)) as connection:
        connection.wait(lambda: len(connection.workers) == 2)
        connection.start(0, import_module(Path(__file__).stem).Echo)
        connection.receive(30)
        times, before = [], (time.process_time(), sum(scheduler.cpu_times()[:2]))
        for _ in range(ROUND_TRIPS):
            began = time.perf_counter()
            connection.send(0, [Core(tuple(range(20)))])
            connection.receive(30)
            times.append(time.perf_counter() - began)
        here, there = time.process_time() - before[0], sum(scheduler.cpu_times()[:2]) - before[1]
    return statistics.median(times), here / ROUND_TRIPS / 2, there / ROUND_TRIPS / 2


def project(traffic: Traffic, message: float) -> None:
    rows = [["threads", "facts/s to a thread", "MB/s out", "round, ms"]]
    for count in THREADS:
        incoming = (count - 1) * traffic.rate
        rows.append(
            [
                str(count),
                f"{incoming:,.0f}",
                f"{count * incoming * traffic.size / 1e6:.1f}",
                f"{2000 * count * message:.0f}",
            ]
        )
    print("\nProjection from the busiest run through Dask:", *table(rows, ">>>>"), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--seconds", default="10", help="the time limit of each solve")
    args = parser.parse_args()
    rows = [["instance", "host", "facts/s/thread", "bytes/fact", "cores", "median ms", "90% ms"]]
    remote = []
    with tempfile.TemporaryDirectory() as name:
        folder, here = Path(name), Path(__file__).resolve()
        hook = f"import {here.stem}; {here.stem}.probe({name!r})"
        (folder / "sitecustomize.py").write_text(hook)
        os.environ.update(PYTHONPATH=f"{name}:{here.parent}", HSTUI_HOME=f"{name}/home")
        with cluster(folder) as (address, scheduler):
            trip, ours, theirs = round_trips(address, scheduler)
            for file in args.files:
                for host, more in (("processes", []), ("Dask", ["--scheduler", address])):
                    solve = [sys.executable, "-m", "hstui", file, "--time-limit", args.seconds]
                    seen = observe([*solve, "--json", *more], folder)
                    remote += [seen] if more else []
                    tenths = (
                        statistics.quantiles(seen.delays, n=10) if seen.delays[1:] else [nan] * 9
                    )
                    figures = [seen.rate, seen.size, len(seen.delays)]
                    figures += [1e3 * tenths[4], 1e3 * tenths[8]]
                    rows.append([Path(file).name, host, *(f"{each:,.0f}" for each in figures)])
    print(*table(rows, "<<>>>>>"), sep="\n")
    busiest = max(remote, key=lambda each: each.rate)
    print(f"\nAn idle round trip through Dask: {1e3 * trip:.1f} ms")
    print(f"CPU for a message: coordinator {1e3 * ours:.2f} ms, scheduler {1e3 * theirs:.2f} ms")
    project(busiest, max(ours, theirs))


if __name__ == "__main__":
    main()
