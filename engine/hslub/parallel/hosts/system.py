"""What a long-lived process asks of Linux and its C library. Elsewhere these do nothing."""

import contextlib
import ctypes
import os
import resource
import signal
import sys

_PR_SET_PDEATHSIG = 1
_M_ARENA_MAX = -8


def die_with_parent() -> None:
    """Even while stopped, or inside a call that never returns to Python."""
    _call("prctl", _PR_SET_PDEATHSIG, signal.SIGKILL)


def share_one_heap() -> None:
    """Techniques never run at once, so what one has freed may as well serve the next."""
    _call("mallopt", _M_ARENA_MAX, 1)


def return_free_memory() -> None:
    _call("malloc_trim", 0)


def give_way(thread: int, niceness: int) -> None:
    """One thread gets less of a busy processor from now on. It is given by its native id."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):  # it has ended, or is nicer already
            os.setpriority(os.PRIO_PROCESS, thread, niceness)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def resident_bytes() -> int:
    try:
        with open("/proc/self/statm") as pages:
            return int(pages.read().split()[1]) * resource.getpagesize()
    except OSError:  # no /proc: the peak is the nearest thing
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
