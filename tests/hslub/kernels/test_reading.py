"""The kernels that read and write files, against Python's own parsing and spelling."""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hslub.formats import exact_json
from hslub.kernels.text.tokens import integers, spelled
from hslub.problem.functions import FORBIDDEN
from tests.support.effort import cases
from tests.support.files import assignments, parsed

EDGES = [2**63 - 1, 2**63, 2**64 + 5, 10**18, 922337203685477580, 9223372036854775799]
TOKENS = (
    st.builds("{}{}".format, st.sampled_from(["", "-", "+", "00"]), st.sampled_from(EDGES))
    | st.integers(-999, 999).map(str)
    | st.text("0189+-.ehé", min_size=1, max_size=4)
)


@settings(max_examples=cases(200))
@given(st.lists(TOKENS), st.sampled_from([" ", "\n", "  \n"]))
def test_integers(tokens, blank):
    values, words = integers(blank.join(tokens).encode())
    plain = [bool(re.fullmatch(r"[+-]?[0-9]+", t)) and abs(int(t)) < 2**63 for t in tokens]
    assert values.tolist() == [
        int(t) if p else -(2**63) for t, p in zip(tokens, plain, strict=True)
    ]
    assert words == {index: token for index, token in enumerate(tokens) if not plain[index]}


@settings(max_examples=cases(100))
@given(st.lists(st.integers(0, 120) | st.integers(0, 2**64 - 1)), st.sampled_from(["", " ", ", "]))
def test_spelled(values, separator):
    assert spelled(values, separator) == separator.join(map(str, values))


@pytest.mark.parametrize("last", [7, -1, 2**64, True, 0.5, "7", None, (1, 2)])
def test_a_long_list_is_written_as_json_writes_it(last):
    values = (*range(2000), last)
    record = {"kind": "é", "values": values, "guide": None}
    assert exact_json.dumps(values) == json.dumps(values)
    assert exact_json.compact(record) == json.dumps(record, separators=(",", ":"))


@settings(max_examples=cases(100))
@given(st.randoms(use_true_random=True))
def test_tables_as_listed(rng):
    domains, lines, listed = [rng.choice([1, 2, 3, 6]) for _ in range(4)], [], []
    for _ in range(8):
        scope = rng.sample(range(4), rng.randint(0, 4))
        rows = [
            tuple(rng.randrange(domains[x]) for x in scope) for _ in range(rng.choice([0, 1, 1, 4]))
        ]
        rows = [(row, rng.choice([0, 3, 99])) for row in rows[: 9 * len(scope)]]
        default = rng.choice([0, 0, 1, 99])
        for _ in range(rng.randint(1, 2)):
            numbers = [
                len(scope),
                *scope,
                default,
                len(rows),
                *(x for r, c in rows for x in (*r, c)),
            ]
            lines.append(" ".join(map(str, numbers)))
            listed.append((scope, default, dict(rows)))
    problem = parsed(f"p 4 6 {len(lines)} 99\n{' '.join(map(str, domains))}\n" + "\n".join(lines))
    for values in rng.sample(list(assignments(domains)), min(20, np.prod(domains))):
        costs = [
            rows.get(tuple(values[x] for x in scope), default) for scope, default, rows in listed
        ]
        assert [f.cost(values) for f in problem.functions] == [
            FORBIDDEN if c == 99 else c for c in costs
        ]
        assert problem.cost(values) == (sum(costs) if sum(costs) < 99 else None)


@settings(max_examples=cases(100))
@given(st.randoms(use_true_random=True))
def test_clauses_as_listed(rng):
    weights = rng.choices(["h", 0, 1, 7, 2**63 - 1, "1e1"], k=6)
    clauses = [rng.choices([1, -1, 2, -2, 3, -3], k=rng.randint(0, 4)) for _ in weights]
    lines = (" ".join(map(str, [w, *c, 0])) for w, c in zip(weights, clauses, strict=True))
    problem = parsed("0 3 0\n" + "\n".join(lines), "wcnf")
    for values in assignments([2] * 3):
        paid = [
            w
            for w, c in zip(weights, clauses, strict=True)
            if not any(values[abs(x) - 1] == (x > 0) for x in c)
        ]
        expected = None if "h" in paid else sum(10 if w == "1e1" else w for w in paid)
        assert problem.cost(values) == expected
        assert (FORBIDDEN in [f.cost(values) for f in problem.functions]) == (expected is None)
