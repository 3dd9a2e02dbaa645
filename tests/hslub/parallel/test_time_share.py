"""Which technique gets the time, given how its bound has moved."""

from types import SimpleNamespace

import pytest

from hslub.parallel.bound_curve import NEVER, BoundCurve
from hslub.parallel.facts import Explored
from hslub.parallel.time_share import Claim, TimeShare


def replica_with(**fields):
    usual = SimpleNamespace(
        network=SimpleNamespace(constant=0),
        explored={},
        inherited=(),
        lower=0,
        cutoff=100,
        incumbent=(),
        lower_since=0,
        cutoff_since=0,
        leans_to_solutions=False,
    )
    return SimpleNamespace(**vars(usual) | fields)


def test_the_ub_thread_keeps_up_the_best_bound_that_it_leads():
    def share(leads, leans_to_solutions, before=49):
        replica = replica_with(lower=before, leans_to_solutions=leans_to_solutions)
        own = TimeShare(Claim("test", 1, leads, patience=0.1, least=0), replica)
        own.bounded(50)
        replica.lower, own.seconds, own.idle = 50, 10, 10
        return own.share(10)

    assert share(True, True) == share(True, False)
    assert share(True, True, before=50) < share(True, False, before=50) / 5  # it only tied
    assert share(False, True) < share(False, False) / 5


def test_a_search_is_not_held_to_what_it_seemed_to_promise_before_it_ran():
    def share(asked_early):
        replica = replica_with(lower=90, explored={"test": Explored("test", 0, 0.0, False, False)})
        own = TimeShare(Claim("test", 1, True, patience=1, least=0), replica)
        own.bounded(0)
        if asked_early:
            own.share(1)
        for own.seconds, bound in (0.2, 40), (0.4, 80):
            own.bounded(bound)
        return own.share(2)

    assert share(asked_early=True) == share(asked_early=False) > 5


def test_a_small_claim_grows_while_the_bound_stalls():
    def share(weight, lower_since, only_seeks=False):
        claim = Claim("test", weight, True, patience=1, least=0, only_seeks=only_seeks)
        return TimeShare(claim, replica_with(lower_since=lower_since, cutoff_since=10)).share(10)

    assert share(0.1, lower_since=10) == pytest.approx(0.1)
    assert 0.9 < share(0.1, lower_since=0) < 1
    assert share(0.1, lower_since=0, only_seeks=True) == 0.1
    assert share(5, lower_since=0) == 5


def test_those_that_seek_solutions_get_more_time_the_longer_there_is_none():
    def share(spent, only_seeks=True, incumbent=None):
        claim = Claim("test", 1, True, patience=1, least=0, only_seeks=only_seeks)
        return TimeShare(claim, replica_with(incumbent=incumbent)).share(spent)

    assert 1 == share(0) < share(1) < share(10) == share(100)
    assert share(10, only_seeks=False) == 1
    assert share(10, incumbent=()) < 1


@pytest.mark.parametrize(
    ("bounds", "cutoff", "doublings"),
    [
        ((10, 20, 30), 60, 3),
        ((10, 20, 40), 100, 3),  # rising gains are not counted on
        ((0, 64, 80), 88, 0.5),
        ((0, 64, 80), 108, 3),  # 16 + 8 + 4
        ((0, 64, 80), 112, NEVER),
        ((10, 20, 20), 21, NEVER),
        ((0, 2**61 + 1, 2**62 + 1), 2**63, 2),
    ],
)
def test_doublings_until_the_cutoff(bounds, cutoff, doublings):
    curve = BoundCurve()
    for seconds, bound in zip((0.9, 2, 4), bounds, strict=True):
        curve.add(seconds, bound)
    assert curve.doublings(4, cutoff) == pytest.approx(doublings)


def test_a_pressing_claim_only_holds_until_there_is_a_solution():
    def share(incumbent, spent):
        claim = Claim("test", 2, True, patience=0.01, least=0, pressing=3)
        own = TimeShare(claim, replica_with(incumbent=incumbent))
        own.seconds = 1
        return own.share(spent)

    assert share(None, 0.1) < 1 < share(None, 10) == 6
    assert share((), 10) < 0.1
