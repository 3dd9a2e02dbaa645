"""The values that are left to a variable by the constraints on it alone."""

from collections.abc import Iterable, Sequence

from hslub.flattening.terms import Leaf, Node, Term

_MOST_LISTED = 256  # values, in a domain with holes

Values = Sequence[int]
"""In rising order: a range if they are evenly spaced, and otherwise a tuple."""


def declared(variable: Leaf) -> range:
    return range(variable.low, variable.high + 1)


def spaced(numbers: Iterable[int]) -> Values:
    rising = sorted({*numbers})
    step = rising[1] - rising[0] if len(rising) > 1 else 1
    even = range(rising[0], rising[-1] + 1, step) if rising else range(0)
    return even if len(even) == len(rising) and [*even] == rising else tuple(rising)


def restrictions(constraint: Term) -> list[tuple[Leaf, Values]]:
    """If all that it says is that some variables lie within some values: those."""
    if not isinstance(constraint, Node):
        return []
    name, arguments, data = constraint.name, constraint.args, constraint.data
    if name in ("==", "<", "<=", ">", ">="):
        variable, number = arguments
        if isinstance(variable, Leaf) and isinstance(number, int):
            low, high = variable.low, variable.high
            low = low if name[0] == "<" else max(low, number + (name == ">"))
            high = high if name[0] == ">" else min(high, number - (name == "<"))
            return [(variable, range(low, high + 1))]
    elif name == "indomain" and isinstance(arguments[0], Leaf):
        if sum(high + 1 - low for low, high in data) <= max(_MOST_LISTED, len(data)):
            values = spaced(number for low, high in data for number in range(low, high + 1))
            if isinstance(values, range) or len(values) <= _MOST_LISTED:
                return [(arguments[0], values)]
        elif len(data) == 1:
            return [(arguments[0], range(data[0][0], data[0][1] + 1))]
    elif name == "table" and len(data) == 1 and all(isinstance(x, Leaf) for x in arguments):
        return [(x, range(n, n + 1)) for x, n in zip(arguments, map(int, data[0]), strict=True)]
    return []


def narrow(domains: dict[str, Values], found: list[tuple[Leaf, Values]]) -> bool:
    """Returns whether the domains now say it all. One is never left empty."""
    for variable, values in found:
        if not (left := _common(domains.get(variable.name) or declared(variable), values)):
            return False
        domains[variable.name] = left
    return bool(found)


def _common(one: Values, other: Values) -> Values:
    if isinstance(one, range) and isinstance(other, range) and one.step == other.step == 1:
        return range(max(one.start, other.start), min(one.stop, other.stop))
    if isinstance(one, range) and one.step == 1:
        one, other = other, one
    return spaced(number for number in one if number in other)
