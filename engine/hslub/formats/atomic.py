"""Writing a file so that a reader sees the old content or the new, never a part."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from hslub.formats.source import StrPath, reason
from hslub.problem.errors import InputError
from hslub.problem.quoting import printable


def write_atomically(path: StrPath, data: bytes | Iterable[bytes]) -> None:
    """Replace a file, keeping its permissions and any link to it. Raises OSError."""
    pieces = [data] if isinstance(data, bytes) else data
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        if not os.path.basename(path):
            raise
        mode = None
    if mode is not None and not stat.S_ISREG(mode):  # a device or a pipe must not be replaced
        with open(path, "wb") as stream:
            stream.writelines(pieces)
        return
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".hstui-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as stream:
            if mode is not None:
                os.fchmod(stream.fileno(), stat.S_IMODE(mode))
            stream.writelines(pieces)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def save(path: StrPath, data: bytes | Iterable[bytes]) -> None:
    """As `write_atomically`, for a path that the user gave: raises InputError."""
    try:
        write_atomically(path, data)
    except (OSError, ValueError) as error:
        cause = "no such folder" if isinstance(error, FileNotFoundError) else reason(error)
        raise InputError(f"cannot write it: {cause}", printable(os.fspath(path))) from None
