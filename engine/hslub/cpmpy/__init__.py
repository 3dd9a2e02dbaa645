"""hslub as a solver for CPMpy models: `CPM_hslub(model).solve()`."""

try:
    import cpmpy  # noqa: F401
except ModuleNotFoundError as error:
    if error.name != "cpmpy":
        raise
    raise ModuleNotFoundError(
        "hslub.cpmpy needs CPMpy: install hstui with its extra, as hstui[cpmpy]", name="cpmpy"
    ) from None

from hslub.cpmpy.interface import CPM_hslub, register

__all__ = ["CPM_hslub", "register"]
