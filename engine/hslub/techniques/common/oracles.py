"""Oracles set up for a technique's turn. Each library is imported when it is first needed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hslub import tuning
from hslub.network.network import Network
from hslub.network.objective import Objective
from hslub.network.sizes import extent, is_large
from hslub.parallel.turn import Turn

if TYPE_CHECKING:
    from hslub.oracles.highs.mip import Mip
    from hslub.oracles.learning.minimiser import Minimiser
    from hslub.oracles.sat.engine import Kind
    from hslub.oracles.sat.merging import Merging
    from hslub.oracles.sat.oracle import Oracle

SAT_SECONDS, HIGHS_SECONDS = 0.01, 0.05  # to load them


def suits_sat(network: Network) -> bool:
    """Whether its rows are few and small enough to be worth encoding as clauses.

    Otherwise the learning oracle does better, since it propagates them as they are.
    """
    coefficients = network.rows.coefficients
    few = len(coefficients) <= tuning.Oracles.MOST_ROW_SHARE * extent(network)
    return few and bool(np.bitwise_count(coefficients).sum() <= tuning.Oracles.MOST_ROW_BITS)


def suits_programs(network: Network) -> float:
    """Not if it has too many clauses and costly tuples. Less if few of its variables have costs
    of their own or are in rows, as in a circuit, where the relaxation says little."""
    tables = network.tables
    arity = len(tables.variables) / max(len(tables.offsets), 1)
    literals = arity * np.count_nonzero(tables.costs) + len(network.clauses.values)
    if not network.all_listed or not network.size:
        return bool(literals + len(network.linears.values) <= tuning.Oracles.MOST_LITERALS)
    priced = network.priced()
    priced[network.rows.variables] = True
    return max(float(priced.mean()), 0.1) if literals <= tuning.Oracles.MOST_LITERALS else 0


def sat_oracle(
    turn: Turn,
    kind: "Kind | None" = "glucose42",
    give_up: Callable[[], bool] = lambda: False,
) -> "Oracle":
    """Its models are offered as solutions. Once `give_up` holds, it raises TimeoutError.

    With no `kind` of SAT solver, it asks the learning oracle.
    """
    from hslub.oracles.sat.oracle import Oracle

    def tick() -> None:
        turn.tick("SAT")
        if give_up():
            raise TimeoutError

    replica = turn.replica
    kind = "minisat22" if kind and replica.job.shares_process else kind
    # On a large network a few conflicts can take seconds, and no budget cuts them short.
    step_out = turn.step_out if is_large(replica.network) else None
    return Oracle(replica.form, replica.definitions, kind, tick, turn.offer, step_out)


def minimiser_for(turn: Turn) -> "Minimiser":
    from hslub.oracles.learning.minimiser import Minimiser

    return Minimiser(turn.replica.form, lambda: turn.tick("SAT"))


def merging(
    turn: Turn, oracle: "Oracle", objective: Objective, chain: int, eager: bool = False
) -> "Merging":
    from hslub.oracles.sat.merging import Merging

    return Merging(oracle, objective, chain, turn.replica.new_term, turn.replica.random, eager)


def empty_program(turn: Turn, offset: int, unit: int) -> "Mip":
    from hslub.oracles.highs.mip import Mip, Watch

    return Mip(
        offset, unit, Watch(lambda: turn.tick("hitting"), turn.step_out), turn.replica.seed()
    )
