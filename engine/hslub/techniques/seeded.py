"""Run HiGHS on the seeded program, publishing its dual bound and incumbents as they come."""

import math
from typing import TYPE_CHECKING

from hslub.kernels.arrays import Mask
from hslub.oracles import Unreliable
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import HIGHS_SECONDS, seeded_program, suits_programs

if TYPE_CHECKING:
    from hslub.oracles.highs.seeded import SeededProgram


def seeded_hitting(turn: Turn) -> None:
    """If costs had to be rounded, it runs again once a narrower gap lets them be rounded less."""
    view = turn.view
    turn.prove(view.network.constant)
    unit = math.inf
    while view.open and (program := seeded_program(turn)).unit < unit:
        unit = program.unit
        try:
            _run(turn, program)
        except Unreliable:
            if view.guide is not None:
                raise
            return  # there may well be no solution, which is for an exact technique to prove


def _run(turn: Turn, program: "SeededProgram") -> None:
    view, given = turn.view, None

    def warm_start() -> Mask | None:
        nonlocal given
        if view.guide is None or given == view.guide_cost:
            return None
        given = view.guide_cost
        return program.columns(view.guide)

    def test(columns: Mask) -> None:
        turn.offer(view.form.decode(columns))

    def contained() -> int | None:
        return None if view.guide is None else view.guide_cost

    program.mip.solve(turn.prove, lambda: not view.open, test, warm_start, contained)


TECHNIQUE = Technique(
    "seeded",
    "the whole problem as one integer program, in HiGHS",
    seeded_hitting,
    suits_programs,
    patience=2,
    library=HIGHS_SECONDS,
    set_up=1,
    once=True,
    lb=4,
)
