"""Decompositions that are far larger than their files."""

import pytest

from hslub import InputError
from hslub.network.translate import translate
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
