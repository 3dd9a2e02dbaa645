"""A checkpoint's files have one owner."""

from pathlib import Path, PosixPath

from hslub.formats.locks import lock
from hslub.formats.source import reason
from hslub.problem.errors import InputError


class Guarded(PosixPath):
    """A checkpoint that its caller keeps other solves away from, so that it needs no locks."""


def claim(descriptor: int, checkpoint: Path) -> None:
    """Lock a file until it is closed. Raises InputError if that cannot be done."""
    try:
        if not lock(descriptor):
            raise InputError("another solve is using this checkpoint", str(checkpoint))
    except OSError as error:
        if not isinstance(checkpoint, Guarded):
            cause = f"cannot lock this checkpoint ({reason(error)})"
            advice = "keep it on a file system that has locks"
            raise InputError(f"{cause}: {advice}", str(checkpoint)) from None


def unusable(folder: Path, error: OSError) -> InputError:
    return InputError(f"cannot save a checkpoint here: {reason(error)}", str(folder))
