"""Optimal hitting vectors without HiGHS, for networks that are next to nothing but cores of two
levels. The levels left out are then a heaviest independent set."""

from hslub import tuning
from hslub.kernels.arrays import LARGEST_TOP, Ints
from hslub.kernels.presolve.cliques import adjacency, densest_last
from hslub.kernels.search.packing import Packing
from hslub.network.independent_sets import Graph, graph_of
from hslub.network.network import Network, total
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust


def suits(network: Network) -> bool:
    if (
        network.size > tuning.Pairs.MOST_VARIABLES
        or not network.binary
        or network.domains.max() > 2
    ):
        return False
    if network.unary.max() >= network.top or not network.fits_int64:
        return False
    return total(network.unary) <= LARGEST_TOP and graph_of(network) is not None


class Search(Packing):
    """Its solutions are the network's."""

    def __init__(self, graph: Graph) -> None:
        count, self._graph = len(graph.weights), graph
        order = densest_last(adjacency(count, graph.edges))
        conflicts = adjacency(count, order.argsort()[graph.edges])
        super().__init__(conflicts, graph.weights[order], order, graph.taking, graph.constant)

    def advance(self, cutoff: int, work: int) -> Ints | None:
        found = super().advance(cutoff, work)
        return None if found is None else self._graph.assignment(found)


def search_for(network: Network) -> Packing:
    graph = graph_of(network)
    assert graph
    return Search(graph)


def hit_pairs(turn: Turn) -> None:
    exhaust(turn, lambda: search_for(turn.replica.network))


TECHNIQUE = Technique(
    "pairs",
    "a bit-set search, where every core is a pair",
    hit_pairs,
    suits,
    **tuning.CLAIMS["pairs"],
)
