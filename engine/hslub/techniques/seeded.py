"""HiGHS seeks solutions of the whole network as one integer program. Its bound is not taken."""

import contextlib

from hslub import tuning
from hslub.kernels.arrays import Ints
from hslub.network.network import Network
from hslub.network.program import costing, objective, ranges
from hslub.network.sizes import is_large
from hslub.oracles import Unreliable
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import HIGHS_SECONDS, empty_program, suits_programs


def suits(network: Network) -> float:
    """Not with wide integers, which HiGHS may propagate without end, deaf to any interrupt. Nor on
    a large network, where it would take much memory to repeat our own simplex."""
    if is_large(network):
        return 0
    return suits_programs(network) * bool(
        network.integers.high.max(initial=0) <= tuning.Seeded.WIDEST_RANGE
    )


def seek_solutions(turn: Turn) -> None:
    """It ends once HiGHS sees no better one, whether or not it is right."""
    from hslub.oracles.highs.mip import unit_for

    replica, form, given, claimed = turn.replica, turn.replica.form, None, 0
    turn.prove(replica.network.constant)
    rows = replica.constraints(lambda: turn.tick("hitting"))

    def note_claim(bound: int) -> None:
        nonlocal claimed
        claimed = bound

    def test(columns: Ints) -> None:
        turn.offer(form.decode(columns))

    def warm_start() -> Ints | None:
        nonlocal given
        if replica.incumbent is None or given == replica.incumbent_cost:
            return None
        given = replica.incumbent_cost
        return form.encode(replica.incumbent)

    constant, unit, costs = costing(form, objective(form, replica.cutoff), unit_for)
    with contextlib.suppress(Unreliable):  # nothing rests on it
        mip = empty_program(turn, constant, unit)
        mip.add_columns(costs.tolist(), ranges(form))
        mip.add_rows(rows)
        mip.solve(
            note_claim, lambda: max(replica.lower, claimed) >= replica.cutoff, test, warm_start
        )


TECHNIQUE = Technique(
    "seeded",
    "HiGHS seeks solutions of the whole problem as one integer program",
    seek_solutions,
    suits,
    library=HIGHS_SECONDS,
    once=True,
    integers=True,
    **tuning.CLAIMS["seeded"],
)
