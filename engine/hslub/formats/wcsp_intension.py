"""Functions in intension as .wcsp spells them: a keyword, then parameters with counted lists."""

from collections.abc import Callable
from typing import Any

from hslub.formats import numerals
from hslub.formats.tokens import Tokens
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.parameters import DUMPED_STATE, MOVED_COSTS, Choice, Kind, Many, Scalar


def read(
    tokens: Tokens,
    scope: tuple[int, ...],
    sizes: tuple[int, ...],
    cost: Callable[[], int],
    unit: int,
    top: int,
) -> Intension:
    """The cursor is on the keyword; `cost` reads one cost in the solver's units."""

    def parameter(kind: Kind) -> Any:
        if isinstance(kind, tuple):
            return [parameter(part) for part in kind]
        if isinstance(kind, Many):
            count = len(scope) if kind.per_variable else tokens.count("the length of a list")
            return _at_once(tokens, kind.item, count) or [
                parameter(kind.item) for _ in range(count)
            ]
        if isinstance(kind, Choice):
            if (word := tokens.word(kind.value)) not in kind.words:
                raise tokens.unexpected(kind.value)
            return word
        if kind is Scalar.COST:
            return cost()
        return tokens.integer(kind.value) if kind is Scalar.INTEGER else tokens.count(kind.value)

    start, keyword = tokens.position, tokens.word("a keyword")
    if numerals.number(keyword) is not None:
        raise tokens.error("a default cost cannot be negative, and -1 must come before a keyword")
    try:
        entry = catalogue.look_up(keyword)
        if Scalar.FUNCTIONS in entry.kinds.values():
            raise InputError(f"only .cfn can hold the keyword {keyword}")
        if top > limits.LARGEST_COST:
            raise InputError(limits.TOP_WITH_INTENSION)
    except InputError as error:
        raise tokens.error(error.cause) from None
    tokens.context = f"in {keyword}"
    params: dict[str, Any] = {}
    if keyword == "ssame":  # both lengths come before both lists
        params["cost"] = cost()
        lengths = {tag: tokens.count("the length of a list") for tag in ("vars1", "vars2")}
        for tag, length in lengths.items():
            params[tag] = [parameter(Scalar.VARIABLE) for _ in range(length)]
    for tag, kind in entry.fields(params):
        if tag == "terminals":
            params |= _rules(tokens, parameter, weighted=params["metric"] == "weight")
        elif tag in ("exceptedvalues", "deltacosts") and _line_ends(tokens):
            params[tag] = []
        elif tag not in params:
            params[tag] = parameter(kind)
    if keyword in DUMPED_STATE and any(_dumped_state(tokens)):
        raise tokens.error(MOVED_COSTS, start)
    try:
        function = entry.build(Call(keyword, scope, sizes, params, unit))
    except InputError as error:
        raise tokens.error(error.cause, start) from None
    tokens.context = ""
    function.top = top
    return function


def _at_once(tokens: Tokens, item: Kind, count: int) -> list[Any] | None:
    """A list of plain integers, or of tuples of them. None if it must be read item by item, which
    is also how a fault is found."""
    if item is Scalar.INTEGER:
        return tokens.integers(count)
    parts = item if isinstance(item, tuple) else ()
    if not parts or not all(isinstance(part, Scalar) and part != Scalar.COST for part in parts):
        return None
    start, width = tokens.position, len(parts)
    if not (flat := tokens.integers(count * width)):
        return None
    if any(min(flat[at::width]) < 0 for at in range(width) if parts[at] is not Scalar.INTEGER):
        tokens.position = start
        return None
    return [flat[at : at + width] for at in range(0, len(flat), width)]


def _rules(tokens: Tokens, parameter: Callable[[Kind], Any], *, weighted: bool) -> dict[str, Any]:
    """A grammar's are one list, in which each starts with its form."""
    rules: dict[str, list[list[int]]] = {"terminals": [], "non_terminals": []}
    for _ in range(tokens.count("the number of rules")):
        if (form := tokens.count("a rule's form, from 0 to 3")) > 3:
            raise tokens.unexpected("a rule's form, from 0 to 3")
        symbols = parameter((Scalar.NATURAL,) * (2 + form % 2))
        if (cost := parameter(Scalar.COST) if form > 1 else 0) and not weighted:
            raise tokens.error("a rule only has a cost under the metric weight")
        rules["non_terminals" if form % 2 else "terminals"].append(symbols + [cost] * weighted)
    return rules


def _dumped_state(tokens: Tokens) -> list[int]:
    """The rest of the line, if that is a counted list of triples and two further numbers."""
    start = tokens.position
    state = tokens.left and tokens.integers(3 * max(tokens.values[start], 0) + 3)
    if state and tokens.line(start - 1) == tokens.line(tokens.position - 1) and _line_ends(tokens):
        return state
    tokens.position = start
    return []


def _line_ends(tokens: Tokens) -> bool:
    return not tokens.left or tokens.line(tokens.position) > tokens.line(tokens.position - 1)
