"""Small random problems with integers, resources and circuits, and their plain definitions."""

import math
import random
from dataclasses import dataclass

import numpy as np

from hslub import Problem
from hslub.constraints.resource.function import Task, stack
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.intension import catalogue, linear
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import Gates


def equal_integer(gates, variable):
    """The variable if it is held as an integer, and otherwise a new integer of the same value."""
    into = gates.into
    if variable in into.integers:
        return variable
    integer = into.integer(into.domains[variable])
    linear.charge_outside(gates, linear.minus(into.number(variable), into.number(integer)), 0, 0)
    return integer


@dataclass
class Shared(Function):
    """A resource. Each task is (variable, offset, duration, demand)."""

    tasks: list
    capacity: int
    name: str = ""

    @property
    def scope(self):
        return tuple({task[0]: None for task in self.tasks})

    @property
    def numbers(self):
        return self.scope

    def cost(self, assignment):
        spans = [(assignment[x] + offset, length, use) for x, offset, length, use in self.tasks]
        peak = max(sum(u for s, n, u in spans if s <= time < s + n) for time, _, _ in spans)
        return FORBIDDEN if peak > self.capacity else 0

    def decompose(self, into):
        gates = Gates(into, math.inf)
        starts = (Affine.of(gates, into.number(x), at) for x, at, _, _ in self.tasks)
        sizes = [map(Affine.number, task[2:]) for task in self.tasks]
        tasks = [Task(start, *own, True) for start, own in zip(starts, sizes, strict=True)]
        stack(gates, tasks, Affine.number(self.capacity))


@dataclass
class Tour(Function):
    """Each variable's value is the place in the scope of the one that follows it."""

    scope: tuple
    name: str = ""

    def cost(self, assignment):
        node, seen = 0, set()
        while node not in seen and node < len(self.scope):
            seen.add(node)
            node = assignment[self.scope[node]]
        return 0 if node == 0 and len(seen) == len(self.scope) else FORBIDDEN

    def decompose(self, into):
        nodes = range(len(self.scope))
        for head in nodes:
            linear.charge_outside(Gates(into, math.inf), {(x, head): 1 for x in self.scope}, 1, 1)
        arcs = [
            ({(self.scope[tail], head): 1}, 0, (tail, head)) for tail in nodes for head in nodes
        ]
        into.native("circuit", arcs, len(nodes))


def random_linear(rng, domains, scale):
    scope = tuple(rng.sample(range(len(domains)), rng.randint(1, min(3, len(domains)))))
    size = rng.choice([1, 1, 4, 4, scale])
    numbers = [[x, rng.choice([-1, 1]) * rng.randint(1, size)] for x in scope]
    terms = [
        [x, rng.randrange(domains[x]), rng.randint(-9, 9)] for x in scope if rng.random() < 0.1
    ]
    comparator = rng.choice(["<=", ">=", "<=", ">=", "<", ">", "==", "!="])
    return catalogue.made(
        "linear",
        scope,
        tuple(domains[x] for x in scope),
        "",
        metric=rng.choice(["lin", "lin", "lin", "hard", "quad" if scale < 10**10 else "lin"]),
        cost=rng.choice([math.inf, rng.randint(1, 9), rng.randint(1, scale)]),
        comparator=comparator,
        to=sum(slope * rng.randrange(domains[x]) for x, slope in numbers),
        numbers=numbers,
        terms=terms,
    )


def random_convex(rng, variable, size, scale):
    slopes = np.sort(rng.choices([rng.randint(-scale, scale) for _ in range(2)], k=size))
    costs = slopes.cumsum() - slopes.cumsum().min() + rng.randrange(3)
    costs[: rng.choice([0, 0, 2])] = costs[size - rng.choice([0, 0, 2]) :] = FORBIDDEN
    return Table((variable,), costs)


def random_integer_problem(seed):
    """It has at most a few thousand assignments."""
    rng = random.Random(seed)
    scale, touring = rng.choice([5, 5, 1000, 10**9, 2**56]), rng.random() < 0.2
    domains = [
        rng.randint(9, 12) for _ in range(rng.randint(0, 1) if touring else rng.randint(1, 3))
    ]
    wide = len(domains)
    domains += [4] * 4 if touring else [rng.choice([2, 3, 6]) for _ in range(4 - wide)][:2]
    functions = [random_linear(rng, domains, scale) for _ in range(rng.randint(1, 4))]
    for variable, size in enumerate(domains):
        if rng.random() < 0.7:
            functions.append(random_convex(rng, variable, size, scale))
    if touring:
        functions.append(Tour(tuple(range(wide, wide + 4))))
    for _ in range(rng.choice([0, 0, 1, 2])):
        capacity, chosen = rng.randint(1, 4), rng.sample(range(len(domains)), rng.randint(2, 3))
        demand, offset = (lambda c=capacity: rng.randint(1, c)), (lambda: rng.randint(-2, 2))
        functions.append(
            Shared([(x, offset(), rng.randint(1, 4), demand()) for x in chosen], capacity)
        )
    pairs = [(x, rng.randrange(domains[x])) for x in rng.sample(range(len(domains)), 2)]
    cost = rng.choice([FORBIDDEN, 3, scale])
    if rng.random() < 0.3:
        functions.append(Clause(tuple((*pair, rng.random() < 0.5) for pair in pairs), cost))
    elif rng.random() < 0.2:
        scope, values = zip(*pairs, strict=True)
        functions.append(SparseTable(scope, 4, {values: rng.choice([0, cost])}))
    top = rng.choice([None, None, 1 + 8 * scale])
    return Problem("integers", tuple(domains), tuple(functions), top)
