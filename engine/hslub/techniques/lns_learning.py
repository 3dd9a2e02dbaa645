"""Large neighbourhood search by the learning oracle."""

from hslub import tuning
from hslub.network.network import Network
from hslub.network.sizes import is_huge
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques import learning
from hslub.techniques.common.oracles import minimiser_for
from hslub.techniques.common.subproblems import search_with


def suits(network: Network) -> float:
    """On a huge network `learning` searches the neighbourhoods, with the one oracle that fits."""
    return bool(learning.suits(network)) and not is_huge(network)


def search_neighbourhoods(turn: Turn) -> None:
    turn.wait_until(lambda: turn.replica.incumbent is not None)
    search = search_with(turn, minimiser_for(turn))
    while turn.replica.incumbent is not None:
        search.step()


TECHNIQUE = Technique(
    "lns-learning",
    "solves a part of the best solution again, learning from conflicts",
    search_neighbourhoods,
    suits,
    integers=True,
    only_seeks=True,
    **tuning.CLAIMS["lns-learning"],
)
