"""The hstui application: command line, run folders and dashboard. Only `watch` is public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hstui.watching import watch

__all__ = ["watch"]


def __getattr__(name: str) -> Any:
    """Both are slow to find. `__version__` is where Dask before 2025.4.1 looks."""
    if name == "watch":
        from hstui.watching import watch

        return watch
    if name == "__version__":
        from importlib.metadata import version

        return version("hstui")
    raise AttributeError(f"module 'hstui' has no attribute {name!r}")
