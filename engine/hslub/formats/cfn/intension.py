"""Functions in intension as .cfn spells them: a type, and parameters with bracketed lists."""

from collections.abc import Callable
from typing import Any

from hslub.formats import numerals
from hslub.formats.cfn.costs import Costs
from hslub.formats.cfn.syntax import Item
from hslub.formats.cfn.variables import Variables
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.parameters import (
    DUMPED_STATE,
    MOVED_COSTS,
    Choice,
    Entry,
    Kind,
    Many,
    Scalar,
)
from hslub.problem.signed import INFINITE

_FORBIDDING = limits.LARGEST_COST  # at least any upper bound that these functions allow


def read(
    variables: Variables,
    costs: Costs,
    name: str,
    scope: tuple[int, ...],
    fields: dict[str, Item],
    members: Callable[[Item], object],
) -> tuple[Intension, int]:
    """The function, and the constant taken out of it to leave no cost negative."""
    document, place = variables.document, fields["type"]
    keyword = document.word(place, "a function type")
    try:
        entry = catalogue.look_up(keyword)
    except InputError as error:
        raise document.error(error.cause, place) from None
    if keyword in catalogue.ARITHMETIC and (costs.maximize or costs.states_decimals):
        raise document.error(f"{keyword} needs a problem that minimises, without decimals", place)
    state = DUMPED_STATE.get(keyword, ())
    items = document.fields(fields["params"], [*entry.kinds, *state], [*_optional(entry), *state])
    for tag in items.keys() & state:
        listed = tag == "deltacosts"
        if document.listed(items[tag], "a list") if listed else costs.rate(items[tag]):
            raise document.error(f"{keyword}: {MOVED_COSTS}", place)
    reader = _Parameters(variables, costs, scope, signed=keyword == "wregular")
    params: dict[str, Any] = {}
    for tag, kind in entry.fields(params):
        if kind is Scalar.FUNCTIONS:
            params[tag] = members(items[tag])
        else:
            params[tag] = reader.read(kind, items[tag]) if tag in items else []
    shift = 0
    if reader.signed:
        for tag, times in (("starts", 1), ("ends", 1), ("transitions", len(scope))):
            least = min([0, *(row[-1] for row in params[tag])])
            shift += least * times
            for row in params[tag]:
                row[-1] -= least
    sizes = tuple(variables.domains[variable] for variable in scope)
    try:
        unit = costs.scale if keyword in catalogue.ARITHMETIC else 1
        return entry.build(Call(keyword, scope, sizes, params, unit, name)), shift
    except InputError as error:
        raise document.error(f"{keyword}: {error.cause}", place) from None


def _optional(entry: Entry) -> list[str]:
    return [tag for tag in entry.kinds if tag in ("exceptedvalues", "deltacosts")]


class _Parameters:
    def __init__(
        self, variables: Variables, costs: Costs, scope: tuple[int, ...], *, signed: bool
    ) -> None:
        self.document = variables.document
        self.variables = variables
        self.costs = costs
        self.scope = scope
        self.signed = signed

    def read(self, kind: Kind, item: Item, owner: int | None = None) -> Any:
        """`owner` is the variable that any value here belongs to, if there is just one."""
        document = self.document
        if isinstance(kind, tuple):
            parts = document.listed(item, f"{len(kind)} numbers")
            if len(parts) != len(kind):
                raise document.error(f"expected {len(kind)} numbers, found {len(parts)}", item)
            if kind[0] is Scalar.VARIABLE:
                owner = self.variables.variable(parts[0])
            return [self.read(*pair, owner) for pair in zip(kind, parts, strict=True)]
        if isinstance(kind, Many):
            parts = document.listed(item, "a list")
            if not kind.per_variable:
                return [self.read(kind.item, part, owner) for part in parts]
            if len(parts) != len(self.scope):
                cause = f"expected one item for each of {len(self.scope)} variables"
                raise document.error(f"{cause}, found {len(parts)}", item)
            return [self.read(kind.item, *pair) for pair in zip(parts, self.scope, strict=True)]
        text = document.word(item, kind.value)
        if isinstance(kind, Choice):
            if text not in kind.words:
                raise document.unexpected(kind.value, item)
            return text
        if kind is Scalar.COST:
            return self._cost(item)
        if kind is Scalar.VARIABLE:
            return self.variables.variable(item)
        if kind is Scalar.VALUE and owner is not None:
            return self.variables.value(owner, item)
        number = numerals.integer(text)
        if kind is Scalar.VALUE and number is None:  # a name, if it means one index throughout
            meanings = {self.variables.find_value(each, text) for each in self.scope} - {None}
            number = meanings.pop() if len(meanings) == 1 else None
        least = -limits.LARGEST_COST if kind is Scalar.INTEGER else 0
        if number is None or not least <= number <= limits.LARGEST_COST:
            raise document.unexpected(kind.value, item)
        return number

    def _cost(self, item: Item) -> int:
        if (cost := self.costs.rate(item)) == INFINITE:
            return _FORBIDDING
        if cost < 0 and not self.signed:
            sign = "positive when maximising" if self.costs.maximize else "negative"
            raise self.document.error(f"this cost is a penalty, so it cannot be {sign}", item)
        return cost
