"""Reading text as if from a file, and finding optima without the solver."""

from itertools import product

import pytest

from hslub import InputError
from hslub.formats import parse
from hslub.formats.source import Source


def parsed(text, format="wcsp", evidence=None):
    data = text.encode() if isinstance(text, str) else text
    return parse(Source(f"test.{format}", format, data, evidence and evidence.encode()))


def refusal(text, format="wcsp", evidence=None):
    with pytest.raises(InputError) as caught:
        parsed(text, format, evidence)
    return caught.value


def assignments(domains):
    return product(*map(range, domains))


def values(problem):
    """The value of every assignment, in order; None where it is no solution."""
    return [problem.evaluate(assignment) for assignment in assignments(problem.domains)]


def optimum(problem):
    best = max if problem.units.maximize else min
    return best((value for value in values(problem) if value is not None), default=None)
