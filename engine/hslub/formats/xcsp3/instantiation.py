"""A solution as XCSP3's <instantiation>."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from xml.sax.saxutils import escape

from hslub.formats.xcsp.elements import root_of
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_INDEX = re.compile(r"\[([^\]]*)\]")
_REPEATED = re.compile(r"(-?\d+|\*)x(\d{1,9})")
_SPAN = re.compile(r"(\d{1,9})\.\.(\d{1,9})")


def instantiations(
    problem: Problem, solutions: Sequence[Sequence[int]], *, optimal: bool
) -> Iterator[str]:
    """Several are wrapped in one element, so that the file is XML. The first is the best."""
    assert problem.modelled
    yield "<instantiations>\n" * (len(solutions) > 1)
    for solution in solutions:
        values, cost = problem.names.assignment(solution), problem.evaluate(solution)
        best = optimal and problem.modelled.optimises and cost == problem.evaluate(solutions[0])
        priced = f' cost="{cost}"' * problem.modelled.optimises
        yield f'<instantiation type="{"optimum" if best else "solution"}"{priced}>\n'
        yield f"  <list> {escape(' '.join(values))} </list>\n"
        yield f"  <values> {escape(' '.join(map(str, values.values())))} </values>\n"
        yield "</instantiation>\n"
    yield "</instantiations>\n" * (len(solutions) > 1)


def pairs_of(text: str, names: Sequence[str], source: str) -> Iterator[tuple[str, str]]:
    """Names and values. In a solver's log the last one counts, and in our list the first."""
    plain = re.sub(r"(?m)^ *v ", "", re.sub(r"\x1b\[[0-9;]*m", "", text))
    found = [*re.finditer(r"(?s)<instantiation[\s>].*?</instantiation>", plain)]
    if not found:
        raise InputError("its <instantiation> is cut short", source)
    match = found[0 if "<instantiations>" in plain else -1]
    lines = "\n" * plain.count("\n", 0, match.start())
    root = root_of((lines + match[0]).encode(), source, lambda _: None)
    listed, given = (
        " ".join(x.text for x in root.children if x.tag == tag) for tag in ("list", "values")
    )
    sizes: dict[str, list[int]] = {}  # of the arrays
    for name in names:
        own = [int(index) + 1 for index in _INDEX.findall(name) if index.isdecimal()]
        stem = name.partition("[")[0]
        sizes[stem] = [*map(max, own, sizes.get(stem, own))]
    try:
        variables = [name for word in listed.split() for name in _named(word, sizes)]
        values = [value for word in given.split() for value in _repeated(word)]
    except InputError as error:
        raise root.error(error.cause) from None
    if len(variables) != len(values):
        raise root.error(f"it lists {len(variables):,} variables, but {len(values):,} values")
    return (pair for pair in zip(variables, values, strict=True) if pair[1] != "*")


def _named(word: str, sizes: dict[str, list[int]]) -> Iterator[str]:
    """The variables of x[2], x[1..3] or x[][0]."""
    stem, indices = word.partition("[")[0], _INDEX.findall(word)
    if len(indices) != len(sizes.get(stem, [None])) or stem not in sizes:
        raise InputError(f"the problem has no variable {quoted(word)}")
    axes: list[Sequence[object]] = []
    for index, size in zip(indices, sizes[stem], strict=True):
        span = _SPAN.fullmatch(index)
        axes.append(
            range(int(span[1]), min(int(span[2]) + 1, size))
            if span
            else [index]
            if index
            else range(size)
        )
    return (stem + "".join(f"[{index}]" for index in own) for own in product(*axes))


def _repeated(word: str) -> list[str]:
    if not (match := _REPEATED.fullmatch(word)):
        return [word]
    limits.require_few(int(match[2]), "values", "it cannot be a solution")
    return [match[1]] * int(match[2])
