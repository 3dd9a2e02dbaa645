"""Tables and automata that are held whole, against enumeration."""

from itertools import product
from random import Random

import numpy as np
import pytest

import hslub
from hslub import tuning
from hslub.problem import diagrams
from tests.support.effort import cases
from tests.support.engine import network_of


@pytest.fixture(autouse=True)
def held_whole(monkeypatch):
    monkeypatch.setenv("HSLUB_CHECKED", "1")
    monkeypatch.setattr(tuning.Diagrams, "MOST_ARCS_AS_CLAUSES", 0)


def words(layers):
    paths = [((), 0)]
    for arcs in map(np.ndarray.tolist, layers):
        paths = [((*word, v), to) for word, at in paths for source, v, to in arcs if source == at]
    return sorted(word for word, _ in paths)


@pytest.mark.parametrize("seed", range(cases(50)))
def test_a_diagram_spells_just_its_tuples(seed):
    rng = Random(seed)
    tuples = rng.sample([*product(range(3), repeat=4)], rng.randint(1, 81))
    assert words(diagrams.of_tuples(np.array(tuples))) == sorted(tuples)


def test_tuples_share_their_ends():
    tuples = [word for word in product(range(2), repeat=8) if sum(word) % 2]
    assert [*map(len, diagrams.of_tuples(np.array(tuples)))] == [2, *[4] * 6, 2]


def listed(problem):
    result = hslub.solve(problem, hslub.Options(solutions=10**6, in_process=True))
    return sorted(tuple(each.assignment.values()) for each in result.solutions)


@pytest.mark.parametrize("seed", range(cases(40)))
def test_crossing_tables_keep_their_solutions(seed):
    rng, model, shared = Random(seed), hslub.ProblemBuilder(), 3
    names = [model.add_variable(("x", at), 9) for at in range(10 - shared)]
    scopes = [names[:5], names[2:]]
    tables = [{tuple(rng.randrange(3) * 4 for _ in scope) for _ in range(25)} for scope in scopes]
    for scope, tuples in zip(scopes, tables, strict=True):
        model.allow(scope, tuples)
    expected = sorted(a + b[shared:] for a, b in product(*tables) if a[2:] == b[:shared])
    assert "diagram" in network_of(problem := model.build()).natives
    assert listed(problem) == expected


@pytest.mark.parametrize("seed", range(cases(40)))
def test_an_automaton_keeps_its_words(seed):
    rng, model = Random(seed), hslub.ProblemBuilder()
    own = [model.add_variable(("x", at), 3) for at in range(6)]
    arcs = {(0, 0, 0), (0, 1, 1), (1, 2, 0)} | {tuple(rng.choices(range(3), k=3)) for _ in range(6)}
    model.add_automaton(own, 0, [0], sorted(arcs))
    model.add(own[1] + own[4] != 2)

    def accepted(word):
        states = {0}
        for letter in word:
            states = {to for source, value, to in arcs if source in states and value == letter}
        return 0 in states and word[1] + word[4] != 2

    assert "diagram" in network_of(problem := model.build()).natives
    assert listed(problem) == [*filter(accepted, product(range(3), repeat=6))]
