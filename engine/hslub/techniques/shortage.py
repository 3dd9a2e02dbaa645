"""One early linear program, which refutes a problem that asks for more than there is."""

import sys

import numpy as np

from hslub import tuning
from hslub.network.network import Network
from hslub.network.sizes import is_large
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import suits_programs


def suits(network: Network) -> bool:
    counts = len(network.linears.bounds) or (network.rows.costs >= network.top).any()
    return bool(counts and suits_programs(network)) and not is_large(network)


def seek_a_shortage(turn: Turn) -> None:
    """It ends once there is a solution, in integers or in fractions."""
    from hslub.oracles.shortage import Shortage

    replica = turn.replica
    if replica.incumbent is None:
        shortage = Shortage(
            replica.form, replica.constraints(turn.tick), lambda: turn.tick("hitting")
        )
        if shortage.refutes(
            np.zeros(0, np.int64), sys.maxsize, lambda: replica.incumbent is not None
        ):
            turn.prove(replica.cutoff)


TECHNIQUE = Technique(
    "shortage",
    "seeks a proof, by counting, that there is no solution",
    seek_a_shortage,
    suits,
    once=True,
    integers=True,
    **tuning.CLAIMS["shortage"],
)
