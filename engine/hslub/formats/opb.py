"""Pseudo-Boolean problems: .opb, and .wbo, whose constraints may have a cost."""

import math
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from hslub.formats import numerals
from hslub.formats.source import Source
from hslub.problem import limits, signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.inequalities import Polynomial, Product, comparison, gathered
from hslub.problem.intension.penalty import Penalty
from hslub.problem.names import Names
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.units import Units

Number = int | Fraction
_COMMENT = re.compile(r"(?:^|(?<=;)) *[*#][^\n]*", re.MULTILINE)
_DECLARED = re.compile(
    r"^ *\*.*?#(variable|constraint)= *(\d{1,18})(?:.*?#constraint= *(\d{1,18}))?", re.M
)
_TOKEN = re.compile(r"(?:min|max|soft) *:|[<>!=]=|[<>=\]]|[+-] *[\d.][\w.]*|[^\s<>=+*-]+|\S", re.I)
_SOFT = re.compile(r"\s*\[([^\]]*)\]")
_LITERAL = re.compile(r"(~?)([^\W\d][^~]*)")
_NUMBERED = re.compile(r"x[1-9]\d{0,17}", re.ASCII)
_COMPARATORS = {"=": "==", **{word: word for word in ("==", "!=", ">=", "<=", ">", "<")}}


class _Statement(NamedTuple):
    line: int
    terms: list[tuple[list[tuple[str, int]], Number]]  # literals as (name, value), and a weight
    comparator: str = ""
    bound: Number = 0
    cost: Number | None = None


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    reader = _Reader(text.decode(), source)
    try:
        for share in reader.read():
            on_progress(share / 2)
        return reader.problem(lambda share: on_progress((1 + share) / 2))
    except InputError as error:
        raise InputError(error.cause, source.label, reader.line) from None


class _Reader:
    def __init__(self, text: str, source: Source) -> None:
        self.line, self._source = 1, source
        self._declared = _DECLARED.search(text)
        self._text = _COMMENT.sub("", text)
        self._names: dict[str, int] = {}  # each with the line where it first is
        self._goal, self._objective = "", _Statement(1, [])
        self._top: Number | None = None
        self._constraints: list[_Statement] = []

    def read(self) -> Iterator[float]:
        line, done = 1, 0
        *statements, rest = self._text.split(";")
        for index, text in enumerate([*statements, rest]):
            self.line = line + text.count("\n", 0, len(text) - len(text.lstrip()))
            if index == len(statements) and text.strip():
                raise InputError("this statement does not end in ;")
            if text.strip():
                self._statement(text)
            line, done = line + text.count("\n"), done + len(text)
            if not index % 256:
                yield done / (len(self._text) + 1)
        if not statements and not self._declared:
            raise InputError("the file holds only comments")

    def _statement(self, text: str) -> None:
        soft = _SOFT.match(text)
        tokens = _TOKEN.findall(text, soft.end() if soft else 0)
        if not soft and (head := tokens[0].lower().replace(" ", "")) in ("min:", "max:", "soft:"):
            if self._goal:
                raise InputError(f"the file has a line {self._goal} already")
            self._goal = head
            if head != "soft:":
                self._objective = _Statement(self.line, self._terms(tokens[1:]))
            elif tokens[1:]:
                self._top = _number(" ".join(tokens[1:]), "the bound on the total")
            return
        at = next((at for at, token in enumerate(tokens) if token in _COMPARATORS), None)
        if at is None:
            raise InputError("expected a constraint, with one of >=, <= and =")
        bound = _number(" ".join(tokens[at + 1 :]), f"a number and ; after {tokens[at]}")
        cost = _number(soft[1].strip(), "a cost") if soft else None
        if cost is not None and cost < 0:
            raise InputError("the cost of a constraint cannot be negative")
        terms = self._terms(tokens[:at])
        self._constraints.append(
            _Statement(self.line, terms, _COMPARATORS[tokens[at]], bound, cost)
        )

    def _terms(self, tokens: list[str]) -> list[tuple[list[tuple[str, int]], Number]]:
        terms: list[tuple[list[tuple[str, int]], Number]] = []
        signed_only = False  # whether the last term has a sign, and no literal yet
        for token in tokens:
            if literal := _LITERAL.fullmatch(token):
                if not terms:
                    terms.append(([], 1))
                if not token.isprintable() or ":" in token:
                    raise InputError(f"expected a term, found {quoted(token)}")
                terms[-1][0].append((literal[2], int(not literal[1])))
                self._names.setdefault(literal[2], self.line)
            elif signed_only:
                raise InputError(f"expected a variable, found {quoted(token)}")
            elif token in ("+", "-"):
                terms.append(([], int(token + "1")))
            elif token != "*" or not terms:  # early files have one between factors
                terms.append(([], _number(re.sub(r"^([+-]) +", r"\1", token), "a term")))
            signed_only = token in ("+", "-")
        if signed_only:
            raise InputError(f"nothing follows the {tokens[-1]}")
        return terms

    def _variables(self) -> dict[str, int]:
        """By their numbers if the header counts them, and otherwise in the order of first use."""
        names, declared = self._names, self._declared
        numbered = declared and declared[1] == "variable" and all(map(_NUMBERED.fullmatch, names))
        count = int(declared[2]) if declared and numbered else len(names)
        if fault := limits.variable_count_fault(count):
            self.line = 1
            raise InputError(fault)
        for name, self.line in names.items() if numbered else ():
            if int(name[1:]) > count:
                raise InputError(f"{name} is out of range: the header announces {count} variables")
        ordered = (f"x{number + 1}" for number in range(count)) if numbered else names
        return {name: index for index, name in enumerate(ordered)}

    def problem(self, on_progress: Callable[[float], None]) -> Problem:
        variables, maximize = self._variables(), self._goal == "max:"
        domains = (2,) * len(variables)
        costs = [Fraction(each.cost) for each in self._constraints if each.cost is not None]
        costs += (Fraction(weight) for _, weight in self._objective.terms)
        decimals = numerals.decimals_for(costs, max(map(abs, costs), default=0))
        self.line, scale = self._objective.line, 10**decimals
        terms = _products(self._objective, variables, -scale if maximize else scale)
        parts = _objective(gathered(terms), domains)
        functions: list[Function] = [function for function, _ in parts]
        top = None if self._top is None else max(math.ceil(self._top * scale), 0)
        for index, constraint in enumerate(self._constraints):
            self.line = constraint.line
            functions += _constraint(constraint, variables, domains, scale, top)
            if not index % 256:
                on_progress(index / len(self._constraints))
        shifts = {index: shift for index, (_, shift) in enumerate(parts) if shift}
        units, names = Units(decimals, sum(shifts.values()), maximize), Names(tuple(variables))
        whole, stem = signed.capped(functions, top), self._source.stem
        return Problem(stem, domains, whole, top, units, names, shifts, self._warnings())

    def _warnings(self) -> tuple[str, ...]:
        declared, found = self._declared, len(self._constraints)
        count = declared and (declared[3] if declared[1] == "variable" else declared[2])
        if not count or int(count) == found:
            return ()
        return (f"the header announces {count} constraints, but the file has {found}",)


