"""Lifting a choice out of a row keeps every solution, and propagates sooner."""

import random
from itertools import product

import numpy as np
import pytest

import hslub
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.loading import load
from hslub.network.presolve.choices import with_choices_lifted
from tests.support.effort import cases
from tests.support.engine import network_of


def with_options(count):
    model = hslub.ProblemBuilder()
    for name in "start", "end":
        model.add_variable(name, 100_000)
    return model, [model.add_variable(f"on{k}", 2) for k in range(count)]


@pytest.mark.parametrize("count", [4, 40])  # a table; a row and a clause
def test_a_task_lasts_as_long_as_its_quickest_option(count):
    model, options = with_options(count)
    model.add_count(options, 1, "==", 1)
    lasting = dict(zip(options, [-7, -9, -20, -8] * (count // 4), strict=True))
    model.add_linear({"end": 1, "start": -1} | lasting, "==", 0)
    network = network_of(model.build())

    def earliest_end(network):
        return load(ClausalForm(network, Levels(network)), lambda: None).ends()[0][-1]

    assert (earliest_end(network), earliest_end(with_choices_lifted(network))) == (0, 7)


@pytest.mark.parametrize("seed", range(cases(40)))
def test_every_assignment_keeps_its_cost(seed):
    rng, (model, options) = random.Random(seed), with_options(7)
    for size in 3, 7:
        literals = {(x, int(rng.random() < 0.8)): 1 for x in rng.sample(options, size)}
        model.add_linear(literals, rng.choice(["==", "==", "<=", ">="]), 1)
        for sense in "<=", ">=":
            sign = rng.choice([1, -1])
            terms = {key: sign * rng.randint(-1, 6) for key in literals if rng.random() < 0.95}
            model.add_linear({"end": 1, "start": -1} | terms, sense, 4 if sense == "<=" else -4)
    if network := network_of(model.build()):
        lifted, low = with_choices_lifted(network), network.integers.low
        for values in product(*map(range, network.domains), *(range(x, x + 10, 3) for x in low)):
            assert lifted.cost(np.array(values)) == network.cost(np.array(values))
