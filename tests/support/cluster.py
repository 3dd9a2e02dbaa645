"""A real Dask scheduler and worker processes, on loopback and with no dashboards."""

import contextlib
import json
import os
import subprocess
import sys

import numpy as np
import psutil

from hslub import ProblemBuilder
from tests.support.app import is_gone, wait_for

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
    random, builder = np.random.default_rng(1), ProblemBuilder("cut")
    variables = [builder.add_variable(f"x{number}", 2) for number in range(150)]
    for _ in range(1200):
        builder.add_table(
            [variables[each] for each in random.choice(len(variables), 2, replace=False)],
            np.eye(2, dtype=int) * random.integers(1, 4),
        )
    return builder.build()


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
