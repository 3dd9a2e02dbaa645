"""The switches with which the benchmark measures each technique. Not a public interface."""

import os

VARIABLE = "HSLUB_WITHOUT"
"""The environment variable that lists, with commas, the techniques to leave out."""


def enabled(technique: str) -> bool:
    return technique not in os.environ.get(VARIABLE, "").split(",")
