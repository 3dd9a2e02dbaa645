"""Whether the machines of a cluster can read each other's pickles."""

import sys
from collections.abc import Mapping
from functools import cache
from importlib import metadata

Versions = Mapping[str, str | None]


@cache
def own_versions() -> Versions:
    versions: dict[str, str | None] = {"python": ".".join(map(str, sys.version_info))}
    for package in ("distributed", "hstui"):
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = None
    return versions


def mismatch(who: str, theirs: Versions) -> str | None:
    """What keeps a scheduler or worker with these versions from working with this process."""
    for package, ours in own_versions().items():
        other = theirs.get(package)
        if package == "python":
            package = "Python"
            ours, other = (".".join((each or "").split(".")[:2]) for each in (ours, other))
        if other != ours:
            there, here = (f"{package} {v}" if v else f"no {package}" for v in (other, ours))
            return f"version mismatch: {who} has {there}, and this machine has {here}"
    return None
