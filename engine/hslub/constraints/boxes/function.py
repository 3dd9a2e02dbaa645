"""No overlap in two dimensions. A box without width or height overlaps nothing."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from hslub.constraints.resource.function import Task, stack
from hslub.problem.intension.affine import (
    Affine,
    implying_nonnegative,
    is_nonnegative,
    require_nonnegative,
)
from hslub.problem.intension.base import Call
from hslub.problem.intension.gates import Amount, Bit, Gates, indicator, negate
from hslub.problem.intension.operands import OverOperands, holds
from hslub.problem.intension.parameters import CONDITION, COST, OPERAND, Many, entry

_MOST_ORDERED = 60  # boxes that get a Boolean for each way in which two can be apart


class _Box(NamedTuple):
    x: Affine
    width: Affine
    y: Affine
    height: Affine
    present: Bit

    def gaps_to(self, other: "_Box") -> list[Affine]:
        """One is 0 or more if it is left of the other, and one if it is below."""
        return [other.x - self.x - self.width, other.y - self.y - self.height]


class NoOverlap2d(OverOperands):
    """Pays for each pair of boxes that overlap. A present box of negative size is forbidden."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.boxes = [
            ([*map(self.operand, operands)], self.condition(condition))
            for *operands, condition in call.params["boxes"]
        ]

    def extent(self, domains: Sequence[int]) -> int:
        count = len(self.boxes)
        partners = count if self.penalty.weight < self.top else min(count, _MOST_ORDERED)
        return 4 * partners * (super().extent(domains) + count)

    def amount(self, assignment: Sequence[int]) -> Amount:
        placed = []
        for operands, condition in self.boxes:
            if holds(condition, assignment):
                x, width, y, height = (operand.value(assignment) for operand in operands)
                if min(width, height) < 0:
                    return math.inf
                placed += [(x, x + width, y, y + height)] * (min(width, height) > 0)
        overlaps, crossing = 0, list[tuple[int, int, int]]()
        for left, right, bottom, top in sorted(placed):
            crossing = [box for box in crossing if box[0] > left]
            overlaps += sum(low < top and bottom < high for _, low, high in crossing)
            crossing.append((right, bottom, top))
        return self.penalty.of(overlaps)

    def encode(self, gates: Gates) -> None:
        """If it is hard, the boxes are also tasks on a resource along each axis."""
        boxes = self._encoded(gates)
        if gates.forbids(self.penalty.weight) and len(boxes) > 2:
            _project(gates, boxes)
            _project(gates, [_Box(*box[2:4], *box[:2], box.present) for box in boxes])
            if len(boxes) > _MOST_ORDERED and _hold_whole(gates, boxes):
                return
        idle = [
            [negate(box.present), *(is_nonnegative(gates, -size) for size in box[1:4:2])]
            for box in boxes
        ]
        for (one, one_idle), (other, other_idle) in combinations(zip(boxes, idle, strict=True), 2):
            gaps = one.gaps_to(other) + other.gaps_to(one)
            if all(gap.low < 0 for gap in gaps):
                apart = [implying_nonnegative(gates, gap) for gap in gaps]
                gates.prefer([*apart, *one_idle, *other_idle], self.penalty.weight)

    def _encoded(self, gates: Gates) -> list[_Box]:
        """Those that can have an area."""
        boxes = []
        for operands, condition in self.boxes:
            x, width, y, height = (operand.affine(gates) for operand in operands)
            present = gates.both(*(gates.takes(*pair) for pair in condition))
            require_nonnegative(gates, width, present)
            require_nonnegative(gates, height, present)
            if width.high > 0 and height.high > 0:
                boxes.append(_Box(x, width, y, height, present))
        return boxes


def _project(gates: Gates, boxes: list[_Box]) -> None:
    """The boxes above one point of the x axis fit between the lowest and the highest edge."""
    room = max(box.y.high + box.height.high for box in boxes) - min(box.y.low for box in boxes)
    if room < sum(box.height.high for box in boxes):
        tasks = [Task(box.x, box.width, box.height, box.present) for box in boxes]
        stack(gates, tasks, Affine.number(room))


def _hold_whole(gates: Gates, boxes: list[_Box]) -> bool:
    operands = []
    for box in boxes:
        operands += [*((each.terms, each.constant) for each in box[:4]), indicator(box.present)]
    if fit := all(gates.into.fit_for_a_native(*each) for each in operands):
        gates.into.native("boxes", ((*each, ()) for each in operands))
    return fit


KEYWORDS = {
    "nooverlap2d": entry(
        NoOverlap2d,
        version=3,
        cost=COST,
        boxes=Many((OPERAND, OPERAND, OPERAND, OPERAND, CONDITION)),
    )
}
