"""The hstui application: command line, run folders and dashboard. Not a public API."""


def __getattr__(name: str) -> str:
    """`__version__`, which is where Dask before 2025.4.1 looks. Finding it is slow."""
    if name != "__version__":
        raise AttributeError(f"module 'hstui' has no attribute {name!r}")
    from importlib.metadata import version

    return version("hstui")
