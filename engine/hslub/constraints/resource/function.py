"""Tasks that may not overlap, and tasks that share a cumulative resource.

A task runs from its start until just before its start plus its duration, if its condition holds.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, combinations, product
from typing import NamedTuple

from hslub.problem.intension.affine import (
    Affine,
    implying_nonnegative,
    is_nonnegative,
    require_either,
    require_nonnegative,
    unknown,
    violation,
)
from hslub.problem.intension.base import Call
from hslub.problem.intension.gates import Amount, Bit, Gates, indicator, negate
from hslub.problem.intension.operands import Operand, OverOperands, holds
from hslub.problem.intension.parameters import CONDITION, COST, OPERAND, Many, entry
from hslub.problem.layouts import Span, Timeline

_MOST_ORDERED = 60  # tasks of one machine that also get a Boolean for the order of each pair
_LARGEST = 1 << 39  # of a time or a capacity that the propagator takes
_ONE = Affine.number(1)


class Task(NamedTuple):
    start: Affine
    duration: Affine
    demand: Affine
    present: Bit

    def precedes(self, other: "Task") -> Affine:
        """This is 0 or more if it ends before the other starts."""
        return other.start - self.start - self.duration


class _Tasks(OverOperands):
    """A task that runs with a negative duration or demand is forbidden."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.tasks = []
        for start, duration, *demand, condition in call.params["tasks"]:
            operands = [*map(self.operand, (start, duration, *(demand or [Operand(1)])))]
            self.tasks.append((operands, self.condition(condition)))

    def extent(self, domains: Sequence[int]) -> int:
        by_pairs = self.penalty.weight < self.top
        times = len(self.tasks) if by_pairs else min(len(self.tasks), _MOST_ORDERED)
        return 2 * times * (super().extent(domains) + len(self.tasks))

    def running(self, assignment: Sequence[int]) -> list[tuple[int, int, int]] | None:
        """The start, end and demand of each task that takes time; None if one is forbidden."""
        spans = []
        for operands, condition in self.tasks:
            if holds(condition, assignment):
                start, duration, demand = (operand.value(assignment) for operand in operands)
                if duration < 0 or demand < 0:
                    return None
                spans += [(start, start + duration, demand)] * (duration > 0)
        return spans

    def layout(self, assignment: Sequence[int]) -> Timeline:
        spans = []
        for operands, condition in self.tasks:
            start, duration, demand = (operand.value(assignment) for operand in operands)
            if holds(condition, assignment) and duration > 0:
                own = [*operands[0].variables, *(variable for variable, _ in condition)]
                spans.append(Span(own, start, start + duration, demand))
        return Timeline(spans, None)

    def encoded(self, gates: Gates) -> list[Task]:
        """Those that can use anything."""
        tasks = []
        for operands, condition in self.tasks:
            start, duration, demand = (operand.affine(gates) for operand in operands)
            present = gates.both(*(gates.takes(*pair) for pair in condition))
            require_nonnegative(gates, duration, present)
            require_nonnegative(gates, demand, present)
            if duration.high > 0 and demand.high > 0:
                tasks.append(Task(start, duration, demand, present))
        return tasks


class NoOverlap(_Tasks):
    """Pays for each pair of tasks that run at the same time."""

    def amount(self, assignment: Sequence[int]) -> Amount:
        if (spans := self.running(assignment)) is None:
            return math.inf
        changes = sorted([(start, 1) for start, _, _ in spans] + [(end, -1) for _, end, _ in spans])
        heights = zip(changes, accumulate(change for _, change in changes), strict=True)
        return self.penalty.of(sum(height - 1 for (_, change), height in heights if change > 0))

    def encode(self, gates: Gates) -> None:
        tasks, hard = self.encoded(gates), gates.forbids(self.penalty.weight)
        stacked = hard and len(tasks) > 2 and stack(gates, tasks, _ONE)
        if stacked and len(tasks) > _MOST_ORDERED:
            return
        runs = [gates.both(t.present, is_nonnegative(gates, t.duration - 1)) for t in tasks]
        for (one, one_runs), (other, other_runs) in combinations(zip(tasks, runs, strict=True), 2):
            gaps = one.precedes(other), other.precedes(one)
            if gaps[0].low >= 0 or gaps[1].low >= 0:
                continue
            if hard and one_runs is True and other_runs is True:
                require_either(gates, *gaps)
                continue
            orders = [implying_nonnegative(gates, gap) for gap in gaps]
            gates.prefer([*orders, negate(one_runs), negate(other_runs)], self.penalty.weight)
            for order, needed in product(orders, (one_runs, other_runs)):
                gates.require(negate(order), needed)


