"""The first few dozen problems of the differential benchmark."""

from differential import verdicts

from tests.support.effort import cases


def test_toulbar2_agrees():
    said = dict(verdicts(range(cases(60))))
    assert not {seed: text for seed, text in said.items() if text.startswith("WRONG")}
    assert list(said.values()).count("agreed") >= len(said) / 2
