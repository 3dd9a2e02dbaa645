"""A real Dask scheduler and worker processes, on loopback and with no dashboards."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import threading

import psutil

from tests.support.app import is_gone, wait_for
from tests.support.stalling import cut

_SERVE = """
import asyncio, pathlib, sys
from distributed import Scheduler, Worker

async def serve(ready, scheduler=None, slots=None):
    local = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    if scheduler:
        server = Worker(scheduler, nthreads=int(slots), memory_limit=0, **local)
    else:
        server = Scheduler(port=0, scheduler_file=ready + ".json", **local)
    async with server:
        pathlib.Path(ready).touch()
        await server.finished()

asyncio.run(serve(*sys.argv[1:]))
"""


def finding(folder):
    """An environment in which Python looks there first."""
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.getenv("PYTHONPATH")]))}


def endless():
    """A weighted maximum cut: cores and solutions come at once, and a proof never."""
    return cut(150, 1200)


class Proxy:
    """A link to a scheduler on loopback. While `up` is clear it carries nothing, and loses none."""

    def __init__(self, address):
        self._target = "127.0.0.1", int(address.rpartition(":")[2])
        self._sockets = [socket.create_server(("127.0.0.1", 0))]
        self.address = f"tcp://127.0.0.1:{self._sockets[0].getsockname()[1]}"
        self.up = threading.Event()
        self.up.set()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.up.set()
        for each in self._sockets:
            with contextlib.suppress(OSError), each:
                each.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                ends = self._sockets[0].accept()[0], socket.create_connection(self._target)
                self._sockets += ends
                for way in ends, ends[::-1]:
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 16):
                self.up.wait()
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


class Cluster:
    def __init__(self, folder, environment=None):
        self._folder, self._started = folder, []
        self._environment = {"DASK_TEMPORARY_DIRECTORY": str(folder)} | (environment or {})
        self.workers = []

    def __enter__(self):
        try:
            self.scheduler, ready = self._start()
            wait_for(ready.exists)
            self.address = json.loads(ready.with_suffix(".json").read_text())["address"]
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in self._started:
            process.kill()
            process.wait()

    def add_workers(self, *slots, environment=None):
        started = [self._start(self.address, str(n), environment=environment) for n in slots]
        wait_for(lambda: all(ready.exists() for _, ready in started))
        self.workers += [process for process, _ in started]

    def solvers(self, count):
        """The processes that the workers have started, once there are this many."""

        def living():
            found = []
            for worker in self.workers:
                with contextlib.suppress(psutil.NoSuchProcess):
                    found += [child for child in worker.children() if not is_gone(child)]
            return len(found) == count and [found]

        return wait_for(living)[0]

    def queues(self):
        """The names of the queues on the scheduler."""
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            return client.run_on_scheduler(
                lambda dask_scheduler: list(dask_scheduler.extensions["queues"].queues)
            )

    def log(self):
        return (self._folder / "log").read_text()

    def _start(self, *arguments, environment=None):
        """In a folder of its own, so that no relative path of the client's leads anywhere."""
        ready = self._folder / f"ready{len(self._started)}"
        with (self._folder / "log").open("a") as log:
            process = psutil.Popen(
                [sys.executable, "-c", _SERVE, str(ready), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=self._folder,
                env=os.environ | self._environment | (environment or {}),
            )
        self._started.append(process)
        return process, ready
