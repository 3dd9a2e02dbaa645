import operator
from itertools import product
from random import Random

import pytest

from hslub.problem.row_reduction import reduced

HOLDS = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "==": operator.eq,
    "!=": operator.ne,
}


def truth_table(count, terms, comparator, bound):
    totals = (sum(w * row[x] for x, w in terms.items()) for row in product((0, 1), repeat=count))
    return [HOLDS[comparator](total, bound) for total in totals]


@pytest.mark.parametrize("comparator", HOLDS)
@pytest.mark.parametrize("factors", [(1, 1, 7, 60), (1, 3**50, 3**50 * 10**30)])
def test_a_reduced_row_holds_for_the_same_assignments(comparator, factors):
    rng = Random(comparator)
    for _ in range(300):
        count = rng.randint(0, 5)
        terms = {x: rng.randint(-4, 4) * rng.choice(factors) for x in range(count)}
        bound = sum(weight for weight in terms.values() if rng.random() < 0.5)
        bound += rng.randint(-2, 2) * rng.choice(factors)
        smaller = reduced(terms, comparator, bound)
        assert truth_table(count, *smaller) == truth_table(count, terms, comparator, bound)
        assert max(map(abs, [smaller[2], *smaller[0].values()])) < 2**20


@pytest.mark.parametrize(
    ("weights", "bound", "expected"),
    [
        ([10**30, 3, 3], 5, ([2, 1, 1], 2)),
        ([2 * 10**30, 10**30, 10**30, 1, 1], 2 * 10**30, ([6, 3, 3, 1, 1], 6)),
        ([7**90, 2**80, 2**80, 2**80], 7**90 + 2**81, ([2, 1, 1, 1], 4)),
    ],
)
def test_examples(weights, bound, expected):
    terms, _, degree = reduced(dict(enumerate(weights)), ">=", bound)
    assert ([*terms.values()], degree) == expected
