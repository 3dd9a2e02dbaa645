"""A problem that is built from linear forms and literals, on the indices of its variables."""

import math
from collections.abc import Container, Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hslub.flattening.domains import Values, spaced
from hslub.kernels.arrays import NUMBER
from hslub.problem import limits, signed, tables
from hslub.problem.builder import ProblemBuilder
from hslub.problem.comparators import COMPARISONS
from hslub.problem.editing import Edit
from hslub.problem.functions import FORBIDDEN, Clause, Literal, Terms
from hslub.problem.global_constraints import made
from hslub.problem.intension import catalogue
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import Bit, negate
from hslub.problem.intension.linear import sole_variable
from hslub.problem.intension.operands import Operand
from hslub.problem.ledger import Ledger
from hslub.problem.linear_costs import linear_cost
from hslub.problem.linear_sums import Factor
from hslub.problem.names import Domain
from hslub.problem.quoting import printable

_MOST_PAIRS = 10_000
_COPIED_VALUES = 64  # of a variable, up to which a table ties a function of it to its copy


def weighted(parts: Iterable[tuple[int, Affine]]) -> Affine:
    terms, constant, low, high = Terms(), 0, 0, 0
    for weight, form in parts:
        for pair, own in form.terms.items():
            terms[pair] = terms.get(pair, 0) + weight * own
        constant += weight * form.constant
        low += weight * (form.low if weight > 0 else form.high)
        high += weight * (form.high if weight > 0 else form.low)
    terms = {pair: weight for pair, weight in terms.items() if weight}
    return Affine(terms, constant, low, high) if terms else Affine.number(constant)


def simplest(form: Affine, comparator: str) -> str:
    """For comparing it with 0. At an end of its range, an inequality does for an equation."""
    if comparator in ("==", "!=") and 0 in (form.low, form.high):
        return {"==": (">=", "<="), "!=": ("<", ">")}[comparator][form.low == 0]
    return comparator


def key_of(form: Affine) -> tuple[object, ...]:
    return form.constant, frozenset(form.terms.items())


def operand(form: Affine) -> Operand:
    items = form.terms.items()
    slopes = [(x, weight) for (x, value), weight in items if value == NUMBER]
    return Operand(form.constant, slopes, [(x, v, w) for (x, v), w in items if v != NUMBER])


def by_values(variable: int, numbers: Sequence[int]) -> Affine:
    """The form that is `numbers[v]` when the variable takes its v-th value."""
    low, high = min(numbers), max(numbers)
    commonest = high if 2 * numbers.count(high) > len(numbers) else low
    base = numbers[0] if len(numbers) == 2 else commonest
    terms = {(variable, v): number - base for v, number in enumerate(numbers) if number != base}
    return Affine(terms, base, low, high)


