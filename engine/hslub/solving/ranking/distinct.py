"""The variables in which the solutions of a list must differ."""

import re
from collections.abc import Iterable
from numbers import Integral

from hslub.problem.errors import InputError
from hslub.problem.names import text_of
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.solving.options import Variable


def chosen_variables(problem: Problem, keys: Iterable[Variable] | None) -> tuple[int, ...]:
    """Their indices, in order; without keys, all that are shown. A key must find some."""
    everyone = range(len(problem.domains))
    if keys is None:
        return tuple(problem.names.shown(len(everyone)))
    names, chosen, derived = problem.names, set[int](), list[int]()
    indices = {names.variable(x): x for x in names.shown(len(everyone))}
    indices |= {each.name: ~place for place, each in enumerate(names.derived)}
    for key in keys:
        if isinstance(key, Integral):
            found = [int(key)] if int(key) in everyone else []
        else:
            found = _named(str(text_of(key)), indices)
        if not found:
            raise InputError(f"there is no variable {quoted(str(key))} to be distinct on")
        chosen.update(x for x in found if x >= 0)
        derived += [~x for x in found if x < 0]
    for each in map(names.derived.__getitem__, derived):
        if not (chosen and each.scope <= chosen):
            raise InputError(f"{names.standing_in(each)}: be distinct on those")
    return tuple(sorted(chosen))


def _named(text: str, indices: dict[str, int]) -> list[int]:
    if text in indices:
        return [indices[text]]
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", text))))
    return [index for name, index in indices.items() if pattern.fullmatch(name)]
