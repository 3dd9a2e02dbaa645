"""`python -m hslub.precompile` fills Numba's cache, so that the first solve need not."""

import numpy as np

from hslub.functions import Table
from hslub.model.flat import Flat
from hslub.model.translate import translate
from hslub.presolve.diffusion import Diffusion
from hslub.problem import Problem
from hslub.search.annealing import Annealer
from hslub.search.branching import Tree


def precompile() -> None:
    problem = Problem("pair", (2, 2), (Table((0, 1), np.eye(2, dtype=np.int64)),))
    network = translate(problem, None, lambda: None)
    Diffusion(network, lambda: None)
    Annealer(Flat(network)).run(np.zeros(2, np.int64), np.arange(2), np.ones(1), seed=0)
    Tree(network, network.top).advance(network.top)


if __name__ == "__main__":
    precompile()
