"""An event loop for the dashboard alone, even when its caller is a coroutine of another loop."""

import asyncio
import contextlib
import signal
from collections.abc import Iterator


@contextlib.contextmanager
def own_event_loop() -> Iterator[asyncio.AbstractEventLoop]:
    """The caller's loop waits meanwhile, as it does for any call that blocks.

    The dashboard cannot move to another thread instead, since only the main one gets signals.
    """
    with _running_loop_set_aside(), contextlib.closing(asyncio.new_event_loop()) as loop:
        try:
            yield loop
        finally:  # asyncio.run would also wait for a worker thread that is reading a large file
            for task in (tasks := asyncio.all_tasks(loop)):
                task.cancel()
            if tasks:
                loop.run_until_complete(asyncio.gather(*tasks, return_exceptions=True))


@contextlib.contextmanager
def _running_loop_set_aside() -> Iterator[None]:
    """asyncio allows a thread one running loop and one running task. These functions with an
    underscore are the ones that it exports for other implementations of loops and tasks."""
    loop = asyncio._get_running_loop()
    task = asyncio.current_task() if loop else None
    wakeup = signal.set_wakeup_fd(-1)  # how signals reach a loop; closing ours would unset it
    if loop and task:
        asyncio._leave_task(loop, task)
    asyncio._set_running_loop(None)
    try:
        yield
    finally:
        asyncio._set_running_loop(loop)
        if loop and task:
            asyncio._enter_task(loop, task)
        signal.set_wakeup_fd(wakeup)
