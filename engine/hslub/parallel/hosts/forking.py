"""Whether this process may fork. Forking saves importing everything again."""

import contextlib
import ctypes
import os
import sys
import threading
import time
from itertools import product

_POSIX_THREADS = 1  # of openblas_get_parallel


def may_fork() -> bool:
    """Only if no other thread could hold a lock, which the child would then wait on for ever.

    The workers that OpenBLAS starts as NumPy is imported do not count: OpenBLAS ends them before
    every fork, and starts them again when it is next used.

    HiGHS keeps a scheduler per calling thread and techniques run on new threads, so a child is
    not affected by a HiGHS that the caller has used.
    """
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    with contextlib.suppress(OSError):
        for _ in range(10):  # one that was just joined takes a moment to go
            others = len(os.listdir("/proc/self/task")) - 1
            if not others or others == _openblas_workers():
                return True
            time.sleep(0.0005)
    return False


def _openblas_workers() -> int:
    """Over every copy that is loaded: NumPy and SciPy each bring their own."""
    with open("/proc/self/maps", errors="surrogateescape") as maps:
        paths = {line.split(maxsplit=5)[-1].rstrip("\n") for line in maps if "openblas" in line}
    pools = {}  # by address, since a library also shows the symbols of those that it links to
    for path in paths:
        with contextlib.suppress(OSError, ValueError):
            library = ctypes.CDLL(path, mode=os.RTLD_NOLOAD | os.RTLD_LAZY)
            if not _has_own_threads(library):
                continue
            started = ctypes.c_int.in_dll(library, "blas_server_avail")
            size = ctypes.c_int.in_dll(library, "blas_num_threads").value  # with the caller
            pools[ctypes.addressof(started)] = size - 1 if started.value else 0
    return sum(pools.values())


def _has_own_threads(library: ctypes.CDLL) -> bool:
    """A build on OpenMP borrows its threads, and cannot end them before a fork."""
    for prefix, suffix in product(("scipy_", ""), ("64_", "")):
        if threading_model := getattr(library, f"{prefix}openblas_get_parallel{suffix}", None):
            return bool(threading_model() == _POSIX_THREADS)
    return False
