"""Large neighbourhood search: fix most of the best solution, and solve the rest exactly."""

import contextlib
from collections.abc import Callable

import numpy as np

from hslub.model.network import Ints, Mask
from hslub.search.neighbourhoods import Neighbourhoods
from hslub.thread.turns import NoBetter, Turn

_LARGE_DOMAIN = 5  # below it, cores do the same work better
_Solver = Callable[[Ints, Mask, float], None]
"""Given the guide, the free variables and the turn's seconds at which to give up."""


def _search(turn: Turn, solver: _Solver, seconds: float = 0.3, size: float = 100) -> None:
    """Neighbourhoods grow or shrink until the solver can just about finish them in `seconds`."""
    view = turn.view
    neighbourhoods = Neighbourhoods(view)
    size = min(size, view.network.size / 3)
    while view.guide is None:
        turn.wait()
    while True:
        turn.tick("search")
        deadline = turn.seconds + seconds * (1 + turn.idle / 5)
        solver(view.guide, neighbourhoods.pick(view.guide, int(size)), deadline)
        size *= 1.08 if turn.seconds < deadline else 0.8
        size = min(max(size, 2), 0.9 * view.network.size)


def by_cores(turn: Turn) -> None:
    from hslub.model.objective import Objective
    from hslub.sat.merging import Merging
    from hslub.sat.oracle import Oracle

    view = turn.view

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
        touched, costs = view.flat.touching(free), view.flat.costs(guide)
        terms = np.flatnonzero(touched & (view.levels.counts > 0)).tolist()
        objective = Objective(
            view.levels, view.network.constant + int(costs[~touched].sum()), terms
        )
        with contextlib.suppress(NoBetter, TimeoutError):  # both speak of the neighbourhood alone
            oracle = Oracle(
                turn, fixed=view.form.chosen(guide)[~free], give_up=lambda: turn.seconds >= deadline
            )
            # Solutions as good as the guide are welcome: they move it along a plateau.
            for _ in Merging(view, oracle, objective, 0).merges(lambda: view.guide_cost + 1):
                pass

    _search(turn, solve)


def by_program(turn: Turn) -> None:
    from hslub.hitting.seeded import SeededProgram, seedable

    view = turn.view
    if not seedable(view):
        return
    program = SeededProgram(turn)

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

    _search(turn, solve)


def by_branching(turn: Turn) -> None:
    view, network = turn.view, turn.view.network
    if not network.binary or network.domains.max() < _LARGE_DOMAIN:
        return
    from hslub.presolve.restrict import restrict
    from hslub.search.branching import Tree

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
        alive = free[network.owner]
        alive[network.first + guide] = True
        part, step = restrict(network, alive, turn.tick)
        if not part.size or part.hopeless or not Tree.fits(part):
            return
        cutoff = view.guide_cost + 1
        tree = Tree(part, cutoff, discrepancies=int(view.random.integers(1, 4)))
        while not tree.exhausted and turn.seconds < deadline and part.constant < cutoff:
            if (values := tree.advance(cutoff)) is not None:
                turn.offer(step.back(values))
                cutoff = min(cutoff, view.guide_cost)
            turn.tick("search")

    _search(turn, solve, 0.08, 10)
