"""Small random models whose rules and costs have names, and their answers by enumeration."""

import math
from itertools import product
from random import Random

import numpy as np

import hslub

NAMES = ("a", "b", "c")


def named_model(seed, penalties=None, kind=hslub.ProblemBuilder, hard=0.25, rules=6):
    """With `penalties`, the same model with these for some names; None leaves their rules out."""
    rng = Random(seed)
    model = kind(maximize=rng.random() < 0.25)
    domains = [range(2), range(2), range(-1, 3), [0, 2, 7], range(12)]
    xs = [model.add_variable(("x", at), rng.choice(domains)) for at in range(3)]
    xs.append(model.add_variable(("x", 3), range(3)))
    for place in range(rules):
        name = NAMES[place % 3]
        penalty = math.inf if rng.random() < hard else rng.choice([1, 2, 5, 0.5])
        add = random_rule(rng, xs)
        if (penalty := (penalties or {}).get(name, penalty)) is not None:
            add(model, penalty=penalty, name=name)
    shape = [xs[0].domain.size, xs[3].domain.size]
    table = np.array([rng.randint(-2, 4) for _ in range(math.prod(shape))]).reshape(shape)
    model.add_table([xs[0], xs[3]], table, name="table")
    model.add_function(xs[1:3], lambda x, y: abs(y - 2 * x + 9), name="table")
    model.add_linear_cost(rng.randint(1, 3) * xs[1] - rng.randint(0, 2) * xs[2], name="sum")
    return model


def random_rule(rng, xs):
    x, y, z = rng.sample(xs, 3)
    weights, bound = [rng.choice([1, 1, -1, 2, 0.5]) for _ in "xyz"], rng.randint(0, 5)
    total, value = weights[0] * x + weights[1] * y + weights[2] * z, rng.choice(x.domain.values)
    tuples = [(rng.choice(x.domain.values), rng.choice(y.domain.values)) for _ in range(3)]
    steps = [(0, 0, 0), (0, 1, 1), (1, 0, 0), (0, 2, 1), (1, 2, 1)]
    return rng.choice(
        [
            lambda m, **how: m.add(total <= bound, **how),
            lambda m, **how: m.add(total >= bound, **how),
            lambda m, **how: m.add(x + y == bound, **how),
            lambda m, **how: m.add(2 * x + 2 * y >= 2, **how),
            lambda m, **how: m.add(y != z, **how),
            lambda m, **how: m.add(y + z >= bound, only_if=x != value, **how),
            lambda m, **how: m.add(x == value, **how),
            lambda m, **how: m.forbid([x, y], tuples, **how),
            lambda m, **how: m.allow([x, y], tuples, **how),
            lambda m, **how: m.add_count([x, y, z], 0, "==", 1, **how),
            lambda m, **how: m.add_all_different([x, y, z], **how),
            lambda m, **how: m.add_max_equality(x, [y, z], **how),
            lambda m, **how: m.add_no_overlap([x, y, z], [1, 2, 1], **how),
            lambda m, **how: m.add_cumulative([x, y, z], [2, 2, 1], [1, 1, 2], 2, **how),
            lambda m, **how: m.add_automaton([xs[3], xs[0]], 0, [0], steps, **how),
        ]
    )


def totals(problem):
    """By assignment; None for one that is no solution."""
    return {values: problem.evaluate(values) for values in product(*map(range, problem.domains))}


def solutions(problem):
    return [values for values, total in totals(problem).items() if total is not None]


def optimum(problem):
    best = max if problem.units.maximize else min
    return best((total for total in totals(problem).values() if total is not None), default=None)


def parts(problem, values, names):
    """What each name pays and then what the rest does, the less the better."""
    paid, sign = problem.breakdown(values), -1 if problem.units.maximize else 1
    own = [paid.get(name, 0) for name in names]
    return tuple(sign * part for part in (*own, sum(paid.values()) - sum(own)))
