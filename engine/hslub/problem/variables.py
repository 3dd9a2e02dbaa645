"""The variables of a problem that is being built."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from itertools import islice
from numbers import Integral
from typing import Any

from hslub.problem import labelled, limits
from hslub.problem.dates import DateText, date_of, undated
from hslub.problem.errors import InputError
from hslub.problem.expressions import Expression, Variable
from hslub.problem.names import (
    DEEPEST_NAME,
    Domain,
    Label,
    Labels,
    Names,
    RuleName,
    TupleName,
    integer_of,
    text_of,
)
from hslub.problem.quoting import printable, quoted

Key = Variable | str | int | tuple[Any, ...]
"""A variable: itself, or its name or its index."""
Scope = tuple[int, ...]


class Variables:
    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.all: list[Variable] = []
        self.domains: list[Domain] = []
        self.unusable: dict[str, Callable[[], str]] = {}  # names that are only shown, and why
        self._tuples: dict[tuple[Any, ...], int] = {}
        self._listed = 0  # values, over all domains that are no ranges

    @property
    def names(self) -> Names:
        return Names(tuple(self.indices), tuple(domain.labels for domain in self.domains))

    def add(self, given: str | tuple[Any, ...], values: int | Iterable[Label]) -> Variable:
        if isinstance(given, tuple):
            name: str = TupleName.of(_parts(given, given))
        elif _is_name(given) or date_of(given):
            name = str(given) if isinstance(given, str) else undated(given)
        else:
            raise InputError(f"a variable's name must be trimmed, printable text, not {given!r}")
        if name in self.indices:
            raise InputError(f"two variables are named {quoted(name)}")
        try:
            domain = self._domain(values)
        except InputError as error:
            raise InputError(f"{error.cause} (variable {quoted(name)})") from None
        return self.declare(name, domain)

    def declare(self, name: str, domain: Domain) -> Variable:
        index = self.indices[name] = len(self.domains)
        if isinstance(name, TupleName):
            self._tuples[undated(name.parts)] = index
        self.domains.append(domain)
        self.all.append(Variable(name, index, domain))
        self._listed += 0 if isinstance(domain.values, range) else domain.size
        return self.all[-1]

    def find(self, key: object) -> int:
        if isinstance(key, Variable):
            own = self.indices.get(key.text)
            if own is not None and self.domains[own].has_values_of(key.domain):
                return own
            raise InputError(f"variable {quoted(key.text)} belongs to another model")
        if isinstance(text := undated(key), str) and text in self.indices:
            return self.indices[text]
        if is_index(key) and 0 <= (index := integer_of(key) or 0) < len(self.domains):
            return index
        if isinstance(key, tuple) and self.is_name(key):
            return self._tuples[text]
        if isinstance(key, Expression):
            advice = "add a variable for it, with model.add(x == expression)"
            raise InputError(f"a variable is needed here, and not an expression: {advice}")
        if isinstance(key, str) and key in self.unusable:
            raise InputError(self.unusable[key]())
        raise InputError(f"there is no variable {key!r}")

    def is_name(self, key: tuple[Any, ...]) -> bool:
        try:
            return undated(key) in self._tuples
        except TypeError:  # it holds a list
            return False

    def is_pair(self, key: object) -> bool:
        """Whether it stands for (variable, value), rather than for a variable."""
        if not isinstance(key, tuple) or len(key) != 2:
            return False
        if not self.is_name(key):
            return True
        first, second = undated(key)
        if first not in self.indices and first not in self._tuples:
            return False
        if self.domains[self.find(first)].find(second) is None:
            return False
        cause = f"{key!r} is a variable's name, and also another variable with one of its values"
        raise InputError(f"{cause}: write x or x == value, with what add_variable returned")

    def scope(self, keys: Iterable[Key], *, ordered: bool = True) -> Scope:
        """Unless their order matters, they may come as a set."""
        if isinstance(keys, set | frozenset) and (not ordered or len(keys) < 2):
            keys = sorted(keys, key=self.find)
        if isinstance(keys, tuple) and self.is_name(keys):
            raise InputError(f"{keys!r} is a variable's name, and a scope is a list: [{keys!r}]")
        given = listed(keys, "a scope must be a list of variables")
        refuse_stray_numbers(given)
        scope = tuple(map(self.find, given))
        if len(set(scope)) < len(scope):
            repeated = Counter(scope).most_common(1)[0][0]
            raise InputError(f"variable {self.quoted(repeated)} is repeated in the scope")
        return scope

    def shape(self, scope: Scope) -> tuple[int, ...]:
        return tuple([self.domains[variable].size for variable in scope])

    def value(self, variable: int, key: object) -> int:
        return self.all[variable].position(key)

    def row(self, scope: Scope, row: Sequence[Key]) -> tuple[int, ...]:
        expected = f"a tuple must have a value for each of {len(scope)} variables"
        if labelled.has_labels(row):
            raise InputError(f"{expected}, in their order and without labels, not {row!r}")
        if len(keys := listed(row, expected)) != len(scope):
            raise InputError(f"{expected}, not {row!r}")
        return tuple(map(self.value, scope, keys))

    def rows(self, scope: Scope, tuples: Iterable[Sequence[Key]]) -> list[tuple[int, ...]]:
        if labelled.is_frame(tuples):
            tuples = labelled.rows(tuples, [self.all[variable].name for variable in scope])
        given = listed(tuples, "the tuples must be a list", ordered=False)
        if scope and {*map(type, given)} <= {tuple, list} and {*map(len, given)} == {len(scope)}:
            columns = [*zip(*given, strict=True)]
            if all({*map(type, column)} <= {int, str} for column in columns):
                return [*zip(*map(self._positions, scope, columns), strict=True)]
        return [self.row(scope, row) for row in given]

    def _positions(self, variable: int, keys: Sequence[Key]) -> Iterable[int]:
        found = {key: self.value(variable, key) for key in dict.fromkeys(keys)}
        return map(found.__getitem__, keys)

    def takers(self, scope: Scope, value: object) -> list[tuple[int, int]]:
        """The variables of a scope that have a value, each with its position there."""
        if isinstance(value, Expression):
            raise InputError("a value cannot be a variable: count with a sum of conditions")
        found = ((variable, self.domains[variable].position(value)) for variable in scope)
        if (pairs := [(variable, at) for variable, at in found if at is not None]) or not scope:
            return pairs
        raise InputError(f"no variable of the scope has the value {value!r}")

    def alike(self, scope: Scope) -> bool:
        """Whether each position stands for the same value in all of them."""
        distinct = {self.domains[variable].values for variable in scope}
        longest = max(distinct, key=len)
        heads = ((own, longest[: len(own)]) for own in distinct)
        return all(a == b or (type(a) is not type(b) and [*a] == [*b]) for a, b in heads)

    def quoted(self, variable: int) -> str:
        return quoted(self.all[variable].text)

    def _domain(self, values: Any) -> Domain:
        labels: Labels = None
        if is_index(values):
            size = int(values)
        elif isinstance(values, range):
            labels, size = values, len(values[: 2**62])
        elif isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError("it needs a number of values, or a list of them")
        else:
            return self._listed_domain(values)
        if fault := limits.domain_fault(size, interval=True):
            raise InputError(fault)
        return Domain(size, labels)

    def _listed_domain(self, values: Iterable[Any]) -> Domain:
        if labelled.is_frame(values):
            raise InputError("it needs a list of values, such as one column of this frame")
        given = tuple(islice(values, limits.LARGEST_DOMAIN + 1))
        size = len(values) if isinstance(values, Sized) else len(given)
        if fault := limits.domain_fault(size) or limits.domains_fault([self._listed + size]):
            raise InputError(fault)
        plain = {*map(type, given)} in ({int}, {str})
        last = self.domains[-1].labels if self.domains else None
        if plain and isinstance(last, tuple) and given == last and not _has_dates(last):
            labels = last  # which was checked, and is shared
        elif len({*map(str, labels := tuple(map(_label, given)))}) < size:
            raise InputError("it has two values of the same name")
        if isinstance(values, tuple) and size == 2:
            low, high = labels
            if isinstance(low, int) and isinstance(high, int) and high - low > 1:
                cause = f"{labels} could be two values, or the ends of a range"
                raise InputError(f"{cause}: write {[*labels]} or range({low}, {high + 1})")
        in_order = not isinstance(values, set | frozenset) or size == 1 or _ascend(labels)
        return Domain(size, labels, ordered=in_order)


def listed(given: Any, expected: str, *, ordered: bool = True) -> list[Any]:
    """The items of any list-like thing. Unless their order matters, of a set or a dict's keys."""
    if type(given) is list:
        return given
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{expected}, not {given!r}")
    if ordered and isinstance(given, set | frozenset):
        raise InputError(f"{expected}, not a set, which has no order")
    if ordered and isinstance(given, Mapping):
        raise InputError(f"{expected}, not a dict: pass its .values(), or its .keys()")
    if labelled.is_frame(given):
        raise InputError(f"{expected}, not a frame: pass a column, or its .to_numpy()")
    if (isinstance(given, range) and given[limits.MOST_ITEMS :]) or (
        len(items := [*islice(given, limits.MOST_ITEMS + 1)]) > limits.MOST_ITEMS
    ):
        raise InputError(f"{expected} of at most {limits.MOST_ITEMS:,} items")
    return items


