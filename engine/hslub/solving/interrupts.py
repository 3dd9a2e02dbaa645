"""Ctrl-C during a solve that was called from a coroutine."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def interruptible() -> Iterator[None]:
    """Make Ctrl-C raise KeyboardInterrupt meanwhile, if an event loop has taken the signal over.

    A loop's handler only leaves work for the loop, which cannot run until `solve` returns. A
    handler that the program itself gave to `signal.signal` is left in place.
    """
    handler = signal.getsignal(signal.SIGINT)
    module = getattr(getattr(handler, "func", handler), "__module__", None) or ""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not (on_main_thread and module.partition(".")[0] in ("asyncio", "uvloop")):
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
