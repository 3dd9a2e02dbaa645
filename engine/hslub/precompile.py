"""`python -m hslub.precompile` fills Numba's cache, so that the first solve need not."""

import numpy as np

from hslub.network.flat import Flat
from hslub.network.presolve.diffusion import Diffusion
from hslub.network.translate import translate
from hslub.problem.functions import Table
from hslub.problem.problem import Problem
from hslub.techniques.common.annealer import Annealer
from hslub.techniques.common.branching import Tree


def precompile() -> None:
    problem = Problem("pair", (2, 2), (Table((0, 1), np.eye(2, dtype=np.int64)),))
    network = translate(problem, None, lambda: None)
    Diffusion(network, lambda: None)
    Annealer(Flat(network)).run(np.zeros(2, np.int64), np.arange(2), np.ones(1), seed=0)
    Tree(network, network.top).advance(network.top)


if __name__ == "__main__":
    precompile()
