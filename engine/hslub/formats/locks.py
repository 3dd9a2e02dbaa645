"""Locks on open files, which the kernel drops when their holder dies."""

import contextlib
import errno
import fcntl


def lock(descriptor: int, *, shared: bool = False) -> bool:
    """False if another holds it. Raises OSError if the file system has no locks."""
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno not in (errno.EAGAIN, errno.EACCES):
            raise
        return False
    return True


def unlock(descriptor: int) -> None:
    """Closing is not enough while a forked child or a mapping has a copy of the descriptor."""
    with contextlib.suppress(OSError):
        fcntl.flock(descriptor, fcntl.LOCK_UN)
