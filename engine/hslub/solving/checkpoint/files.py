"""What the files that grow during a solve share: one owner, and writes at a known place."""

import fcntl
import os
from pathlib import Path

from hslub.problem.errors import InputError


def claim(descriptor: int, checkpoint: Path) -> None:
    """Lock a file until it is closed. Raises InputError if another solve has it."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("another solve is using this checkpoint", str(checkpoint)) from None
    except OSError:
        pass  # a file system without locks


def write_at(descriptor: int, data: bytes, offset: int) -> None:
    done = 0
    while done < len(data):
        done += os.pwrite(descriptor, data[done:], offset + done)
