"""The switch with which the benchmark measures each technique. Not a public interface."""

import os

VARIABLE = "HSLUB_WITHOUT"
"""The environment variable that lists, with commas, the techniques and presolve steps to skip."""


def left_out() -> frozenset[str]:
    return frozenset(os.environ.get(VARIABLE, "").split(","))
