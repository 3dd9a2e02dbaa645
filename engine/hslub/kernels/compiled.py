"""Numba, set up once for all the hot loops."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compiled on first use, and kept on disk for later runs where that is possible."""
    try:
        dispatcher: Any = numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # no cache folder is writable
        return cast(_Function, numba.njit(nogil=True)(function))
    if cache := getattr(dispatcher, "_cache", None):
        save = cache.save_overload

        def save_if_possible(*arguments: object) -> None:
            with contextlib.suppress(OSError):  # Numba would fail the call on a full disk
                save(*arguments)

        cache.save_overload = save_if_possible
    return cast(_Function, dispatcher)
