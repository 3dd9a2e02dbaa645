"""Run HiGHS on the seeded program, publishing its dual bound and incumbents as they come."""

import contextlib
import math
from typing import TYPE_CHECKING

from hslub.kernels.arrays import Ints
from hslub.network.network import Network
from hslub.network.program import ranges
from hslub.network.sizes import is_large
from hslub.oracles import CalledInfeasible, Unreliable
from hslub.oracles.highs.scaling import (
    LARGEST_FOR_SOLUTIONS,
    LARGEST_IN_A_ROW,
    loses_nothing,
    well_scaled,
)
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import HIGHS_SECONDS, seeded_program, suits_programs

if TYPE_CHECKING:
    from hslub.oracles.highs.seeded import SeededProgram


def suits(network: Network) -> float:
    """Not with wide integers. HiGHS's bound is not believed there, and it may propagate them
    without end, deaf to any interrupt. Nor on a large network without integers, where it would
    take much memory to repeat the work of `simplex`."""
    if network.plain and is_large(network):
        return 0
    return suits_programs(network) * well_scaled(network.integers.high)


def seeded_hitting(turn: Turn) -> None:
    """Ill-scaled rows are relaxed for the bound. The solutions of a relaxation may break them,
    so HiGHS then gets them nearly as they are, and is asked only for solutions."""
    view = turn.view
    turn.prove(view.network.constant)
    faithful = loses_nothing(view.constraints(lambda: turn.tick("hitting")), ranges(view.form)[1])
    if faithful or not view.exact_only:
        _seek_bound(turn)
    if not faithful and view.bound < view.cutoff:
        with contextlib.suppress(Unreliable):  # nothing rests on this program
            _run(turn, seeded_program(turn, LARGEST_FOR_SOLUTIONS))


def _seek_bound(turn: Turn) -> None:
    """If costs had to be rounded, it runs again once a narrower gap lets them be rounded less."""
    view, unit = turn.view, math.inf
    while view.bound < view.cutoff:
        program = seeded_program(turn, LARGEST_IN_A_ROW)
        if program.unit >= unit:
            return
        unit = program.unit
        try:
            _run(turn, program)
        except CalledInfeasible:
            if view.guide is not None:
                raise
            return  # there may well be no solution, which is for an exact technique to prove


def _run(turn: Turn, program: "SeededProgram") -> None:
    view, given = turn.view, None

    def warm_start() -> Ints | None:
        nonlocal given
        if view.guide is None or given == view.guide_cost:
            return None
        given = view.guide_cost
        return view.form.encode(view.guide)

    def test(columns: Ints) -> None:
        turn.offer(view.form.decode(columns))

    def contained() -> int | None:
        return None if view.guide is None else view.guide_cost

    def enough() -> bool:
        return max(view.lower, program.mip.claimed) >= view.cutoff

    program.mip.solve(turn.prove_floating, enough, test, warm_start, contained)


TECHNIQUE = Technique(
    "seeded",
    "the whole problem as one integer program, in HiGHS",
    seeded_hitting,
    suits,
    patience=1,
    library=HIGHS_SECONDS,
    set_up=1,
    once=True,
    integers=True,
    lb=3,
)
