"""The first few dozen problems of the differential benchmark."""

import pytest
from differential import verdicts


@pytest.mark.parametrize("first", [0, 18])
def test_toulbar2_agrees(first):
    said = dict(verdicts(range(first, first + 18)))
    assert not {seed: text for seed, text in said.items() if text.startswith("WRONG")}
    assert list(said.values()).count("agreed") >= 9
