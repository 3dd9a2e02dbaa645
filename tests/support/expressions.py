"""Random CPMpy expressions over a few small variables, and their solutions."""

from itertools import product
from random import Random

import cpmpy as cp
import numpy as np
from cpmpy.expressions.core import Comparison, Operator
from cpmpy.expressions.utils import argval
from cpmpy.transformations.get_variables import get_variables

COMPARATORS = ["==", "!=", "<", "<=", ">", ">="]


class Expressions:
    def __init__(self, seed):
        self.rng = rng = Random(str(seed))
        lows = [0, 0, rng.choice([-2, 0, 1])]
        sizes = [3, rng.choice([3, 4]), rng.choice([1, 2, 4, 10])]
        bounds = zip(lows, sizes, "xyz", strict=True)
        self.integers = [cp.intvar(low, low + size - 1, name=name) for low, size, name in bounds]
        self.booleans = [cp.boolvar(name=name) for name in "pq"]

    def number(self, depth):
        """Never a constant."""
        rng = self.rng
        if depth <= 0 or rng.random() < 0.3:
            return rng.choice(self.integers if rng.random() < 0.85 else self.booleans)
        return rng.choice([*FUNCTIONS.values()])(self, depth - 1)

    def numbers(self, depth, count=3):
        rest = (self.number(depth) if self.rng.random() < 0.8 else self.small() for _ in range(9))
        return [self.number(depth), *rest][:count]

    def index(self, depth):
        return self.index(depth) if (number := self.number(depth)).is_bool() else number

    def small(self):
        return self.rng.randint(-1, 3)

    def truth(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.2:
            bit = rng.choice(self.booleans)
            return rng.choice([bit, ~bit, self.comparison(0)])
        if rng.random() < 0.15:
            return rng.choice([*GLOBALS.values()])(self, 0)
        return rng.choice([*CONNECTIVES.values()])(self, depth - 1)

    def truths(self, depth, count=3):
        return [self.truth(depth) for _ in range(count)]

    def comparison(self, depth, left=None):
        rng = self.rng
        sides = [self.number(depth) if left is None else left]
        sides.append(self.number(depth - 1) if rng.random() < 0.5 else self.small())
        return Comparison(rng.choice(COMPARATORS), *sides)

    def rows(self):
        return [[self.rng.randint(0, 3) for _ in range(3)] for _ in range(12)]

    def tasks(self, depth, *, demands=False, optional=False):
        rng = self.rng

        def sizes():
            return [self.number(0) if rng.random() < 0.2 else rng.randint(0, 2) for _ in range(3)]

        starts, durations = self.numbers(depth), sizes()
        ends = [starts[0] + durations[0], starts[1] + durations[1], self.number(1)]
        given = {"start": starts, "duration": durations, "end": rng.choice([None, None, ends])}
        if demands:
            given |= {"demand": sizes(), "capacity": rng.choice([2, 3, self.number(1)])}
        return given | ({"is_present": self.truths(0)} if optional else {})


def _distinct(e):
    return e.rng.sample(e.integers, 3)


FUNCTIONS = {
    "sum": lambda e, d: Operator("sum", e.numbers(d)),
    "wsum": lambda e, d: Operator("wsum", [[e.small(), -2], [e.number(d), e.number(d)]]),
    "sub": lambda e, d: Operator("sub", e.numbers(d, 2)),
    "negative": lambda e, d: -e.number(d),
    "mul": lambda e, d: e.number(d) * e.number(d),
    "scaled": lambda e, d: e.rng.choice([-2, 3]) * e.number(d),
    "div": lambda e, d: e.number(d) // e.rng.choice([2, -3, e.integers[1] - 1]),
    "mod": lambda e, d: e.number(d) % e.rng.choice([2, 3, e.integers[1]]),
    "pow": lambda e, d: e.number(0) ** e.rng.randint(2, 3),
    "abs": lambda e, d: cp.Abs(e.number(d) - 1),
    "max": lambda e, d: cp.Maximum(e.numbers(d)),
    "min": lambda e, d: cp.Minimum(e.numbers(d)),
    "element": lambda e, d: cp.Element(e.numbers(0), e.index(d)),
    "look-up": lambda e, d: cp.Element([e.small() for _ in range(4)], e.index(d)),
    "matrix": lambda e, d: cp.cpm_array(np.array(e.rows()[:4]))[e.index(d), e.index(0)],
    "count": lambda e, d: cp.Count(e.numbers(d), e.rng.choice([1, e.number(0)])),
    "among": lambda e, d: cp.Among(e.numbers(d), [0, 2]),
    "nvalue": lambda e, d: cp.NValue(e.numbers(0)),
    "truth": lambda e, d: Operator("sum", e.truths(d, 2)),
}
CONNECTIVES = {
    "comparison": lambda e, d: e.comparison(d + 1),
    "and": lambda e, d: Operator("and", e.truths(d, 2)),
    "or": lambda e, d: Operator("or", e.truths(d, e.rng.randint(1, 4))),
    "implies": lambda e, d: Operator("->", e.truths(d, 2)),
    "not": lambda e, d: Operator("not", e.truths(d, 1)),
    "equivalence": lambda e, d: Comparison(e.rng.choice(COMPARATORS), *e.truths(d, 2)),
}
GLOBALS = {
    "alldifferent": lambda e, d: cp.AllDifferent(e.numbers(d)),
    "alldifferent except": lambda e, d: cp.AllDifferentExceptN(e.numbers(d), [0, 2]),
    "allequal": lambda e, d: cp.AllEqual(e.numbers(d)),
    "circuit": lambda e, d: cp.Circuit(_distinct(e) + [e.number(d)] * e.rng.randrange(2)),
    "inverse": lambda e, d: cp.Inverse(_distinct(e), [e.index(d) for _ in range(3)]),
    "table": lambda e, d: cp.Table([e.number(d) for _ in range(3)], e.rows()),
    "negative table": lambda e, d: cp.NegativeTable([e.number(d) for _ in range(3)], e.rows()),
    "regular": lambda e, d: cp.Regular(
        _distinct(e), [(s, v, e.rng.randrange(2)) for s in (0, 1) for v in (0, 1, 3)], 0, [1]
    ),
    "indomain": lambda e, d: cp.InDomain(e.number(d), [-1, 0, 2, 5]),
    "xor": lambda e, d: cp.Xor(e.truths(d)),
    "ite": lambda e, d: cp.IfThenElse(*e.truths(d)),
    "gcc": lambda e, d: cp.GlobalCardinalityCount(_distinct(e), [0, 1], e.numbers(0, 2)),
    "increasing": lambda e, d: cp.Increasing(e.numbers(d)),
    "lex": lambda e, d: cp.LexLess(e.numbers(0, 2), e.numbers(0, 2)),
    "no overlap": lambda e, d: cp.NoOverlap(**e.tasks(d)),
    "optional no overlap": lambda e, d: cp.NoOverlapOptional(**e.tasks(d, optional=True)),
    "cumulative": lambda e, d: cp.Cumulative(**e.tasks(d, demands=True)),
    "optional cumulative": lambda e, d: cp.CumulativeOptional(
        **e.tasks(d, demands=True, optional=True)
    ),
}


def solutions(constraints, variables):
    """Sets the variables to each solution in turn, and yields its values."""
    for values in product(*(range(each.lb, each.ub + 1) for each in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        if all(map(argval, constraints)):
            yield values


def variables_of(*expressions):
    return get_variables([*expressions])