def _objective(terms: Polynomial, domains: tuple[int, ...]) -> list[tuple[Function, int]]:
    """Each function with the constant taken out of it. No product may name a variable twice."""
    bodies, parts = tables.Bodies(), []
    for product, weight in terms.items():
        if abs(weight) > limits.LARGEST_COST:
            raise InputError("a coefficient must be below 2^63 once its decimals are counted")
        if weight:
            scope, values = tuple(x for x, _ in product), tuple(value for _, value in product)
            shape = tuple([domains[variable] for variable in scope])
            body, shift = signed.shifted(bodies.from_rows(shape, 0, {values: weight}))
            parts.append((tables.function(scope, body), shift))
    return parts


def _constraint(
    statement: _Statement,
    variables: dict[str, int],
    domains: tuple[int, ...],
    scale: int,
    top: int | None,
) -> list[Function]:
    unit = math.lcm(statement.bound.denominator, *(w.denominator for _, w in statement.terms))
    terms = dict(gathered(_products(statement, variables, unit)))
    bound = int(statement.bound * unit) - terms.pop((), 0)
    cost = math.inf if statement.cost is None else round(statement.cost * scale)
    if top is not None and cost >= top and cost:
        cost = math.inf
    if limits.LARGEST_COST < cost < math.inf:
        raise InputError("the cost of a constraint must be below 2^63")
    return comparison(terms, statement.comparator, bound, domains, Penalty(cost, "hard"))


def _products(
    statement: _Statement, variables: dict[str, int], scale: int
) -> Iterator[tuple[Product, int]]:
    """Without those that hold a literal and its opposite."""
    for literals, weight in statement.terms:
        product = tuple(sorted({(variables[name], value) for name, value in literals}))
        if len(product) < 2 or len(dict(product)) == len(product):
            yield product, round(weight * scale)


def _number(token: str, what: str) -> Number:
    if (value := numerals.integer(token)) is not None:
        return value
    if (fraction := numerals.number(token)) is None:
        raise InputError(f"expected {what}, found {quoted(token) if token else 'nothing'}")
    return fraction
