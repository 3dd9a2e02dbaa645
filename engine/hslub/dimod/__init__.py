"""hslub as a sampler of dimod's quadratic models: `Sampler().sample(bqm)`."""

try:
    import dimod  # noqa: F401
except ModuleNotFoundError as error:
    if error.name != "dimod":
        raise
    raise ModuleNotFoundError(
        "hslub.dimod needs dimod: install hstui with its extra, as hstui[dimod]", name="dimod"
    ) from None

from hslub.dimod.sampler import Sampler

__all__ = ["Sampler"]
