"""Run HiGHS on the seeded program, publishing its dual bound and incumbents as they come."""

import math

from hslub.hitting.seeded import SeededProgram, seedable
from hslub.model.network import Mask
from hslub.techniques import enabled
from hslub.thread.turns import Turn


def seeded_hitting(turn: Turn) -> None:
    """If costs had to be rounded, it runs again once a narrower gap lets them be rounded less."""
    view = turn.view
    if not seedable(view):
        return
    turn.prove(view.network.constant)
    unit = math.inf
    while view.open and (program := SeededProgram(turn)).unit < unit:
        unit = program.unit
        _run(turn, program)


def _run(turn: Turn, program: SeededProgram) -> None:
    view, given = turn.view, None

    def warm_start() -> Mask | None:
        nonlocal given
        if view.guide is None or given == view.guide_cost or not enabled("warm-start"):
            return None
        given = view.guide_cost
        return program.columns(view.guide)

    def test(columns: Mask) -> None:
        turn.offer(view.form.decode(columns))

    program.mip.solve(turn.prove, lambda: not view.open, test, warm_start)
