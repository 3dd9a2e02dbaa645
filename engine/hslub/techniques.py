"""The switches with which the benchmark measures each technique. Not a public interface."""

import os

VARIABLE = "HSLUB_WITHOUT"
"""The environment variable that lists, with commas, the techniques to leave out."""

NAMES = (
    *("components", "elimination", "diffusion", "supports"),
    *("merging", "at-most-one", "weight-aware", "restarts"),
    *("HS-lb", "HS-ub", "greedy", "sat-vectors", "seeded", "cliques", "warm-start", "pairs"),
    *("annealing", "lns-cores", "lns-program", "lns-tree", "tree"),
)


def enabled(technique: str) -> bool:
    return technique not in os.environ.get(VARIABLE, "").split(",")
