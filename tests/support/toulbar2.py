"""toulbar2's answers for whole lists of files."""

from forked_toulbar2 import toulbar2


def solve(paths):
    """For each file [solution, optimum], None if it is infeasible, or "crashed"."""
    with toulbar2() as answer:
        return [answer(path) for path in paths]


def optima(paths):
    return [answer[1] if isinstance(answer, list) else answer for answer in solve(paths)]
