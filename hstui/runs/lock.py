"""Whether a run is live: a lock that the kernel drops when its holder dies or the host restarts.

No process id is trusted, so a reused one cannot mislead. Some cluster file systems keep locks
per host or have none; there the age of the run's pulse decides.
"""

import os
import time

from hslub import InputError
from hslub.appkit import locks
from hstui.runs.folder import Run, open_private
from hstui.runs.records import Ended, Pulse

PULSE_GRACE = 90.0  # seconds; allows for attribute caches and for clocks that differ
_PROBE = 0.5  # seconds to wait, since a viewer's probe holds the lock too for an instant


def host_name() -> str:
    return os.uname().nodename


def is_live(run: Run) -> bool:
    try:
        descriptor = os.open(run.lock_file, os.O_RDONLY)
    except OSError:
        return False
    try:
        if not locks.lock(descriptor, shared=True):
            return True
    except OSError:
        return _pulse_is_fresh(run, trust_lock=False)
    finally:
        os.close(descriptor)
    return _pulse_is_fresh(run, trust_lock=True)


def acquire(run: Run, patience: float = _PROBE) -> int:
    """A descriptor that holds the run's lock, and passes it on to a child that inherits it."""
    descriptor = open_private(run.lock_file, os.O_RDWR)
    deadline = time.monotonic() + patience
    try:
        while not (locked := locks.lock(descriptor)) and time.monotonic() <= deadline:
            time.sleep(0.02)
        free = locked and not _pulse_is_fresh(run, trust_lock=True)
    except OSError:
        free = not _pulse_is_fresh(run, trust_lock=False)
    if free:
        return descriptor
    os.close(descriptor)
    raise InputError(f"run {run.id} is still running")


def release(descriptor: int) -> None:
    locks.unlock(descriptor)
    os.close(descriptor)


def _pulse_is_fresh(run: Run, *, trust_lock: bool) -> bool:
    """Whether the run shows signs of life that a free lock does not rule out."""
    records = run.live_records()
    if records and isinstance(records[-1], Ended):
        return False
    if trust_lock and records and isinstance(records[0], Pulse) and records[0].host == host_name():
        return False
    try:
        return time.time() - run.live_file.stat().st_mtime < PULSE_GRACE and (
            bool(records) or not trust_lock
        )
    except OSError:
        return False
