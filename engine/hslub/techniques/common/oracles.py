"""Oracles set up for a technique's turn. Each library is imported when it is first needed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from hslub.network.network import Ints
from hslub.network.objective import Objective
from hslub.parallel.scheduler import Turn

if TYPE_CHECKING:
    from hslub.oracles.highs.mip import Mip
    from hslub.oracles.highs.seeded import SeededProgram
    from hslub.oracles.sat.engine import Kind
    from hslub.oracles.sat.merging import Merging
    from hslub.oracles.sat.oracle import Oracle


def sat_oracle(
    turn: Turn,
    kind: "Kind" = "glucose42",
    fixed: Ints | None = None,
    give_up: Callable[[], bool] = lambda: False,
) -> "Oracle":
    """Its models are offered as solutions. Once `give_up` holds, it raises TimeoutError."""
    from hslub.oracles.sat.oracle import Oracle

    def tick() -> None:
        turn.tick("SAT" if fixed is None else "search")
        if give_up():
            raise TimeoutError

    view = turn.view
    kind = "minisat22" if view.job.shares_process else kind
    return Oracle(view.form, view.definitions, kind, tick, turn.offer, fixed)


def merging(turn: Turn, oracle: "Oracle", objective: Objective, chain: int) -> "Merging":
    from hslub.oracles.sat.merging import Merging

    return Merging(oracle, objective, chain, turn.view.new_term, turn.view.random)


def empty_program(turn: Turn, offset: int, unit: int) -> "Mip":
    from hslub.oracles.highs.mip import Mip

    return Mip(offset, unit, lambda: turn.tick("hitting"), _seed(turn))


def seeded_program(turn: Turn) -> "SeededProgram | None":
    """None if it would be too large."""
    from hslub.oracles.highs.seeded import SeededProgram, seedable

    view = turn.view
    if not seedable(view.form):
        return None
    return SeededProgram(
        view.form, view.flat, view.cutoff, lambda: turn.tick("hitting"), _seed(turn)
    )


def _seed(turn: Turn) -> int:
    return int(turn.view.random.integers(2**30))