def is_index(key: object) -> bool:
    return type(key) is int or (isinstance(key, Integral) and not isinstance(key, bool))


def refuse_stray_numbers(keys: Iterable[object]) -> None:
    """Among variables that are given as objects, a number is as likely to mean itself."""
    kinds = {*map(type, keys)}
    if Variable in kinds and any(issubclass(kind, Integral) for kind in kinds):
        cause = "a number among variables could be a constant, or a variable's index"
        raise InputError(f"{cause}: give the variable itself, or add one that has only this value")


def name_of_rule(name: object) -> RuleName:
    """From text, a number, a date, or a tuple of these."""
    if isinstance(name, RuleName):
        return name
    if not isinstance(text := text_of(name), str | Integral) or isinstance(name, Variable):
        raise InputError(f"a name must be text, or a tuple such as ('hours', 3), not {name!r}")
    return RuleName(printable(str(text)))


def _has_dates(labels: Sequence[Label]) -> bool:
    return DateText in map(type, labels)


def _ascend(labels: Sequence[Label]) -> bool:
    return all(isinstance(label, int) for label in labels) and [*labels] == sorted(labels)


def _is_name(name: object) -> bool:
    return isinstance(name, str) and name.isprintable() and name == name.strip() != ""


def _parts(name: tuple[Any, ...], whole: tuple[Any, ...], depth: int = 0) -> tuple[Any, ...]:
    """In Python's own types."""
    parts: list[Any] = []
    for part in name:
        if isinstance(part, tuple) and depth < DEEPEST_NAME:
            parts.append(_parts(part, whole, depth + 1))
        elif isinstance(part, Variable):
            raise InputError(f"a name cannot hold the variable {part!r}: use its .name")
        elif isinstance(part, int | Integral):
            parts.append(int(part))
        elif _is_name(part):
            parts.append(str(part))
        elif (date := date_of(part)) is not None:
            parts.append(date)
    if not 0 < len(parts) == len(name):
        cause = "a tuple as a name must hold integers, dates and printable text"
        raise InputError(f"{cause}, not {whole!r}")
    return tuple(parts)


def _label(value: object) -> Label:
    if (number := integer_of(value)) is not None:
        return number
    if (date := date_of(value)) is not None:
        return DateText.of(date)
    if not _is_name(value):
        cause = "a value must be an integer, a date, or trimmed, printable text"
        raise InputError(f"{cause}, not {value!r}")
    return str(value)
