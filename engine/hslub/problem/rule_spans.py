"""Which of a problem's functions make one rule, and which go by one name."""

import re
from collections.abc import Sequence
from itertools import pairwise

from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.names import RuleName
from hslub.problem.quoting import quoted
from hslub.problem.rule import group_of
from hslub.problem.variables import name_of_rule


def is_one_rule(before: Function, function: Function) -> bool:
    """Whether one statement of a builder made both."""
    name = function.given_name
    return isinstance(name, RuleName) and name is before.given_name


def is_equation(before: Function, function: Function) -> bool:
    """Whether they are the two sides of one, as files hold it."""
    from hslub.problem.intension.linear_constraint import Linear

    alike = before.given_name == function.given_name and before.scope == function.scope
    return alike and isinstance(before, Linear) and before.mirrors(function)


def rule_spans(functions: Sequence[Function]) -> list[range]:
    """The places of each rule's functions."""
    firsts = [0] * bool(functions)
    for at, pair in enumerate(pairwise(functions), 1):
        if not (is_one_rule(*pair) or (firsts[-1] == at - 1 and is_equation(*pair))):
            firsts.append(at)
    return [range(*ends) for ends in pairwise([*firsts, len(functions)])]


def named(functions: Sequence[Function], key: object) -> list[int]:
    """The places of those that have this name, or a tuple for a name that begins with it.

    If there are none, * stands for any text, and + joins several names.
    """
    wanted, names = name_of_rule(key), [function.given_name for function in functions]
    known = {*names} - {""}
    begun = f"{wanted[:-1]}," if wanted.startswith("(") else f"({wanted},"
    found = {name for name in known if name == wanted or name.startswith(begun)}
    if not found and len(parts := wanted.split("+")) > 1:
        return sorted({at for part in parts for at in named(functions, part.strip())})
    if not found:
        pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", wanted))))
        found = {*filter(pattern.fullmatch, known)}
    if not found:
        from difflib import get_close_matches

        near = get_close_matches(wanted, sorted({*map(group_of, known)})[:1000], n=1)
        advice = f"; did you mean {quoted(near[0])}?" if near else ""
        raise InputError(f"no rule or cost is named {quoted(wanted)}{advice}")
    return [at for at, name in enumerate(names) if name in found]