class Forms(ProblemBuilder):
    """A form on a two-valued variable has only a term for its second value, and a literal on one
    is always about that value. So equal ones look alike."""

    def __init__(self, name: str, *, maximize: bool, decimals: int) -> None:
        super().__init__(name, maximize=maximize, decimals=decimals)
        self.sizes: list[int] = []
        self._values: list[Values] = []
        self._own: list[Affine] = []  # each variable's value
        self._booleans: dict[tuple[int, int], Literal] = {}
        self._paired: dict[tuple[int, ...], int] = {}
        self._copies: dict[tuple[object, ...], int] = {}

    def forget_costs(self, *, maximize: bool, decimals: int) -> None:
        hard = Edit(self.build(), None).without_costs()
        self._ledger = Ledger(decimals, maximize)
        self._ledger.inherit(hard, keep_bound=False)

    def integer(self, low: int, high: int, name: str = "") -> Affine:
        """A new quantity. One that is too wide for a variable is made of several, as digits."""
        if low == high:
            return Affine.number(low)
        if high - low < limits.LARGEST_RANGE:
            return self._own[self._declare(range(low, high + 1), name)]
        name = name and f"a digit of {name}"
        digits = self.integer(0, limits.LARGEST_RANGE - 1, name)
        rest = self.integer(0, (high - low) // limits.LARGEST_RANGE, name)
        form = weighted([(1, digits), (limits.LARGEST_RANGE, rest)]) + low
        self.row(form - high, "<=")
        return Affine(form.terms, low, low, high)

    def among(self, values: Values, name: str = "") -> Affine:
        """A new quantity with just these values."""
        if isinstance(values, range) and values.step == 1:
            return self.integer(values[0], values[-1], name)
        return self._own[self._declare(values, name)]

    def fresh(self) -> Literal:
        return self._declare(range(2), ""), 1, True

    def _declare(self, values: Values, name: str) -> int:
        variable, size = len(self.sizes), len(values)
        name = printable(name).strip() if name else ""
        name = name or f"helper {variable}"
        while name in self._variables.indices:
            name += "'"
        self._variables.declare(name, Domain(size, values))
        self.sizes.append(size)
        self._values.append(values)
        if isinstance(values, range):
            terms = {(variable, NUMBER if size > 2 else 1): values.step} if size > 1 else {}
            self._own.append(Affine(terms, values[0], values[0], values[-1]))
        else:
            self._own.append(by_values(variable, values))
        return variable

    def bit_of(self, form: Affine) -> tuple[Literal, int, int] | None:
        """If it has one term, on one value: that literal, and the form without and with it."""
        if len(form.terms) != 1 or (pair := next(iter(form.terms)))[1] == NUMBER:
            return None
        return (*pair, True), form.constant, form.constant + form.terms[pair]

    def takes(self, variable: int, value: int) -> Bit:
        if self.sizes[variable] > 2:
            return variable, value, True
        return self.sizes[variable] == 1 or (variable, 1, value == 1)

    def indicator(self, bit: Bit) -> Affine:
        if isinstance(bit, bool):
            return Affine.number(int(bit))
        return Affine({bit[:2]: 1 if bit[2] else -1}, int(not bit[2]), 0, 1)

    def numbers(self, form: Affine, most: int) -> tuple[int, list[int]] | None:
        """If it is on one variable of at most so many values: that, and its number at each."""
        if (variable := sole_variable(form.terms)) is None or self.sizes[variable] > most:
            return None
        terms, slope = form.terms, form.terms.get((variable, NUMBER), 0)
        values = range(self.sizes[variable])
        return variable, [form.constant + slope * v + terms.get((variable, v), 0) for v in values]

    def variable_of(self, form: Affine) -> int | None:
        """If it is just the value of one."""
        own = sole_variable(form.terms)
        return own if own is not None and key_of(self._own[own]) == key_of(form) else None

    def variable_for(self, form: Affine, unlike: Container[int] = ()) -> int:
        """A variable whose value is the form's, and which is none of `unlike`."""
        if (own := self.variable_of(form)) is None:
            own = self._copies.get(key_of(form))
        if own is None or own in unlike:
            own = self._copies[key_of(form)] = self._copy(form)
        return own

    def _copy(self, form: Affine) -> int:
        if found := self.numbers(form, _COPIED_VALUES):
            copy = self._declare(spaced(found[1]), "")
            self.restrict([found[0], copy], np.equal.outer(found[1], [*self._values[copy]]))
            return copy
        if fault := limits.domain_fault(form.high - form.low + 1, interval=True):
            raise OverflowError(f"an expression's values must be listed, but {fault}")
        copy = self._declare(range(form.low, form.high + 1), "")
        self.row(form - self._own[copy], "==")
        return copy

    def scope(self, forms: Iterable[Affine]) -> list[int]:
        """A different variable for each."""
        found: dict[int, None] = {}
        for form in forms:
            found[self.variable_for(form, found)] = None
        return [*found]

    def own(self, variable: int) -> Affine:
        return self._own[variable]

    def values(self, variable: int) -> Values:
        return self._values[variable]

    def cases(self, form: Affine) -> tuple[int, list[int]]:
        """As `numbers`, on a new variable if need be."""
        if found := self.numbers(form, limits.LARGEST_DOMAIN):
            return found
        if found := self._pairs(form):
            return found
        if fault := limits.domain_fault(form.high - form.low + 1):
            raise OverflowError(f"an expression's values must be listed, but {fault}")
        return (variable := self.variable_for(form)), [*self.values(variable)]

    def _pairs(self, form: Affine) -> tuple[int, list[int]] | None:
        """If it tells apart the pairs of values of two variables, as an index into a matrix does:
        a variable with a value for each pair. An equation would only pass bounds between them."""
        scope = tuple({variable: None for variable, _ in form.terms})
        shape = [self.sizes[variable] for variable in scope]
        if len(scope) != 2 or math.prod(shape) > min(2 * (form.high - form.low + 1), _MOST_PAIRS):
            return None
        if scope not in self._paired:
            both = self._paired[scope] = self._declare(range(math.prod(shape)), "")
            grid = np.arange(math.prod(shape)).reshape(shape)
            for variable, lines in zip(scope, (grid.tolist(), grid.T.tolist()), strict=True):
                for value, pairs in enumerate(lines):
                    own = self.takes(variable, value)
                    self.clause([negate(own), *((both, pair, True) for pair in pairs)])
                    for pair in pairs:
                        self.clause([(both, pair, False), own])
        total, one, other = operand(form), *scope
        tuples = product(*map(range, shape))
        return self._paired[scope], [total.value({one: a, other: b}) for a, b in tuples]

    def clause(self, bits: Iterable[Bit], weight: int = FORBIDDEN) -> None:
        if True not in (distinct := dict.fromkeys(bits)):
            literals = tuple([bit for bit in distinct if not isinstance(bit, bool)])
            self._ledger.add(Clause(literals, weight))

    def condition(self, bits: Iterable[Bit]) -> list[tuple[int, int]] | None:
        """Values that are all taken just when the bits all hold; None if one never does."""
        pairs = []
        for bit in bits:
            if bit is False:
                return None
            if bit is not True:
                variable, value, equal = bit if bit[2] else self._on_boolean(bit)
                pairs.append((variable, value ^ (not equal)))
        return pairs

    def _on_boolean(self, bit: Literal) -> Literal:
        variable, value, equal = bit
        if self.sizes[variable] > 2 and (variable, value) not in self._booleans:
            same = self._booleans[variable, value] = self.fresh()
            self.clause([negate(same), (variable, value, True)])
            self.clause([same, (variable, value, False)])
        return (*self._booleans.get((variable, value), bit)[:2], equal)

    def row(self, form: Affine, comparator: str, when: Sequence[Bit] = ()) -> None:
        """If all these bits hold, the form compares so with 0."""
        if (settled := self.settled(form, comparator)) is not None:
            self.clause([settled, *map(negate, when)])
        elif (condition := self.condition(when)) is not None:
            comparator = simplest(form, comparator)
            constant, slopes, weights = operand(form)
            scope = tuple({pair[0]: None for pair in (*form.terms, *condition)})
            shape = tuple([self.sizes[variable] for variable in scope])
            params = {"metric": "lin", "cost": math.inf, "comparator": comparator, "to": -constant}
            params |= {"numbers": slopes, "terms": weights}
            keyword, more = (
                ("conditional", {"condition": condition}) if condition else ("linear", {})
            )
            self._ledger.add(catalogue.made(keyword, scope, shape, "", **params, **more))

    @staticmethod
    def settled(form: Affine, comparator: str) -> bool | None:
        """Whether it compares so with 0, if its bounds decide that."""
        ends = form.low, min(max(0, form.low), form.high), form.high
        truths = {COMPARISONS[comparator](end, 0) for end in ends}
        return truths.pop() if len(truths) == 1 else None

    def post(self, keyword: str, **params: Any) -> None:
        """A hard global constraint."""
        self._ledger.add(made(self._variables, keyword, "", cost=math.inf, **params))

    def restrict(self, scope: Sequence[int], allowed: NDArray[np.bool_]) -> None:
        self.charge_table(scope, np.where(allowed, 0, signed.INFINITE))

    def charge_table(self, scope: Sequence[int], costs: NDArray[np.int64]) -> None:
        body, shift = signed.shifted(costs)
        self._ledger.add(tables.function(tuple(scope), body), shift)

    def charge(self, form: Affine) -> None:
        factors = [
            (Factor(x, range(self.sizes[x])) if v == NUMBER else Factor(x, (1,), v), cost)
            for (x, v), cost in form.terms.items()
        ]
        for function, shift in linear_cost(self._variables, factors, "objective"):
            self._ledger.add(function, shift)
        if form.constant > 0:
            self._ledger.add(Clause((), form.constant, "objective"))
        self._ledger.add_constant(min(form.constant, 0))
