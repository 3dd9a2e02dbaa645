"""Branch and bound on the seeded program's relaxation, which is kept warm from node to node."""

import math

import numpy as np

from hslub.kernels.arrays import LARGEST_SUM, Matrix, Program
from hslub.kernels.search.branch_and_cut import BranchAndCut
from hslub.kernels.search.ranks import Ranks
from hslub.network.clausal import ClausalForm
from hslub.network.conflicts import conflicts_of
from hslub.network.network import Network, total
from hslub.network.program import by_column, objective
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust
from hslub.techniques.common.oracles import suits_programs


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
    network = form.network
    literals, weights = objective(form, cutoff)
    unit = math.gcd(*weights.tolist()) or 1
    costs, offset = by_column(literals, weights // unit, form.count)
    used = costs != 0
    used[: form.value_count] = used[rows.columns] = True
    rows = rows._replace(columns=np.cumsum(used)[rows.columns] - 1)
    program = Program(network.constant, 1, unit, offset, costs[used], rows)
    if conflicts := conflicts_of(rows):
        return Ranks(network.domains, form.value_literals, program, conflicts, seed)
    return BranchAndCut(network.domains, form.value_literals, program, seed=seed)


def branch_on_the_relaxation(turn: Turn) -> None:
    view = turn.view
    exhaust(
        turn, lambda: search_for(view.form, view.constraints(turn.tick), view.cutoff, view.seed())
    )


TECHNIQUE = Technique(
    "simplex",
    "branch and bound on the linear relaxation",
    branch_on_the_relaxation,
    suits,
    lb=3,
    ub=2,
    patience=1,
    set_up=0.3,
    lists=lists,
)
