"""A problem as .wcsp or .cfn text, kept to what toulbar2 also reads correctly."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hslub.formats.labels import (
    MOST_DEFAULT_NAMES,
    UNFIT,
    function_word,
    range_word,
    variable_word,
    word_for,
)
from hslub.formats.numerals import spelled
from hslub.kernels.arrays import runs
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import (
    FORBIDDEN,
    Clause,
    ClauseLists,
    Decomposition,
    Function,
    RowLists,
    SparseTable,
    Table,
)
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.parameters import Kind, Many, Scalar
from hslub.problem.names import TupleName, Unnamed
from hslub.problem.problem import Problem
from hslub.problem.units import Units

_Rows = list[tuple[Sequence[int], int]]
_DECOMPOSED_AS_LISTED = 256
_BREAKING_TUPLES = 64  # of a clause that is written as a table
_SPELLED_VALUES = 256  # of a variable in a sum, up to which .cfn has a term for each, for toulbar2
_WIDEST_DENSE = 3  # toulbar2 misreads wider dense tables
_MIRRORED = {"<": ">", "<=": ">="}  # and swaps the variables of these two
_SYNONYMS = {
    "walldifferent": "walldiff",
    "salldiffkp": "walldiff",
    "sgcckp": "wgcc",
    "sregulardp": "sregular",
}


def wcsp(problem: Problem) -> str:
    units = problem.units
    if units.maximize or units.decimals or units.offset:
        cause = ".wcsp only minimises whole costs of 0 or more: write this problem as .cfn"
        raise InputError(cause)
    top = _top(problem)
    forbidding = max(top, 1)
    sizes = (len(problem.domains), max(problem.domains, default=0), len(problem.functions), top)
    domains = [size if size <= limits.LARGEST_DOMAIN else -size for size in problem.domains]
    lines = [_spaced([_label(problem.name), *sizes]), _spaced(domains)]
    for stated in problem.functions:
        function = _writable(stated, problem.domains).spelled_out()
        if function.members:
            raise InputError(".wcsp cannot hold a cap: write this problem as .cfn")
        head = [len(function.scope), *function.scope]
        if isinstance(function, Intension):
            lines.append(_spaced([*head, -1, *_wcsp_call(function, forbidding)]))
            continue
        default, rows = _sparse(function, problem.domains)
        lines.append(_spaced([*head, forbidding if default == FORBIDDEN else default, len(rows)]))
        lines += (_spaced([*row, forbidding if cost == FORBIDDEN else cost]) for row, cost in rows)
    return "\n".join(lines) + "\n"


def _wcsp_call(function: Intension, forbidding: int) -> Iterator[object]:
    def tokens(kind: Kind, value: Any) -> Iterator[object]:
        if isinstance(kind, tuple):
            for pair in zip(kind, value, strict=True):
                yield from tokens(*pair)
        elif isinstance(kind, Many):
            if not kind.per_variable:
                yield len(value)
            for item in value:
                yield from tokens(kind.item, item)
        else:
            yield min(value, forbidding) if kind is Scalar.COST else value

    keyword, params = function.call.keyword, function.call.params
    yield keyword
    if keyword == "ssame":
        first, second = params["vars1"], params["vars2"]
        yield from (min(params["cost"], forbidding), len(first), len(second), *first, *second)
        return
    for tag, kind in catalogue.look_up(keyword).fields(params):
        if not (tag.endswith("terminals") and isinstance(kind, Many)):
            yield from tokens(kind, params[tag])
            continue
        if tag == "terminals":  # a grammar's rules are one list, each with its form first
            yield len(params[tag]) + len(params["non_terminals"])
        for rule in params[tag]:
            yield (tag != "terminals") + 2 * (params["metric"] == "weight")
            yield from tokens(kind.item, rule)


class _Entry(NamedTuple):
    """A function of a .cfn file."""

    name: str  # as its author gave it, or empty
    default_name: str
    body: str


def _words(entries: Sequence[_Entry]) -> Iterator[str]:
    """A different word for each. Those that share a name are read back with it, and no others."""
    taken, uses = {entry.name for entry in entries}, Counter[str]()
    for index, (name, default_name, _) in enumerate(entries):
        if not name:
            name = default_name
            while name in taken:
                name += f"_{index}"
            taken.add(name)
        uses[name] += 1
        yield function_word(name, uses[name])


def cfn(problem: Problem) -> str:
    writer = _Cfn(problem)
    entries, constants, offset = list[_Entry](), list[_Entry](), problem.units.offset
    for index, stated in enumerate(problem.functions):
        function = _writable(stated, problem.domains)
        name, shift = function.given_name.strip(), problem.shifts.get(index, 0)
        if isinstance(function, Intension):  # its shift cannot be put back into its parameters
            shift = shift if name else 0
            constants += writer.constants(name, shift)
        narrow = all(problem.domains[variable] <= _SPELLED_VALUES for variable in function.numbers)
        body = writer.function(function.spelled_out() if narrow else function, shift)
        entries.append(_Entry(name, function.name.strip() or f"f{index}", body))
        offset -= shift
    entries += constants + writer.constants("", offset)
    functions = [f'"{w}": {{{e.body}}}' for w, e in zip(_words(entries), entries, strict=True)]
    widest = _SPELLED_VALUES if writer.version > 1 else limits.LARGEST_DOMAIN
    domains = [writer.domain(variable, widest) for variable in range(len(problem.domains))]
    names = [*map(problem.variable_name, range(len(domains)))]
    has_tuples = any(isinstance(name, TupleName) for name in names)
    version = max(writer.version, 2 * has_tuples, 3 * bool(problem.rounding_error))
    words = (variable_word(name, version=version) for name in names)
    variables = [f'"{word}": {domain}' for word, domain in zip(words, domains, strict=True)]
    last = f',\n "version": {version}' * (version > 1)  # toulbar2 reads nothing after the functions
    last += f', "rounding_error": {problem.rounding_error:f}' if problem.rounding_error else ""
    return (
        f'{{"problem": {{"name": "{_label(problem.name)}", "mustbe": "{writer.mustbe()}"}},\n'
        f' "variables": {_block(variables)},\n'
        f' "functions": {_block(functions)}{last}}}\n'
    )


class _Cfn:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.top = _top(problem)
        self.version = 1  # that all so far needs

    def number(self, cost: int) -> str:
        units = self.problem.units
        return spelled(-cost if units.maximize else cost, units.decimals)

    def mustbe(self) -> str:
        units = self.problem.units
        bound = self.top + units.offset
        if self.problem.top is None and self.number(bound).startswith("-0."):
            bound += 10**units.decimals  # toulbar2 loses the sign of such a bound
        return (">" if units.maximize else "<") + self.number(bound)

    def domain(self, variable: int, widest: int) -> str:
        """A range of more than `widest` values is given by its ends, which toulbar2 cannot read."""
        names, size = self.problem.names, self.problem.domains[variable]
        labels = names.labels(variable)
        if size > widest and names.values and isinstance(labels, range | None):
            self.version = max(self.version, 2)
            return f'"{range_word(labels or range(size))}"'
        if names.values is None or isinstance(labels, Unnamed):  # its file named no values
            plain = True
        else:
            plain = size > MOST_DEFAULT_NAMES and labels in (None, range(size))
        words = () if plain else map(word_for, labels or range(size))
        stated = size if size <= limits.LARGEST_DOMAIN else -size
        return str(stated) if plain else json.dumps([*words], ensure_ascii=False)

    def constants(self, name: str, total: int) -> list[_Entry]:
        """One function of no variables, unless the total is 0 or too large to be one cost."""
        entries = []
        while total:
            part = max(min(total, limits.LARGEST_COST), -limits.LARGEST_COST)
            entries.append(_Entry(name, "constant", f'"scope": [], "costs": [{self.number(part)}]'))
            total -= part
        return entries

    def function(self, function: Function, shift: int) -> str:
        def spell(cost: int) -> str:
            return '"inf"' if cost == FORBIDDEN else self.number(cost + shift)

        if isinstance(function, Intension):
            return self._call(function)
        head = f'"scope": {list(function.scope)}'
        if not function.scope:
            return f'{head}, "costs": [{spell(function.cost(()))}]'
        if isinstance(function, Table) and _is_best_listed(function):
            return f'{head}, "costs": [{", ".join(map(spell, function.costs.ravel().tolist()))}]'
        default, rows = _sparse(function, self.problem.domains)
        flat = ", ".join(f"{', '.join(map(str, row))}, {spell(cost)}" for row, cost in rows)
        return f'{head}, "defaultcost": {spell(default)}, "costs": [{flat}]'

    def _call(self, function: Intension) -> str:
        keyword, scope, params = self._respelled(function)
        self.version = max(self.version, catalogue.ENTRIES[keyword].version)
        if keyword in catalogue.ARITHMETIC and self.problem.units.decimals:
            raise InputError(f".cfn cannot hold {keyword} in a problem with decimal costs")
        fields = catalogue.look_up(keyword).fields(params)
        texts = {tag: self._parameter(kind, params[tag]) for tag, kind in fields}
        if keyword in catalogue.ARITHMETIC:
            body = f"[{', '.join(texts.values())}]"
        else:
            body = "{" + ", ".join(f'"{tag}": {text}' for tag, text in texts.items()) + "}"
        return f'"scope": {list(scope)}, "type": "{keyword}", "params": {body}'

    def _respelled(self, function: Intension) -> tuple[str, tuple[int, ...], dict[str, Any]]:
        """The same function under a keyword that toulbar2 reads correctly in .cfn."""
        keyword, scope, params = function.call.keyword, function.scope, function.call.params
        if keyword in _MIRRORED:
            return _MIRRORED[keyword], scope[::-1], params | {"constant": -params["constant"]}
        if keyword == "knapsackp":
            lists = zip(scope, params["valueweights"], strict=True)
            rows = [(variable, *row) for variable, own in lists for row in own]
            return "knapsackv", scope, params | {"weightedvalues": rows}
        if keyword.endswith("kp"):
            params = params | {"cost": limits.LARGEST_COST}
        return _SYNONYMS.get(keyword, keyword), scope, params

    def _parameter(self, kind: Kind, value: Any) -> str:
        if isinstance(kind, tuple | Many):
            kinds = kind if isinstance(kind, tuple) else [kind.item] * len(value)
            return f"[{', '.join(map(self._parameter, kinds, value))}]"
        if kind is Scalar.FUNCTIONS:
            inner = _Cfn(replace(self.problem, top=limits.LARGEST_COST, units=Units()))
            bodies = (inner.function(_writable(f, self.problem.domains), 0) for f in value)
            return "[" + ", ".join(f"{{{body}}}" for body in bodies) + "]"
        return (
            self.number(min(value, max(self.top, 1))) if kind is Scalar.COST else json.dumps(value)
        )


def _is_best_listed(table: Table) -> bool:
    """Not if it only singles out a few values of a wide range."""
    if table.costs.ndim == 1 and len(table.costs) > _SPELLED_VALUES:
        return bool(np.unique(table.costs, return_counts=True)[1].max() < 0.9 * len(table.costs))
    return table.costs.ndim <= _WIDEST_DENSE


def _spaced(tokens: Sequence[object]) -> str:
    return " ".join(map(str, tokens))


def _block(lines: list[str]) -> str:
    return "{\n  " + ",\n  ".join(lines) + "}"


def _label(name: str) -> str:
    """The name of a problem or a function, to which nothing refers, as one token."""
    return UNFIT.sub("_", name)


def _top(problem: Problem) -> int:
    """Both formats need an upper bound. Where there is none, one that no solution reaches."""
    top = _dearest(problem) + 1 if problem.top is None else problem.top
    if top > limits.LARGEST_COST and any(isinstance(f, Intension) for f in problem.bulk.others):
        raise InputError(limits.TOP_WITH_INTENSION)
    return top


def _dearest(problem: Problem) -> int:
    total, parts = 0, Decomposition(problem.domains)
    for variable in np.flatnonzero(problem.sizes > _DECOMPOSED_AS_LISTED).tolist():
        parts.hold_as_integer(variable)
    for function in problem.functions:
        if isinstance(function, Table):
            total += int(function.costs.max(initial=0))
        elif isinstance(function, Clause):
            total += max(function.weight, 0)
        elif isinstance(function, Intension):
            if catalogue.ENTRIES[function.call.keyword].version > 1 and not _is_priced(function):
                continue
            parts.tables, parts.clauses, parts.rows, parts.slopes = (
                [],
                ClauseLists(),
                RowLists(),
                [],
            )
            function.decompose(parts)
            total += sum(int(table.costs.max(initial=0)) for table in parts.tables)
            total += sum(max(weight, 0) for weight in parts.clauses.weights)
            total += sum(max(0, *costs) for costs in runs(parts.rows.costs, parts.rows.steps))
            total += sum(abs(slope) * parts.domains[x] for x, slope, _ in parts.slopes)
        else:
            default, rows = _sparse(function, problem.domains)
            total += max(0, default, *(cost for _, cost in rows))
    return total


def _is_priced(function: Intension) -> bool:
    return bool(function.call.params.get("cost", function.top) < function.top)


def _writable(function: Function, domains: Sequence[int]) -> Function:
    """A clause that many tuples break is written as a sum of its literals."""
    if not isinstance(function, Clause):
        return function
    if math.prod(domains[x] - 1 for x, _, equal in function.literals if equal) <= _BREAKING_TUPLES:
        return function
    weights = Counter[tuple[int, int]]()
    for variable, value, equal in function.literals:
        weights[variable, value] += 1 if equal else -1
    params = {"metric": "hard", "comparator": ">=", "numbers": []}
    return catalogue.made(
        "linear",
        function.scope,
        tuple([domains[variable] for variable in function.scope]),
        function.name,
        cost=math.inf if function.weight == FORBIDDEN else function.weight,
        to=1 - sum(not equal for _, _, equal in function.literals),
        terms=[(*pair, weight) for pair, weight in weights.items()],
        **params,
    )


def _sparse(function: Function, domains: Sequence[int]) -> tuple[int, _Rows]:
    """A default cost and its exceptions."""
    if not function.scope:
        return function.cost(()), []
    if isinstance(function, SparseTable):
        return function.default, list(function.exceptions.items())
    if isinstance(function, Table):
        costs, uses = np.unique(function.costs, return_counts=True)
        default = int(costs[uses.argmax()])
        others = function.costs != default
        rows = zip(np.argwhere(others).tolist(), function.costs[others].tolist(), strict=True)
        return default, list(rows)
    assert isinstance(function, Clause)
    failing = {variable: set(range(domains[variable])) for variable in function.scope}
    for variable, value, equal in function.literals:
        failing[variable] = failing[variable] - {value} if equal else failing[variable] & {value}
    return 0, [(row, function.weight) for row in product(*map(sorted, failing.values()))]
