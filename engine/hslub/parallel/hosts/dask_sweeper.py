"""The part that runs on the scheduler: removing the queues that a client has left behind.

Dask frees a queue only when all who opened it have closed it, which a killed process never does.
"""

import asyncio
from typing import Any

_POLL_SECONDS = 0.5
_GRACE_SECONDS = 1.0  # for the client's tasks to see that they are cancelled


async def sweep_after(client: str, prefix: str, dask_scheduler: Any) -> None:
    """Wait until the client has gone, then remove the queues whose names have this prefix."""
    while client in dask_scheduler.clients:
        await asyncio.sleep(_POLL_SECONDS)
    await asyncio.sleep(_GRACE_SECONDS)
    queues = dask_scheduler.extensions["queues"]
    for name in [name for name in queues.queues if str(name).startswith(prefix)]:
        if name in queues.queues:
            await queues.put(name=name, data=b"")  # ends a get that still waits
        while name in queues.queues:
            queues.release(name=name)
