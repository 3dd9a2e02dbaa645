"""What people pass to the builder by mistake, or straight from NumPy."""

import json
import math
import pickle

import numpy as np
import pytest

import hslub
from hslub import Options, ProblemBuilder
from tests.support.files import values

pytestmark = pytest.mark.filterwarnings("error")


def pair(**settings):
    builder = ProblemBuilder(**settings)
    return builder, builder.add_variable("a", 2), builder.add_variable("b", 2)


SLIPS = {
    "all True or False": [
        (lambda m, a, b: m.add_function([a, b], lambda x, y: x != y), [0, 1, 1, 0]),
        (lambda m, a, b: m.add_function([a], lambda x: np.int64(x) > 0), [0, 0, 1, 1]),
        (lambda m, a, b: m.add_table([a, b], np.eye(2) == 0), [0, 1, 1, 0]),
        (lambda m, a, b: m.add_table([a], [True, False]), [1, 1, 0, 0]),
        (lambda m, a, b: m.add_sparse_table([a], {(0,): True}), [1, 1, 0, 0]),
    ],
    "taken as its index, 1": [
        (lambda m, a, b: m.add_linear({a: 1}, "<", b), [0, 0, None, None]),
        (lambda m, a, b: m.add_linear({a: b}, "<", 1), [0, 0, None, None]),
        (lambda m, a, b: m.add_linear({(a, b): 1}, "<", 1), [0, 0, None, None]),
        (lambda m, a, b: m.add_count([a], 1, "<", b), [0, 0, None, None]),
        (lambda m, a, b: m.add_count([a], b, "<", 1), [0, 0, None, None]),
        (lambda m, a, b: m.fix(a, b), [None, None, 0, 0]),
        (lambda m, a, b: m.add_table([a], [0, b]), [0, 0, 1, 1]),
        (lambda m, a, b: m.add_all_different([a, b], penalty=b), [1, 0, 0, 1]),
        (lambda m, a, b: m.add_variable("c", b), [0, 0, 0, 0]),
    ],
    "masked entries": [
        (lambda m, a, b: m.add_table([a], np.ma.array([1, 5], mask=[1, 0])), [None, None, 5, 5]),
        (
            lambda m, a, b: m.add_table([a], np.ma.masked_invalid([-2, np.nan])),
            [-2, -2, None, None],
        ),
        (lambda m, a, b: m.add_table([a], [np.ma.masked, 5]), [None, None, 5, 5]),
        (lambda m, a, b: m.add_table([a], np.ma.masked_all(2)), [None] * 4),
        (
            lambda m, a, b: m.add_table([a, b], [np.ma.array([1, 2], mask=[0, 1]), [3, 4]]),
            [1, None, 3, 4],
        ),
    ],
    "a set has no order": [
        (lambda m, a, b: m.add_function({"b", "a"}, lambda x, y: 2 * x + y), [0, 1, 2, 3]),
    ],
}


@pytest.mark.parametrize(
    ("warning", "add", "totals"), [(text, *case) for text in SLIPS for case in SLIPS[text]]
)
def test_a_legal_slip_is_warned_of_at_the_line_that_made_it(warning, add, totals):
    builder, a, b = pair()
    with pytest.warns(UserWarning, match=warning) as caught:
        add(builder, a, b)
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, add.__code__.co_firstlineno)]
    assert values(builder.build()) == totals
    builder, a, b = pair()
    with pytest.raises(UserWarning):
        add(builder, a, b)
    assert values(builder.build()) == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("add", "totals"),
    [
        (lambda m, a, b: m.add_function([a, b], lambda x, y: int(x != y)), [0, 1, 1, 0]),
        (lambda m, a, b: m.add_function([a, b], lambda x, y: x != y and 5), [0, 5, 5, 0]),
        (lambda m, a, b: m.add_linear({a: 1, (b, 0): 1}, "<=", int(b)), [0, 0, None, 0]),
        (lambda m, a, b: m.add_table([a], np.ma.array([1, 5])), [1, 1, 5, 5]),
        (lambda m, a, b: m.add_table({"a"}, [1, 5]), [1, 1, 5, 5]),
        (lambda m, a, b: m.add_all_different({"a", b}), [None, 0, 0, None]),
        (lambda m, a, b: m.add_count(frozenset("ab"), 1, "==", 1), [None, 0, 0, None]),
        (lambda m, a, b: m.add_count([], 1, "<=", 1), [0] * 4),
        (lambda m, a, b: m.add_count([], "x", ">=", 1), [None] * 4),
        (lambda m, a, b: m.add_count(set(), 1, ">=", 2, penalty=3), [6] * 4),
        (lambda m, a, b: m.fix("a", np.True_), [None, None, 0, 0]),
        (lambda m, a, b: m.allow(np.arange(2), np.eye(2) == 1), [None, 0, 0, None]),
        (lambda m, a, b: m.add_count([a, b], np.True_, "<", np.uint8(2)), [0, 0, 0, None]),
        (
            lambda m, a, b: m.add_linear({(a, np.True_): np.True_}, ">", np.False_),
            [None, None, 0, 0],
        ),
        (lambda m, a, b: m.add_automaton([a], 0, [1], [(0, np.False_, 1)]), [0, 0, None, None]),
    ],
)
def test_what_is_clear_works_without_a_word(add, totals):
    builder, a, b = pair()
    add(builder, a, b)
    assert values(builder.build()) == totals


def test_numpy_settings_domains_and_assignments():
    builder = ProblemBuilder(maximize=np.True_, decimals=np.int8(3))
    builder.add_variable(np.str_("on"), np.array([False, True]))
    builder.add_table(["on"], [0.5, 1.25])
    result = hslub.solve(problem := builder.build(), Options(in_process=True))
    assert (str(result.cost), repr(result.assignment)) == ("1.250", "{'on': 1}")
    for assignment in {"on": np.True_}, np.array([True]), [np.True_], np.array([1], np.uint8):
        assert problem.evaluate(assignment) == result.cost


def test_a_masked_entry_forbids_when_maximising_too():
    builder, a, _ = pair(maximize=True)
    with pytest.warns(UserWarning, match="masked"):
        builder.add_table([a], np.ma.masked_equal([math.pi, 2], math.pi))
    assert values(builder.build()) == [None, None, 2, 2]


def test_a_handle_is_still_the_int_that_it_was():
    b = pair()[2]
    assert (b, hash(b), repr(b), f"{b} {b:02}", json.dumps({b: b})) == (
        1,
        1,
        "1",
        "1 01",
        '{"1": 1}',
    )
    assert (np.array([5, 7])[b], np.array([b]).dtype) == (7, np.int64)
    assert type(pickle.loads(pickle.dumps(b))) is int
