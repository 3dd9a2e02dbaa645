"""Which workers of a Dask cluster can be used. It runs on the client's thread."""

import asyncio
import contextlib
from dataclasses import dataclass
from typing import Any

from hslub.parallel.hosts.versions import mismatch

_PACKAGES = ["hstui"]
_ANSWER_SECONDS = 2.0  # after which the workers that have answered are used without the rest


@dataclass(frozen=True, slots=True)
class Worker:
    address: str
    machine: str
    slots: int  # what Dask calls its threads
    free: int


@dataclass(frozen=True, slots=True)
class Roll:
    workers: tuple[Worker, ...] = ()  # those that have answered, with our versions
    unanswered: tuple[str, ...] = ()  # the scheduler lists them, but they have yet to answer
    misfit: str | None = None  # what is wrong with the versions of some worker
    addresses: frozenset[str] = frozenset()  # of all workers


class RollCall:
    """Each worker is asked for its versions by itself, so that a silent one hides no other."""

    def __init__(self, dask: Any, client: Any) -> None:
        self._dask, self._client = dask, client
        self._faults: dict[str, str | None] = {}  # of those that have answered
        self._asked: dict[str, asyncio.Task[None]] = {}

    async def scheduler_fault(self) -> str | None:
        found = await self._client.scheduler.versions(packages=_PACKAGES)
        return mismatch("the scheduler", found["packages"])

    async def call(self) -> Roll:
        slots = await self._client.nthreads()
        new = slots.keys() - self._asked.keys()
        for address in slots.keys() - self._faults.keys():
            if address in new or self._asked[address].done():
                self._asked[address] = asyncio.create_task(self._ask(address))
        if new:
            await asyncio.wait([self._asked[address] for address in new], timeout=_ANSWER_SECONDS)
        busy, machine = await self._client.processing(), self._dask.comm.get_address_host
        workers = [
            Worker(address, machine(address), count, max(count - len(busy.get(address, ())), 0))
            for address, count in slots.items()
            if address in self._faults and not self._faults[address]
        ]
        return Roll(
            tuple(workers),
            tuple(address for address in slots if address not in self._faults),
            next(filter(None, map(self._faults.get, slots)), None),
            frozenset(slots),
        )

    async def _ask(self, address: str) -> None:
        with contextlib.suppress(OSError):  # it is asked again at the next call
            found = await self._client.scheduler.broadcast(
                msg={"op": "versions", "packages": _PACKAGES}, workers=[address], on_error="ignore"
            )
            if address in found:
                self._faults[address] = mismatch(f"worker {address}", found[address]["packages"])
