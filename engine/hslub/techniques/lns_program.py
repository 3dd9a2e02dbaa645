"""Solve neighbourhoods of the best solution by HiGHS."""

from hslub.kernels.arrays import Ints, Mask
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.lns import search_neighbourhoods
from hslub.techniques.common.oracles import HIGHS_SECONDS, seeded_program, suits_programs


def by_program(turn: Turn) -> None:
    view, program = turn.view, seeded_program(turn)

    def test(columns: Mask) -> None:
        turn.offer(view.form.decode(columns))

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
        starts = [program.columns(guide)]
        program.fix(starts[0], ~free)
        program.mip.solve(
            on_bound=lambda _: None,
            enough=lambda: turn.seconds >= deadline,
            on_incumbent=test,
            start=lambda: starts.pop() if starts else None,
        )

    search_neighbourhoods(turn, solve)


TECHNIQUE = Technique(
    "lns-program",
    "solves a part of the best solution again, by HiGHS",
    by_program,
    suits_programs,
    lb=0.05,
    ub=0.5,
    patience=0.3,
    library=HIGHS_SECONDS,
    set_up=2,
    least=0.04,
)
