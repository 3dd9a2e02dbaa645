"""Branch and bound on the seeded program's relaxation, which is kept warm from node to node."""

from functools import cache

from hslub import tuning
from hslub.kernels.arrays import LARGEST_SUM, Matrix
from hslub.kernels.search.branch_and_cut import BranchAndCut
from hslub.kernels.search.ranks import Ranks
from hslub.network.binary_program import BinaryProgram
from hslub.network.clausal import ClausalForm
from hslub.network.conflicts import conflicts_of
from hslub.network.network import Network, total
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust
from hslub.techniques.common.oracles import suits_programs
from hslub.techniques.common.root import Root


def has_room(network: Network) -> bool:
    """Whether the program's costs add up to little enough."""
    parts = network.unary, network.tables.costs, network.clauses.weights, network.rows.costs
    return network.fits_int64 and sum(total(c[c < network.top]) for c in parts) < LARGEST_SUM


def suits(network: Network) -> float:
    """The relaxation is only strong where the soft costs are the variables' own, or on rows."""
    return network.linear_objective and has_room(network) and suits_programs(network)


def lists(network: Network, listed: int) -> float:
    return listed == network.size and suits(network)


def search_for(form: ClausalForm, rows: Matrix, cutoff: int, seed: int) -> BranchAndCut:
    return search_on(BinaryProgram.of(form, rows, cutoff), seed)


def search_on(relaxation: BinaryProgram, seed: int) -> BranchAndCut:
    if conflicts := conflicts_of(relaxation.program.rows):
        return Ranks(*relaxation, conflicts, seed)
    return BranchAndCut(*relaxation, seed=seed)


def branch_on_the_relaxation(turn: Turn) -> None:
    root = cache(lambda: Root(turn, search_on, turn.prove))  # made once there is a node for it
    exhaust(turn, lambda: root().search, lambda _: root().prepared())


TECHNIQUE = Technique(
    "simplex",
    "branch and bound on the linear relaxation",
    branch_on_the_relaxation,
    suits,
    lists=lists,
    **tuning.CLAIMS["simplex"],
)
