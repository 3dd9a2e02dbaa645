"""A .cfn file's three sections: the problem, its variables and its functions."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hslub.formats import numerals
from hslub.formats.cfn.costs import Costs
from hslub.formats.cfn.syntax import Document, Group, Item, Word
from hslub.formats.cfn.variables import Variables
from hslub.formats.labels import CFN_VERSION, function_name_of, name_of
from hslub.formats.source import Source
from hslub.problem import limits, signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.intension.base import Intension
from hslub.problem.names import Names
from hslub.problem.precision import rounding_error
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.units import Units

_SECTIONS = ("problem", "variables", "functions")
_TAGS = ("scope", "defaultcost", "costs", "type", "params")
_LAYOUTS = ({"scope", "costs"}, {"scope", "defaultcost", "costs"}, {"scope", "type", "params"})


class _Declared(NamedTuple):
    name: str
    scope: tuple[int, ...]
    fields: dict[str, Item]


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    document = Document(text.decode(), source.label)
    sections, version = _sections(document)
    name, mustbe = _header(document, sections["problem"])
    costs = Costs(
        document, mustbe, document.group(sections["functions"], "the functions in brackets")
    )
    variables = Variables(document, sections["variables"], version)
    reader = _Functions(variables, costs, sections["functions"])
    functions, shifts = [], {}
    for index in range(len(reader.declared)):
        function, shifts[index] = reader.function(index)
        functions.append(function)
        if index % 128 == 127:
            on_progress((index + 1) / len(reader.declared))
    document.context = ""
    offset = sum(shifts.values())
    top = max(costs.bound - offset, 0)
    for function in functions:
        if isinstance(function, Intension):
            if top > limits.LARGEST_COST:
                raise document.error(limits.TOP_WITH_INTENSION, mustbe)
            function.top = top
    error = _stated_error(document, sections) + costs.lost * len(functions)
    return Problem(
        name,
        tuple(variables.domains),
        signed.capped(functions, top),
        top,
        Units(costs.decimals, offset, costs.maximize),
        Names(variables.names, tuple(variables.labels)),
        shifts,
        rounding_error=rounding_error(error),
    )


def _sections(document: Document) -> tuple[dict[str, Item], int]:
    """And the version of our additions, which may follow them."""
    items = document.items(root := document.root())
    tags = [item.text.lower() if isinstance(item, Word) else "" for item in items[:-1:2]]
    if "version" not in tags:
        return document.fields(root, _SECTIONS), 1
    stated = document.word(version := items[2 * tags.index("version") + 1], "a version")
    if stated not in map(str, range(1, CFN_VERSION + 1)):
        cause = f"its version is {quoted(stated)}, and this release reads 1 to {CFN_VERSION}"
        raise document.error(cause, version)
    more = ["rounding_error"] * (int(stated) > 2)
    return document.tagged(root, items, (*_SECTIONS, "version", *more), more), int(stated)


def _stated_error(document: Document, sections: dict[str, Item]) -> Fraction:
    """Of costs that were rounded before the file was written."""
    if (item := sections.get("rounding_error")) is None:
        return Fraction()
    if (error := numerals.number(document.word(item, "a number"))) is None or error < 0:
        raise document.unexpected("a number of 0 or more", item)
    return error


def _header(document: Document, section: Item) -> tuple[str, Word]:
    """The name, which may be several words, and the bound."""
    items = document.listed(section, "the problem's name and bound")
    words = [
        Word(document.word(item, "the problem's name and bound"), item.start) for item in items
    ]
    texts = [word.text for word in words]
    at = texts.index("mustbe") + 1 if "mustbe" in texts else len(words) - 1
    if not 0 <= at < len(words):
        raise document.error("the problem has no bound (mustbe)", section)
    name = texts[: at - 1] + texts[at + 1 :] if "mustbe" in texts else texts[:at]
    if "mustbe" in texts and name[:1] == ["name"]:
        name = name[1:]
    return " ".join(name), words[at]


class _Functions:
    def __init__(self, variables: Variables, costs: Costs, section: Item) -> None:
        self.document = document = variables.document
        self.variables = variables
        self.costs = costs
        self.declared: list[_Declared] = []
        self._named: defaultdict[str, list[int]] = defaultdict(list)
        self._bodies = tables.Bodies()
        self._known: dict[tuple[object, ...], tuple[tables.Body, int]] = {}
        items = iter(document.listed(section, "the functions"))
        for item in items:
            word = item.text if isinstance(item, Word) else ""
            name = function_name_of(word)
            self._enter(len(self.declared), name)
            body = next(items, item) if isinstance(item, Word) else item
            fields = self._fields(document.group(body, "a function in brackets"))
            self._named[name_of(word)].append(len(self.declared))
            self.declared.append(_Declared(name, variables.scope(fields["scope"]), fields))

    def _enter(self, index: int, name: str) -> None:
        self.document.context = f"function {quoted(name) if name else index + 1}"

    def _fields(self, group: Group) -> dict[str, Item]:
        items = self.document.items(group)
        if items and isinstance(items[0], Word):
            fields = self.document.tagged(group, items, _TAGS, optional=_TAGS[1:])
        elif len(items) == 3:
            second = self.document.word(items[1], "a default cost or a type")
            is_cost = second[:1] in "+-.0123456789" or second.lower() in ("inf", "infinity")
            tags = ("scope", "defaultcost", "costs") if is_cost else ("scope", "type", "params")
            fields = dict(zip(tags, items, strict=True))
        else:
            fields = dict(zip(("scope", "costs"), items, strict=True)) if len(items) == 2 else {}
        if set(fields) not in _LAYOUTS:
            cause = "a function needs a scope, and either costs or a type and params"
            raise self.document.error(cause, group)
        return fields

    def function(self, index: int) -> tuple[Function, int]:
        """A function, and the constant taken out of it to leave no cost negative."""
        name, scope, fields = self.declared[index]
        self._enter(index, name)
        if "type" in fields:
            from hslub.formats.cfn import intension  # most files have none

            return intension.read(self.variables, self.costs, name, scope, fields, self._members)
        body, shift = self._table(self._owner(self.declared[index]))
        return tables.function(scope, body, name), shift

    def _members(self, item: Item) -> list[Function]:
        from hslub.problem.intension.catalogue import unbounded

        document, context = self.document, self.document.context
        group = document.group(item, "functions in brackets")
        costs = Costs(document, Word(f"<{limits.LARGEST_COST}", group.start), group)
        inner = _Functions(self.variables, costs, group)
        parts = [inner.function(index) for index in range(len(inner.declared))]
        document.context = context
        if costs.decimals or any(shift for _, shift in parts):
            raise document.error("the costs within a cap must be whole, and 0 or more", item)
        for function, _ in parts:
            if isinstance(function, Intension):
                function.top = limits.LARGEST_COST
        return [unbounded(function) for function, _ in parts]

    def _shape(self, scope: tuple[int, ...]) -> tuple[int, ...]:
        return tuple([self.variables.domains[variable] for variable in scope])

    def _owner(self, user: _Declared) -> _Declared:
        """The function that lists this one's costs: itself, unless it names another."""
        reference = user.fields["costs"]
        if isinstance(reference, Group):
            return user
        found, table = self._named.get(name_of(reference.text), []), quoted(reference.text)
        if "defaultcost" in user.fields:
            cause = f"a function that shares the table {table} cannot have a default cost"
        elif len(found) != 1:
            cause = f"{len(found) or 'no'} functions are named {table}, so it cannot be shared"
        elif not isinstance((owner := self.declared[found[0]]).fields.get("costs"), Group):
            cause = f"{table} lists no costs of its own, so it cannot be shared"
        elif self._shape(owner.scope) != self._shape(user.scope):
            cause = f"the shared table {table} is over domains of other sizes"
        else:
            return owner
        raise self.document.error(cause, reference)

    def _table(self, declared: _Declared) -> tuple[tables.Body, int]:
        _, scope, fields = declared
        group, shape = self.document.group(fields["costs"], "costs"), self._shape(scope)
        sparse = "defaultcost" in fields
        # Dense tables with the same text are the same; sparse ones may use names.
        key = (group,) if sparse else (shape, self.document.text[group.start : group.end])
        if key not in self._known:
            if sparse:
                body = self._sparse(scope, self.costs.one(fields["defaultcost"]), group)
            else:
                body = self._dense(shape, group)
            try:
                self._known[key] = signed.shifted(body)
            except InputError as error:
                raise self.document.error(error.cause, group) from None
        return self._known[key]

    def _dense(self, shape: tuple[int, ...], group: Group) -> tables.Body:
        costs = self.costs.many(group)
        if fault := tables.size_fault(shape, len(costs)):
            raise self.document.error(fault, group)
        return tables.full(shape, costs)

    def _sparse_by_indices(
        self, scope: tuple[int, ...], default: int, group: Group
    ) -> tables.Body | None:
        """A column at a time, unless there are names to look up or a fault to place."""
        words, width, shape = self.document.bare(group).split(), len(scope) + 1, self._shape(scope)
        costs = self.costs.quickly(" ".join(words[len(scope) :: width]))
        columns = [words[position::width] for position in range(len(scope))]
        digits = "".join(map("".join, columns))
        if costs is None or len(words) % width or not (digits.isascii() and digits.isdigit()):
            return None
        tuples = np.array(columns, dtype=np.float64).T
        if (tuples >= shape).any() or len(set(map(tuple, tuples.tolist()))) < len(tuples):
            return None
        return self._bodies.make(shape, default, tuples.astype(np.int64), costs)

    def _sparse(self, scope: tuple[int, ...], default: int, group: Group) -> tables.Body:
        if (quick := self._sparse_by_indices(scope, default, group)) is not None:
            return quick
        items, width = self.document.items(group), len(scope) + 1
        if len(items) % width:
            cause = f"{len(items)} items do not make tuples of {len(scope)} values and a cost"
            raise self.document.error(cause, group)
        rows: dict[tuple[int, ...], int] = {}
        for start in range(0, len(items), width):
            row = tuple(map(self.variables.value, scope, items[start : start + width]))
            if row in rows:
                raise self.document.error("this tuple is listed twice", items[start])
            rows[row] = self.costs.one(items[start + width - 1])
        return self._bodies.from_rows(self._shape(scope), default, rows)