class Cumulative(_Tasks):
    """Pays for how far the highest total demand at any time is above the capacity."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.capacity = self.operand(call.params["capacity"])

    def amount(self, assignment: Sequence[int]) -> Amount:
        if (spans := self.running(assignment)) is None:
            return math.inf
        changes = Counter[int]()
        for start, end, demand in spans:
            changes[start] += demand
            changes[end] -= demand
        peak = max(accumulate((changes[time] for time in sorted(changes)), initial=0))
        return self.penalty.of(peak - self.capacity.value(assignment))

    def layout(self, assignment: Sequence[int]) -> Timeline:
        return super().layout(assignment)._replace(capacity=self.capacity.value(assignment))

    def encode(self, gates: Gates) -> None:
        """Where its numbers are too large for the propagator, by the load at each task's start."""
        tasks, capacity = self.encoded(gates), self.capacity.affine(gates)
        total = sum(task.demand.high for task in tasks)
        capacity += violation(gates, total - capacity.low, self.penalty)
        require_nonnegative(gates, capacity)
        if not tasks or capacity.low >= total or capacity.high < 0:
            return
        large = [t._replace(demand=_ONE) for t in tasks if 2 * t.demand.low > capacity.high]
        if 2 < len(large) < len(tasks):
            stack(gates, large, _ONE)
        if stack(gates, tasks, capacity):
            return
        for task in tasks:
            load = sum((_use(gates, other, task) for other in tasks), Affine.number(0))
            require_nonnegative(gates, capacity - load, task.present)


def stack(gates: Gates, tasks: Sequence[Task], capacity: Affine) -> bool:
    """Hand them to the network as a resource. False if their numbers are too large for that."""
    sums = [capacity, *(each for task in tasks for each in task[:3])]
    if max(max(-each.low, each.high) for each in sums) >= _LARGEST:
        return False
    if not all(gates.into.fit_for_a_native(each.terms, each.constant) for each in sums):
        return False
    operands = [(capacity.terms, capacity.constant)]
    for task in tasks:
        operands += [*((each.terms, each.constant) for each in task[:3]), indicator(task.present)]
    gates.into.native("resource", ((*operand, ()) for operand in operands))
    return True


def _use(gates: Gates, task: Task, starting: Task) -> Affine:
    """At least what a task demands at the time when another starts, or it does itself."""
    gaps = task.start - starting.start - 1, task.precedes(starting)
    if task is starting:
        idle = [is_nonnegative(gates, -task.duration)]
    else:
        idle = [implying_nonnegative(gates, gap) for gap in gaps]
    if isinstance(runs := gates.boolean(gates.both(task.present, *map(negate, idle))), bool):
        return task.demand if runs else Affine.number(0)
    if not task.demand.terms:
        return Affine.of(gates, {(runs[0], runs[1] ^ (not runs[2])): task.demand.constant})
    use = unknown(gates, task.demand.high)
    require_nonnegative(gates, use - task.demand, runs)
    return use


KEYWORDS = {
    "nooverlap": entry(NoOverlap, version=2, cost=COST, tasks=Many((OPERAND, OPERAND, CONDITION))),
    "cumulative": entry(
        Cumulative,
        version=2,
        cost=COST,
        capacity=OPERAND,
        tasks=Many((OPERAND, OPERAND, OPERAND, CONDITION)),
    ),
}
