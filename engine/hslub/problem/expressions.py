"""Variables, and the linear expressions and comparisons that Python's operators make of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from hslub.problem import numeric
from hslub.problem.comparators import COMPARISONS, OPPOSITES
from hslub.problem.dates import DateText, moment, undated
from hslub.problem.errors import InputError
from hslub.problem.names import Domain, Name, Named, given_name
from hslub.problem.numeric import Real
from hslub.problem.quoting import quoted

_MOST_TRIED = 10_000  # values of a variable, to find those at which a comparison holds
_NOT_LINEAR = "is not linear: use add_function or require on the variables, or CPMpy"
_BY_A_SWITCH = (
    "add a 0-1 variable b to stand for it, with model.add(comparison, only_if=b) and "
    "model.add(~comparison, only_if=~b)"
)


class Terms(NamedTuple):
    """A constant, plus each coefficient times its variable's value, or for a key with a position,
    the coefficient if the variable takes the value there."""

    coefficients: dict[tuple[Variable, int | None], Real]
    constant: Real


def _refusal(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise TypeError(message)

    return refuse


class Expression:
    """A linear expression. It is a tree of sums until it is used, so that `sum` is quick."""

    __slots__ = ("_constant", "_parts")
    __array_ufunc__ = None  # NumPy leaves the operators to us
    __hash__ = object.__hash__

    def __init__(self, parts: Sequence[tuple[Real, Expression]] = (), constant: Real = 0) -> None:
        self._parts, self._constant = parts, constant

    def __add__(self, other: Any) -> Any:
        return self._sum(1, other, 1)

    def __sub__(self, other: Any) -> Any:
        return self._sum(1, other, -1)

    def __rsub__(self, other: Any) -> Any:
        return self._sum(-1, other, 1)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Expression):
            raise TypeError("a product of variables is not linear: use add_multiplication_equality")
        if numeric.is_number(other):
            return Expression([(numeric.real(other), self)])
        return _elementwise(self.__mul__, other)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Any:
        if numeric.is_number(other):
            return self * numeric.reciprocal(numeric.real(other))
        return _elementwise(self.__truediv__, other)

    def __neg__(self) -> Expression:
        return Expression([(-1, self)])

    def __pos__(self) -> Expression:
        return self

    def __eq__(self, other: Any) -> Any:
        return self._compared("==", other)

    def __ne__(self, other: Any) -> Any:
        return self._compared("!=", other)

    def __lt__(self, other: Any) -> Any:
        return self._compared("<", other)

    def __le__(self, other: Any) -> Any:
        return self._compared("<=", other)

    def __gt__(self, other: Any) -> Any:
        return self._compared(">", other)

    def __ge__(self, other: Any) -> Any:
        return self._compared(">=", other)

    def __bool__(self) -> NoReturn:
        # Not a TypeError, which pandas would swallow and take for False.
        raise InputError(
            "an expression is neither true nor false until the problem is solved, so it cannot go "
            "into if, and, or, not, in, max, min, a chained comparison or the comparison of a "
            "whole array. State each comparison by itself with model.add, and use only_if, ~ and "
            "add_max_equality"
        )

    __index__ = __int__ = __float__ = _refusal(
        "a variable has no value until the problem is solved: for table[x] use add_element, and "
        "for its place among the variables, x.index"
    )
    __rtruediv__ = __floordiv__ = __rfloordiv__ = _refusal(f"this division {_NOT_LINEAR}")
    __mod__ = __rmod__ = _refusal(f"a remainder {_NOT_LINEAR}")
    __pow__ = __rpow__ = _refusal(f"a power {_NOT_LINEAR}")
    __abs__ = _refusal("for abs(e), write add_max_equality(target, [e, -e])")
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = _refusal(
        "conditions are not joined by &, | or ^. For both, write only_if=[a, b]; for either, "
        "model.add(a + b >= 1)"
    )

    def __repr__(self) -> str:
        coefficients, constant = self.terms()
        words = [_term(weight, *key) for key, weight in coefficients.items()]
        return " + ".join(words + [str(constant)] * (constant != 0 or not words))

    def terms(self) -> Terms:
        """A part that is used in several places is visited once."""
        order, uses, waiting = list[Expression](), Counter[int](), [self]
        while waiting:
            uses[id(node := waiting.pop())] += 1
            if uses[id(node)] == 1:
                order.append(node)
                waiting += [part for _, part in reversed(node._expanded())]
        weights: dict[int, Real] = {id(self): 1}
        constant: Real = 0
        ready = [self]
        while ready:
            weight = weights[id(node := ready.pop())]
            constant += weight * node._constant if node._constant != 0 else 0
            for factor, part in node._parts:
                weights[id(part)] = weights.get(id(part), 0) + weight * factor
                uses[id(part)] -= 1
                ready += [part] * (not uses[id(part)])
        coefficients: dict[tuple[Variable, int | None], Real] = {}
        for node in order:
            if isinstance(node, Variable | _Takes):
                key = (node, None) if isinstance(node, Variable) else (node.variable, node.position)
                coefficients[key] = coefficients.get(key, 0) + weights[id(node)]
        return Terms(coefficients, constant)

    def _expanded(self) -> Sequence[tuple[Real, Expression]]:
        return self._parts

    def _sum(self, own: int, other: Any, theirs: int) -> Any:
        if isinstance(other, Expression):
            return Expression([(own, self), (theirs, other)])
        if numeric.is_number(other):
            return Expression([(own, self)], theirs * numeric.real(other))
        return _elementwise(lambda each: self._sum(own, each, theirs), other)

    def _compared(self, comparator: str, other: Any) -> Any:
        if isinstance(other, Expression) or numeric.is_number(other):
            right = other if isinstance(other, Expression) else numeric.real(other)
            return Comparison(self, comparator, right)
        if isinstance(other, str):
            raise InputError(f"a sum is compared with a number or an expression, not {other!r}")
        return _elementwise(lambda each: self._compared(comparator, each), other)


class Variable(Expression, Named):
    """A variable of a `ProblemBuilder`. Public: `name`, and `index`, its place among them."""

    __slots__ = ("domain", "index", "text")

    def __init__(self, text: str, index: int, domain: Domain) -> None:
        super().__init__()
        self.text, self.index, self.domain = text, index, domain

    @property
    def name(self) -> Name:
        return given_name(self.text)

    def __invert__(self) -> Comparison:
        if not self.domain.is_binary:
            name = quoted(self.text)
            raise InputError(f"~ negates a 0-1 variable, and {name} is not one: write x != value")
        return Comparison(self, "==", 0)

    def __repr__(self) -> str:
        return str(self.text)

    def position(self, value: object) -> int:
        """Of one of its values. Raises InputError."""
        if isinstance(value, Expression):
            raise InputError(
                "a value cannot be a variable: to compare two, write model.add(x == y)"
            )
        if (position := self.domain.find(value)) is None:
            advice = self.domain.advice(value)
            raise InputError(f"variable {quoted(self.text)} has no value {value!r}{advice}")
        return position

    def takes(self, position: int) -> Expression:
        return _Takes(self, position)

    def _compared(self, comparator: str, other: Any) -> Any:
        if isinstance(other := undated(other), DateText) and comparator not in ("==", "!="):
            return self._in_order(comparator, other)
        has_text = self.domain.numbers is None and numeric.is_number(other)
        if comparator in ("==", "!=") and (isinstance(other, str) or has_text):
            return Comparison(self.takes(self.position(other)), "==", int(comparator == "=="))
        return super()._compared(comparator, other)

    def _in_order(self, comparator: str, date: DateText) -> Comparison:
        values = self.domain.values
        if not all(isinstance(value, DateText) for value in values):
            raise InputError(f"the values of variable {quoted(self.text)} are not all dates")
        holds = COMPARISONS[comparator]
        chosen = [at for at, value in enumerate(values) if holds(moment(value), moment(date))]
        parts = [(1, self.takes(at)) for at in chosen] or [(0, self.takes(0))]
        return Comparison(Expression(parts), ">=", 1)


class _Takes(Expression):
    """1 if a variable takes the value at a position, and otherwise 0."""

    __slots__ = ("position", "variable")

    def __init__(self, variable: Variable, position: int) -> None:
        super().__init__()
        self.variable, self.position = variable, position


class Cases(NamedTuple):
    """A variable takes one of the values at these positions, or if `negated`, none of them."""

    variable: Variable
    positions: Sequence[int]
    negated: bool = False


class Comparison(Expression):
    """A rule for `ProblemBuilder.add`. One on a single variable is also a condition, and in a sum
    it counts 1 where it holds."""

    __slots__ = ("comparator", "left", "right")

    def __init__(self, left: Expression, comparator: str, right: Expression | Real) -> None:
        super().__init__()
        self.left, self.comparator, self.right = left, comparator, right

    def __invert__(self) -> Comparison:
        return Comparison(self.left, OPPOSITES[self.comparator], self.right)

    def __repr__(self) -> str:
        return f"{self.left!r} {self.comparator} {self.right}"

    @property
    def names_a_value(self) -> bool:
        """Whether it is x == value or x != value, on text."""
        return isinstance(self.left, _Takes)

    def cases(self) -> Cases:
        """Where it holds. Raises InputError unless it is on one variable."""
        left, right, negated = self.left, self.right, self.comparator == "!="
        if self.comparator in ("==", "!=") and isinstance(right, int):
            if isinstance(left, _Takes):
                return Cases(left.variable, [left.position], negated == bool(right))
            if isinstance(left, Variable):
                position = left.domain.position(right)
                return Cases(left, [] if position is None else [position], negated)
        coefficients, constant = (left - right).terms()
        variable = next(iter(coefficients))[0]
        if any(other is not variable for other, _ in coefficients):
            raise InputError(f"a comparison of several variables is only a rule: {_BY_A_SWITCH}")
        if (size := variable.domain.size) > _MOST_TRIED:
            cause = f"on over {_MOST_TRIED:,} values, only x == value and x != value are conditions"
            raise InputError(f"{cause}: for another, {_BY_A_SWITCH}")
        slope = coefficients.get((variable, None), 0)
        numbers = numbers_of(variable) if slope != 0 else range(size)
        sums = (
            constant + slope * numbers[at] + coefficients.get((variable, at), 0)
            for at in range(size)
        )
        holds = [COMPARISONS[self.comparator](numeric.simplified(total), 0) for total in sums]
        negated = 2 * sum(holds) > size
        return Cases(variable, [at for at in range(size) if holds[at] != negated], negated)

    def _expanded(self) -> Sequence[tuple[Real, Expression]]:
        if not self._parts:
            variable, positions, negated = self.cases()
            parts = [(-1 if negated else 1, variable.takes(position)) for position in positions]
            self._parts, self._constant = parts or [(0, variable.takes(0))], int(negated)
        return self._parts


def numbers_of(variable: Variable) -> Sequence[int]:
    if (numbers := variable.domain.numbers) is None:
        name = quoted(variable.text)
        advice = f"write x == value, or give ({name}, value) a coefficient"
        raise InputError(f"variable {name} is no number: {advice}")
    return numbers


def _elementwise(operation: Callable[[Any], Any], other: object) -> Any:
    if not isinstance(other, np.ndarray):
        return NotImplemented
    results = np.frompyfunc(operation, 1, 1)(other)
    failed = any(each is NotImplemented for each in np.ravel(np.asarray(results, object)))
    return NotImplemented if failed else results


def _term(weight: Real, variable: Variable, position: int | None) -> str:
    values = variable.domain.values
    word = repr(variable) if position is None else f"({variable!r} == {values[position]!r})"
    return word if weight == 1 else f"{weight} * {word}"
