"""Decompositions that are far larger than their files, and those of sparse tables."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

from hslub import InputError, Problem
from hslub.network.translate import translate
from hslub.problem.functions import FORBIDDEN, Clause, SparseTable
from tests.support.effort import cases
from tests.support.engine import network_of, optimum, problems, wanted_costs
from tests.support.files import parsed


def different(count, values):
    scope = " ".join(map(str, range(count)))
    return parsed(
        f"wide {count} {values} 1 9\n{f'{values} ' * count}\n{count} {scope} -1 salldiff var 1\n"
    )


def test_one_past_the_limit_is_refused_before_it_is_built():
    scope = " ".join(map(str, range(60)))
    problem = parsed(f"wide 60 9 1 9\n1000000 {'2 ' * 59}\n60 {scope} -1 salldiff var 1\n")
    with pytest.raises(InputError, match=r"wide: .* 60,000,000 terms, past the limit .*salldiff"):
        translate(problem, None, pytest.fail)


def test_a_single_large_one_can_be_stopped_half_way():
    def stop():
        raise TimeoutError

    with pytest.raises(TimeoutError) as stopped:
        translate(different(40, 100_000), None, stop)
    assert any(entry.name == "encode" for entry in stopped.traceback)


def test_a_sparse_table_that_is_nearly_as_long_as_a_full_one_becomes_one():
    spelling = SparseTable((0, 1), FORBIDDEN, {(word, word % 26): word for word in range(3000)})
    network = translate(Problem("word", (3000, 26), (spelling,)), None, lambda: None).network
    assert network.size == 2 and network.tables_only
    assert network.cost(np.array([2999, 9])) == 2999 and network.cost(np.array([2999, 8])) is None


def test_a_value_that_no_tuple_of_a_wide_table_has_left_is_removed():
    words = {(0, 1, 2, 3): 1, (0, 2, 2, 4): 2, (1, 5, 6, 7): 0}
    functions = SparseTable((0, 1, 2, 3), FORBIDDEN, words), Clause(((0, 0, True),))
    problem = Problem("words", (26,) * 4, functions)
    network = network_of(problem)
    assert network.domains.tolist() == [2, 2, 2]
    assert sorted(filter(None, wanted_costs(network))) == [1, 2]


@settings(max_examples=cases(60))
@given(problems(variables=4))
def test_a_picker_keeps_the_optimum_of_a_sparse_table(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hslub.problem.functions._ENTRIES_PER_CLAUSE", 0)
        network = translate(problem, problem.top, lambda: None).network
    assume(math.prod(network.domains.tolist()) < 2000)
    costs = [] if network.hopeless else wanted_costs(network)
    assert min((cost for cost in costs if cost is not None), default=None) == optimum(problem)
