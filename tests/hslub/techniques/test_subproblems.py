"""The learning oracle's subproblems: its neighbourhoods, and its probes of the gap."""

import numpy as np

import hslub
from hslub import tuning
from hslub.network import sizes
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.oracles.learning.minimiser import Minimiser
from hslub.techniques import learning, lns_learning
from hslub.techniques.common.descent import Descent
from hslub.techniques.common.oracles import minimiser_for
from tests.support.effort import cases
from tests.support.engine import network_of, optimum, run_loop
from tests.support.integers import random_integer_problem


def solvable(count):
    """Each network with its optimum."""
    for problem in map(random_integer_problem, range(count)):
        network = network_of(problem)
        if network and network.top < 2**50 and (best := optimum(problem)) is not None:
            yield network, best


def test_a_variable_that_earlier_ones_define_does_not_lead():
    model = hslub.ProblemBuilder()
    x, y, total, spare = (model.add_variable(name, 1000) for name in ("x", "y", "total", "spare"))
    model.add([total == x + y, spare >= x - y])
    model.add_linear_cost(spare)
    network = network_of(model.build())
    minimiser = Minimiser(ClausalForm(network, Levels(network)), lambda: None)
    leading = minimiser.leading(np.array([30, 20, 50, 10]), np.ones(4, bool))
    assert leading.tolist() == [True, True, False, False]


def test_a_climb_proves_no_more_than_the_optimum():
    def climb(turn):
        Descent(turn, minimiser_for(turn)).climb(10**9)

    rises = 0
    for network, best in solvable(cases(150)):
        replica = run_loop(network, climb, until=lambda replica: not replica.open)
        assert replica.lower <= best <= replica.cutoff
        rises += replica.lower > network.constant
    assert rises


def test_one_oracle_does_all_on_a_huge_network(monkeypatch):
    monkeypatch.setattr(sizes, "_HUGE", 0)
    for name in "FIRST_ROUND", "DESCENT":
        monkeypatch.setattr(tuning.Learning, name, 10)
    monkeypatch.setattr(tuning.Descent, "WORK", 10)
    networks = [*solvable(cases(100))]
    for network, best in networks:
        replica = run_loop(network, learning.learn, until=lambda replica: not replica.open)
        assert replica.lower == best == replica.cutoff and not lns_learning.suits(network)
    assert networks
