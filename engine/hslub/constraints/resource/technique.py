"""List scheduling: place the tasks one at a time, and let the learning oracle decide the rest.

A schedule is improved by justification (Valls, Ballestín and Quintanilla 2005). Its tasks are
placed again as late as its cost allows, the last first, and from there as early as they can be.
Each pass closes gaps, and the orders are blurred so that the search wanders.
"""

from itertools import count
from random import Random

import numpy as np

from hslub.constraints.resource.native import Resources
from hslub.constraints.resource.serial_schedule import SerialSchedule
from hslub.kernels.arrays import Floats, Ints
from hslub.network.integers import linear_sums
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn

_NONE = np.zeros(0, np.int64)
_TASKS = 200  # between two ticks
_WORK, _CONFLICTS = 10_000_000, 100  # for deciding the rest
_FIRST_SCHEDULES = 12  # from priorities alone
_MOST_FAILURES = 30  # in a row
_PATIENCE = 300  # fruitless justifications, before it starts afresh


def suits(network: Network) -> bool:
    return "resource" in network.natives


class _Dispatcher:
    def __init__(self, turn: Turn) -> None:
        from hslub.network.loading import operands_of
        from hslub.oracles.learning.minimiser import Minimiser

        form, network = turn.replica.form, turn.replica.network
        self._turn, self._random = turn, np.random.default_rng(turn.replica.seed())
        self._minimiser = Minimiser(form, lambda: turn.tick("search"), without=["resource"])
        resources, operands = network.natives["resource"], operands_of(form, "resource")
        assert isinstance(resources, Resources)
        tasks = resources.tasks
        views = operands[tasks[:, 0], 0]
        fixed = -1 - np.arange(len(views))  # a task with a constant start is a job of its own
        _, firsts, jobs = np.unique(np.where(views > 1, views, fixed), True, True)
        limits = operands[resources.starts[:-1]]
        self._schedule = SerialSchedule(
            self._minimiser.solver, resources.task_edges, operands[tasks], jobs, limits
        )
        self._sums, self._tasks = resources.operands, tasks[firsts]  # one for each job
        self._begins, presence = operands[self._tasks[:, 0]], operands[tasks[:, 3]]
        self._optional, self._presence = tasks[presence[:, 0] > 1, 3], presence[presence[:, 0] > 1]
        self._earliest, self._latest = self._ranges(self._begins)
        self._durations = np.maximum(self._ranges(operands[self._tasks[:, 1]])[0], 0)
        self._pinned = self._earliest == self._latest

    def fresh(self, urgency: float) -> Ints | None:
        return self._forwards(self._priorities(urgency))

    def by_end(self) -> Ints | None:
        """In the order of their earliest starts, and among equals the one that can end first.

        That picks the best of the optional tasks that stand for one step.
        """
        self._begin(backwards=False)
        keys = np.where(self._pinned, self._earliest.min() - 1, self._earliest)
        order = np.argsort(keys, kind="stable")
        ends = np.union1d(np.flatnonzero(np.diff(keys[order])) + 1, np.arange(0, len(keys), _TASKS))
        placed = True
        for equals in np.split(order, ends[1:]):
            self._turn.tick("search")
            placed = placed and self._schedule.place_by_end(equals)
        return self._completed(placed)

    def justified(self, values: Ints, cost: int) -> Ints | None:
        """Another solution, often a cheaper one. None if some task found no place.

        Backwards, the same tasks are present. Forwards they are chosen again half of the time.
        """
        operands = linear_sums(self._sums, values) - self._sums.bounds
        self._begin(backwards=True, present=operands[self._optional])
        self._minimiser.seek_below(cost + 1)
        placed = self._place(operands[self._tasks[:, 0]], backwards=True)
        late = self._ranges(self._begins)[1]
        self._minimiser.solver.leave()
        if not placed:
            return None
        stirring = self._random.random() ** 2  # without it, a machine would keep its order
        present = operands[self._optional] if self._random.random() < 0.5 else None
        return self._forwards(late + stirring * self._priorities(self._random.random()), present)

    def _ranges(self, operands: Ints) -> tuple[Ints, Ints]:
        (views, scales, offsets), (low, high) = operands.T, self._minimiser.solver.ends()
        lower = np.append([0, 0], np.column_stack((low, -high)))
        return offsets + scales * lower[views], offsets - scales * lower[views ^ 1]

    def _priorities(self, urgency: float) -> Floats:
        """The earliest starts if `urgency` is 0, and the latest starts if it is 1."""
        return (1 - urgency) * self._earliest + urgency * self._latest

    def _forwards(self, starts: Ints | Floats, present: Ints | None = None) -> Ints | None:
        self._begin(backwards=False, present=present)
        return self._completed(self._place(starts, backwards=False))

    def _begin(self, backwards: bool, present: Ints | None = None) -> None:
        """`present` has a value for each task that is optional."""
        columns = values = _NONE
        if present is not None:
            views, _, offsets = self._presence.T
            columns, values = (views >> 1) - 1, np.abs(present - offsets)
        self._minimiser.solver.enter(columns, values, values)
        self._schedule.clear(backwards)

    def _completed(self, placed: bool) -> Ints | None:
        """Decide the other variables, and leave the subproblem."""
        found = self._minimiser.descend(_WORK, _CONFLICTS)[0] if placed else None
        self._minimiser.solver.leave()
        return found

    def _place(self, starts: Ints | Floats, backwards: bool) -> bool:
        """In the order of a random moment within each task, which keeps its precedences."""
        moments = self._random.random(len(starts)) * self._random.choice([0.1, 1])
        keys = starts + self._durations * (1 - moments if backwards else moments)
        order = np.lexsort((-keys if backwards else keys, ~self._pinned))
        for begin in range(0, len(order), _TASKS):
            self._turn.tick("search")
            if not self._schedule.place(order[begin : begin + _TASKS]):
                return False
        return True


def dispatch(turn: Turn) -> None:
    """Ends if its schedules keep failing, as they do under tight deadlines."""
    replica, dispatcher = turn.replica, _Dispatcher(turn)
    current: Ints | None = None  # the schedule that is being justified
    current_cost = fruitless = failures = 0
    for attempt in count():
        if attempt < _FIRST_SCHEDULES or current is None:
            found = _afresh(dispatcher, attempt, replica.random)
        else:
            found = dispatcher.justified(current, current_cost)
        cost = None if found is None else replica.network.cost(found)
        fruitless += 1
        if found is None or cost is None:
            failures += 1
        else:
            failures = 0
            if current is None or cost < current_cost:
                fruitless = 0
            if current is None or cost <= current_cost:
                current, current_cost = found, cost
                if cost < replica.cutoff:
                    turn.offer(found)
        if failures == _MOST_FAILURES:
            return
        if fruitless > _PATIENCE:
            follows = replica.incumbent is not None and replica.random.random() < 0.5
            current, current_cost, fruitless = (
                replica.incumbent if follows else None,
                replica.incumbent_cost,
                0,
            )


def _afresh(dispatcher: _Dispatcher, attempt: int, random: Random) -> Ints | None:
    """First by latest start, then by earliest end, and later by random blends of priorities."""
    if attempt == 0:
        return dispatcher.fresh(1)
    return dispatcher.by_end() if attempt == 1 else dispatcher.fresh(random.random())


TECHNIQUE = Technique(
    "dispatching",
    "places tasks one at a time, and shifts them to close gaps",
    dispatch,
    suits,
    ub=6,
    patience=0.1,
    set_up=0.1,
    integers=True,
    early=True,
    only_seeks=True,
)
