"""The client's half of remote tasks: a connection to a Dask scheduler that never blocks its user.

Dask's asynchronous client lives on a thread of its own. Only that thread runs the coroutines here.
"""

import asyncio
import contextlib
import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any

from hslub.parallel.hosts.dask_task import Began, Lost, Work, queue_names, run_task
from hslub.parallel.hosts.versions import mismatch, own_versions
from hslub.problem.errors import InputError

PATIENCE = 10.0  # seconds to wait for the scheduler, and then for its workers
_ROLL_CALL_SECONDS = 0.5
_FAREWELL_SECONDS = 0.8
_THREAD = "hslub-dask"


@dataclass(frozen=True, slots=True)
class Worker:
    address: str
    machine: str
    slots: int  # what Dask calls its threads
    free: int


@dataclass(eq=False)
class _Task:
    key: int
    workers: list[str]  # where it may run, if not anywhere; once it has begun, where it runs
    name: str = field(default_factory=lambda: f"hslub-{uuid.uuid4().hex}")
    outbox: asyncio.Queue[object] = field(default_factory=asyncio.Queue)
    over: asyncio.Event = field(default_factory=asyncio.Event)


class Connection:
    """Raises InputError unless there is a scheduler with a worker, all with our versions.

    `tick` is called while waiting, and may raise.
    """

    def __init__(self, address: str, tick: Callable[[], None]) -> None:
        self._dask = _import_dask()
        self.address = address
        self.workers: Sequence[Worker] = ()  # those with our versions, as last seen
        self.misfit: str | None = None  # what is wrong with some other worker, or the scheduler
        self.failure: str | None = None  # why the connection is over
        self._tick = tick
        self._remote: dict[int, _Task] = {}  # the user's thread's
        self._running: dict[str, _Task] = {}  # the client's thread's
        self._tasks: set[asyncio.Task[None]] = set()
        self._inbox: SimpleQueue[tuple[_Task, object]] = SimpleQueue()
        self._client: Any = None
        self._connected = False
        self._closing = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._live, name=_THREAD, daemon=True)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", self._dask.versions.VersionMismatchWarning)
                self._thread.start()
                if not self.wait(lambda: self._connected):
                    raise InputError(self._unreachable("it does not answer"))
            if not self.wait(lambda: bool(self.workers)):
                raise InputError(f"the Dask scheduler at {address} has no workers")
        except BaseException:
            self.close()
            raise

    def wait(self, condition: Callable[[], bool]) -> bool:
        """Give the cluster a while to meet a condition. Raises InputError if it is unfit."""
        for _ in range(round(PATIENCE / 0.02)):  # not a deadline, since a tick may pause
            met = condition()
            if trouble := self.failure or self.misfit:
                raise InputError(trouble)
            if met:
                return True
            self._tick()
            time.sleep(0.02)
        return False

    def start(self, key: int, work: Callable[[], Work], among: Sequence[str] = ()) -> None:
        """Have some worker call `work`, one of `among` if given. It runs once at most."""
        task = self._remote[key] = _Task(key, list(among))
        self._call(self._launch, task, pickle.dumps(work))

    def send(self, key: int, message: object) -> None:
        if task := self._remote.get(key):
            self._call(task.outbox.put_nowait, message)

    def flush(self, seconds: float) -> None:
        """Wait, at most this long, until the scheduler has all that was sent."""
        outboxes, done = [task.outbox for task in self._remote.values()], threading.Event()

        async def drained() -> None:
            for outbox in outboxes:
                await outbox.join()
            done.set()

        self._call(lambda: self._spawn(drained()))
        done.wait(seconds)

    def receive(self, seconds: float) -> list[tuple[int, Any]]:
        """Each task's messages in order, from Began to Lost. Waits this long for the first."""
        arrived, messages = [], []
        with contextlib.suppress(Empty):
            arrived.append(self._inbox.get(timeout=seconds))
        failure = self.failure
        arrived += [self._inbox.get() for _ in range(self._inbox.qsize())]
        if failure:
            arrived += [(task, Lost(failure)) for task in self._remote.values()]
        for task, message in arrived:
            if self._remote.get(task.key) is task:
                messages.append((task.key, message))
                if isinstance(message, Lost):
                    self.end(task.key)
        return messages

    def end(self, key: int) -> None:
        """Cancel a task. Nothing more is received from it."""
        if task := self._remote.pop(key, None):
            self._call(task.over.set)

    def close(self) -> None:
        for key in list(self._remote):
            self.end(key)
        self._call(self._closing.set)
        if self._thread.is_alive():
            self._thread.join(_FAREWELL_SECONDS)

    def _call(self, function: Callable[..., object], *arguments: object) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed, and `failure` says why
            self._loop.call_soon_threadsafe(function, *arguments)

    def _unreachable(self, cause: object) -> str:
        return f"cannot reach a Dask scheduler at {self.address}: {cause}"

    def _live(self) -> None:
        self._loop.set_exception_handler(lambda *_: None)
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        session = asyncio.create_task(self._session())
        session.add_done_callback(lambda _: self._closing.set())
        await self._closing.wait()
        with contextlib.suppress(Exception):
            if self._connected and not self.failure:
                async with asyncio.timeout(_FAREWELL_SECONDS):
                    await asyncio.gather(*self._tasks)
                    await self._replies.put(None)
                    await session
                self._replies.close()
        session.cancel()
        if self._client:
            with contextlib.suppress(Exception):
                await self._client.close(_FAREWELL_SECONDS)
            self._client.status = "closed"  # or its finaliser would try again, on a closed loop

    async def _session(self) -> None:
        try:
            self._client = self._dask.Client(
                self.address, asynchronous=True, set_as_default=False, timeout=PATIENCE / 2
            )
            await self._client
            self._replies = await self._dask.Queue(client=self._client)
        except Exception as error:
            self.failure = self._unreachable(_root_cause(error))
            return
        self._connected = True
        try:
            async with asyncio.TaskGroup() as group:
                roll_calls = group.create_task(self._call_the_roll())
                await self._listen()
                roll_calls.cancel()
        except Exception:
            self._sever()

    def _sever(self) -> None:
        self.failure = f"the connection to the Dask scheduler at {self.address} was lost"
        self._closing.set()

    async def _listen(self) -> None:
        while True:
            for at_once in (False, True):
                got = await self._replies.get(batch=at_once)
                for reply in got if at_once else [got]:
                    if reply is None:
                        return
                    if task := self._running.get(reply[0]):
                        for message in pickle.loads(reply[1]):
                            if isinstance(message, Began):
                                task.workers = [message.worker]
                            self._inbox.put((task, message))

    async def _call_the_roll(self) -> None:
        """Dask reports no loss while it has nowhere to run the task again, so look for it."""
        faults: dict[str, str | None] = {}
        while True:
            placed = [(task, task.workers) for task in self._running.values()]
            slots, busy = await self._client.nthreads(), await self._client.processing()
            for task, workers in placed:
                if workers and slots.keys().isdisjoint(workers):
                    self._inbox.put((task, Lost(f"its worker {workers[0]} was lost")))
            if not faults or slots.keys() - faults.keys():
                with contextlib.suppress(OSError):  # a worker left while it was being asked
                    faults = await self._vet()
            self.misfit = next(filter(None, map(faults.get, ["scheduler", *slots])), None)
            machine = self._dask.comm.get_address_host
            self.workers = [
                Worker(address, machine(address), count, max(count - len(busy.get(address, ())), 0))
                for address, count in slots.items()
                if address in faults and not faults[address]
            ]
            await asyncio.sleep(_ROLL_CALL_SECONDS)

    async def _vet(self) -> dict[str, str | None]:
        found = await self._client.get_versions(packages=["hstui"])
        return {"scheduler": mismatch("the scheduler", found["scheduler"]["packages"])} | {
            address: mismatch(f"worker {address}", versions["packages"])
            for address, versions in found["workers"].items()
        }

    def _spawn(self, coroutine: Any) -> None:
        task = asyncio.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _launch(self, task: _Task, ticket: bytes) -> None:
        self._running[task.name] = task
        self._spawn(self._attend(task, ticket))

    async def _attend(self, task: _Task, ticket: bytes) -> None:
        """One task, from its submission until the user ends it."""
        client = self._client
        try:
            tickets, down = [await self._dask.Queue(n, client) for n in queue_names(task.name)]
            await tickets.put(ticket)
            del ticket
            arguments = task.name, self._replies.name, own_versions()["hstui"]
            where = task.workers or None
            future = client.submit(run_task, *arguments, key=task.name, workers=where)
            async with asyncio.TaskGroup() as group:
                helpers = [group.create_task(self._forward(task, down))]
                helpers.append(group.create_task(self._mourn(task, future)))
                await task.over.wait()
                for helper in helpers:
                    helper.cancel()
            future.release()
            await down.get(batch=True)
            await down.put(b"")  # a killed worker leaves a get waiting on the scheduler
            tickets.close()
            down.close()
        except Exception as error:
            self._inbox.put((task, Lost(f"the scheduler failed: {_root_cause(error)}")))
        finally:
            del self._running[task.name]

    async def _forward(self, task: _Task, down: Any) -> None:
        outbox = task.outbox
        while True:
            batch = [await outbox.get(), *(outbox.get_nowait() for _ in range(outbox.qsize()))]
            await down.put(pickle.dumps(batch))
            for _ in batch:
                outbox.task_done()

    async def _mourn(self, task: _Task, future: Any) -> None:
        try:
            cause = await future
        except (Exception, asyncio.CancelledError) as error:  # Dask's cancellation, or ours
            if getattr(error, "reason", None) == "scheduler-connection-lost":
                return self._sever()
            cause = f"its task failed: {_root_cause(error)}"
        self._inbox.put((task, Lost(cause)))


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install the extra hstui[cluster]") from None
    # Our client's troubles are reported as values. Other clients in this process log as usual.
    for name in ("", "distributed", "distributed.client", "tornado", "tornado.application"):
        for handler in logging.getLogger(name).handlers:
            handler.addFilter(_is_foreign)
    return distributed


def _is_foreign(record: logging.LogRecord) -> bool:
    return record.threadName != _THREAD


def _root_cause(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    if isinstance(error, OSError) and str(error).startswith("Timed out"):
        return "it does not answer"
    return " ".join(str(error).split()) or type(error).__name__
