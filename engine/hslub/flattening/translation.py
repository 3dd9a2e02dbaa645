"""Terms as linear forms, literals and constraints, each only in the senses in which it is used."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from hslub.flattening import functions, global_constraints
from hslub.flattening.domains import Values, declared
from hslub.flattening.forms import Forms, by_values, key_of, simplest, weighted
from hslub.flattening.operators import between
from hslub.flattening.polarity import ABOVE, BELOW, EXACT, reversed_sense
from hslub.flattening.tabulation import Limits, tabulated
from hslub.flattening.terms import FUNCTIONS, Leaf, Node, Term, is_boolean, summands
from hslub.problem.comparators import COMPARISONS, OPPOSITES
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import Bit, negate

_Helper = TypeVar("_Helper")
_NAMED_VALUES = 256  # of a variable on which an equation is tried at each value
_TABULATED_ENTRIES, _SMALL_TABLE = 4_000_000, 256  # for all constraints, and at least for each
_ORDERED_VALUES = 16  # of one whose inequalities and equations are spelled out value by value


def _sense_in(comparator: str) -> int:
    """For the left side of a comparison that must hold."""
    return ABOVE if comparator[0] == "<" else BELOW if comparator[0] == ">" else EXACT


def disjuncts(expression: Any, truth: bool) -> list[tuple[Any, bool]]:
    """Expressions of which one has its truth value just when this one has `truth`."""
    name = expression.name if isinstance(expression, Node) else ""
    if name == "not":
        return disjuncts(expression.args[0], not truth)
    if name == ("or" if truth else "and"):
        return [found for each in expression.args for found in disjuncts(each, truth)]
    if name == "->" and truth:
        return disjuncts(expression.args[0], False) + disjuncts(expression.args[1], True)
    return [(expression, truth)]


class Translation:
    def __init__(
        self, forms: Forms, definitions: dict[str, Term], domains: dict[str, Values], size: int
    ) -> None:
        """By their names, `definitions` has the expressions that stand for some variables, and
        `domains` the values of some. `size` is the model's number of constraints."""
        self.forms, self.definitions, self._domains = forms, definitions, domains
        self._entries = max(_TABULATED_ENTRIES // (size + 1), _SMALL_TABLE)
        self.variables: dict[str, Affine] = {}
        self._translated: dict[tuple[Node, int], Affine] = {}  # by sense too
        self._decomposed: dict[tuple[Node, bool], list[Term]] = {}
        self._helpers: dict[object, tuple[Any, int]] = {}  # by meaning, with the senses posted

    def helper(self, key: object, sense: int, make: Callable[[], _Helper]) -> tuple[_Helper, int]:
        """What stands for the thing that `key` describes, and the senses that it still lacks."""
        helper, posted = self._helpers.get(key) or (make(), 0)
        self._helpers[key] = helper, posted | sense
        return helper, sense & ~posted

    def form(self, expression: Any, sense: int = EXACT) -> Affine:
        if isinstance(expression, Leaf):
            return self._variable(expression, sense)
        if not isinstance(expression, Node):
            return Affine.number(int(expression))
        if (key := (expression, sense)) not in self._translated:
            self._translated[key] = self._compound(expression, sense)
        return self._translated[key]

    def _variable(self, variable: Leaf, sense: int) -> Affine:
        if (form := self.variables.get(variable.name)) is not None:
            return form
        if variable.name in self.definitions:
            return self.form(self.definitions[variable.name], sense)
        form = self.forms.among(self.values(variable), variable.name)
        return self.variables.setdefault(variable.name, form)

    def values(self, variable: Leaf) -> Values:
        return self._domains.get(variable.name) or declared(variable)

    def keep_within_range(self, variable: Leaf) -> None:
        """A variable that has a definition."""
        for comparison in between(self.definitions[variable.name], variable.low, variable.high):
            self.enforce(comparison)

    def _compound(self, expression: Node, sense: int) -> Affine:
        if (terms := summands(expression)) is not None:
            other = reversed_sense(sense)
            return weighted([(w, self.form(e, sense if w > 0 else other)) for w, e in terms])
        if expression.name in COMPARISONS:
            difference = self._difference(expression, True, sense)
            if found := self.forms.numbers(difference, _ORDERED_VALUES):
                holds = COMPARISONS[expression.name]
                return by_values(found[0], [int(holds(number, 0)) for number in found[1]])
        if is_boolean(expression):
            return self.forms.indicator(self.literal(expression, sense))
        if table := self.table(expression, 1, bonus=1):
            return by_values(table[0][0], table[1].tolist())
        return functions.value(self, expression, sense)

    def table(
        self, expression: Any, most_variables: int, bonus: int = 0
    ) -> tuple[list[int], Any] | None:
        """Its scope and its values, if it is best tabulated. With a `bonus`, it may have so many
        times the usual entries, however large the model."""
        limits = Limits(most_variables, None if bonus else self._entries, bonus or 1)
        if found := tabulated(expression, self.definitions, self.values, limits):
            return [self.forms.variable_for(self.form(each)) for each in found[0]], found[1]
        return None

    def decomposition(self, constraint: Node, *, positive: bool = False) -> list[Term]:
        assert constraint.expand
        if (key := (constraint, positive)) not in self._decomposed:
            self._decomposed[key], defining = constraint.expand(positive)
            for part in defining:
                self.enforce(part)
        return self._decomposed[key]

    def literal(self, expression: Any, sense: int = EXACT) -> Bit:
        if (plain := self.plain_literal(expression)) is not None:
            return plain
        if expression.name == "not":
            return negate(self.literal(expression.args[0], reversed_sense(sense)))
        if expression.name in COMPARISONS and not _is_equivalence(expression):
            return self.compared(self._difference(expression, True, sense), expression.name, sense)
        if len(options := disjuncts(expression, False)) > 1:
            return negate(self._any_of(options, reversed_sense(sense)))
        if len(options := disjuncts(expression, True)) > 1:
            return self._any_of(options, sense)
        bit, missing = self.helper(expression, sense, self.forms.fresh)
        if missing & BELOW:
            self.enforce(expression, True, [bit])
        if missing & ABOVE:
            self.enforce(expression, False, [negate(bit)])
        return bit

    def compared(self, form: Affine, comparator: str, sense: int) -> Bit:
        """For the form comparing so with 0. All ways to say one thing share a Boolean."""
        if (plain := self._plain_literal(form, comparator)) is not None:
            return plain
        if (comparator := simplest(form, comparator)) in ("!=", "<", "<="):
            return negate(self.compared(form, OPPOSITES[comparator], reversed_sense(sense)))
        if comparator == ">":
            form, comparator = form - 1, ">="
        if form.terms[min(form.terms)] < 0:
            return self.compared(-form, "==" if comparator == "==" else "<=", sense)
        bit, missing = self.helper((comparator, key_of(form)), sense, self.forms.fresh)
        if missing & BELOW:
            self.compare(form, comparator, [bit])
        if missing & ABOVE:
            self.compare(form, OPPOSITES[comparator], [negate(bit)])
        return bit

    def _any_of(self, options: list[tuple[Any, bool]], sense: int) -> Bit:
        return self.either([self._option(*option, sense) for option in options], sense)

    def _option(self, expression: Any, truth: bool, sense: int) -> Bit:
        bit = self.literal(expression, sense if truth else reversed_sense(sense))
        return bit if truth else negate(bit)

    def either(self, bits: list[Bit], sense: int) -> Bit:
        """For one of them holding."""
        inputs = [bit for bit in dict.fromkeys(bits) if bit is not False]
        if True in inputs or len(inputs) < 2:
            return True in inputs or (inputs[0] if inputs else False)
        output, missing = self.helper(frozenset(inputs), sense, self.forms.fresh)
        if missing & BELOW:
            self.forms.clause([negate(output), *inputs])
        for bit in inputs if missing & ABOVE else ():
            self.forms.clause([negate(bit), output])
        return output

    def plain_literal(self, expression: Any) -> Bit | None:
        """If it is a constant, a Boolean variable, or a variable compared with one value."""
        if isinstance(expression, Leaf):
            return self._plain_literal(self.form(expression), ">")
        if not isinstance(expression, Node):
            return bool(expression)
        if expression.name in COMPARISONS:
            left, right = expression.args
            if self._is_named(left) and not isinstance(right, Leaf | Node):
                return self._plain_literal(self.form(left) - int(right), expression.name)
        return None

    def _is_named(self, item: Any) -> bool:
        """Whether it is a variable that stands for no expression."""
        return isinstance(item, Leaf) and item.name not in self.definitions

    def _plain_literal(self, form: Affine, comparator: str) -> Bit | None:
        """For the form comparing so with 0, if that needs no new variable."""
        forms = self.forms
        if (settled := forms.settled(form, comparator)) is not None:
            return settled
        equation = comparator in ("==", "!=")
        if len(form.terms) == 1 and equation:
            (((variable, value), slope),) = form.terms.items()
            if value < 0 and slope == 1:
                return variable, -form.constant, comparator == "=="
        if not (found := forms.numbers(form, _NAMED_VALUES if equation else _ORDERED_VALUES)):
            return None
        truths = [COMPARISONS[comparator](number, 0) for number in found[1]]
        if (count := sum(truths)) == 1:
            return forms.takes(found[0], truths.index(True))
        if count == len(truths) - 1:
            return negate(forms.takes(found[0], truths.index(False)))
        return None if 0 < count < len(truths) else count > 0

    def _difference(self, comparison: Node, truth: bool, sense: int = BELOW) -> Affine:
        """Its left side less its right, for a literal of this sense that it has this truth."""
        left = _sense_in(comparison.name if truth else OPPOSITES[comparison.name])
        left = left if sense == BELOW else reversed_sense(left) if sense == ABOVE else EXACT
        one, other = comparison.args
        return weighted([(1, self.form(one, left)), (-1, self.form(other, reversed_sense(left)))])

    def enforce(self, expression: Any, truth: bool = True, when: Sequence[Bit] = ()) -> None:
        """If all the bits of `when` hold, the expression has this truth value."""
        if False in when:
            return
        when, options = [bit for bit in when if bit is not True], disjuncts(expression, truth)
        if len(options) > 1:
            plain = all(isinstance(option, Leaf) for option, _ in options)
            if not (when or plain) and (table := self.table(expression, 2)):
                self.forms.restrict(table[0], table[1] == truth)
            else:
                self._enforce_one_of(options, when)
            return
        ((expression, truth),) = options
        if (bit := self.plain_literal(expression)) is not None:
            self.forms.clause([bit if truth else negate(bit), *map(negate, when)])
        elif len(parts := disjuncts(expression, not truth)) > 1 or parts[0][0] is not expression:
            for part, untruth in parts:
                self.enforce(part, not untruth, when)
        elif expression.name in COMPARISONS:
            self._enforce_comparison(expression, truth, when)
        elif truth and not when and global_constraints.post(self, expression):
            pass
        elif truth:
            for part in self.decomposition(expression, positive=True):
                self.enforce(part, True, when)
        else:
            self._enforce_one_of([(part, False) for part in self.decomposition(expression)], when)

    def _enforce_one_of(self, options: list[tuple[Any, bool]], when: Sequence[Bit]) -> None:
        """The last that is no literal is enforced if all others fail. So an either-or, as between
        two tasks, takes one Boolean."""
        bits, compound = [*map(negate, when)], []
        for expression, truth in options:
            if (bit := self.plain_literal(expression)) is None:
                compound.append((expression, truth))
            else:
                bits.append(bit if truth else negate(bit))
        last = compound.pop() if compound and len(bits) + len(compound) <= 3 else None
        bits += [self._option(*option, BELOW) for option in compound]
        if last:
            self.enforce(*last, [*map(negate, bits)])
        else:
            self.forms.clause(bits)

    def _enforce_comparison(self, comparison: Node, truth: bool, when: Sequence[Bit]) -> None:
        comparator = comparison.name if truth else OPPOSITES[comparison.name]
        if _is_equivalence(comparison):
            sides = sorted(comparison.args, key=lambda side: self.plain_literal(side) is None)
            first = self.literal(sides[0])
            self.enforce(sides[1], comparator == "==", [*when, first])
            self.enforce(sides[1], comparator != "==", [*when, negate(first)])
            return
        if not when and self._enforce_directly(comparison, comparator):
            return
        self.compare(self._difference(comparison, truth), comparator, when)

    def compare(self, difference: Affine, comparator: str, when: Sequence[Bit] = ()) -> None:
        """If all the bits of `when` hold, the form compares so with 0."""
        if (bit := self._plain_literal(difference, comparator)) is not None:
            self.forms.clause([bit, *map(negate, when)])
        elif not self._enforce_by_values(difference, comparator, when):
            self.forms.row(difference, comparator, when)

    def _enforce_directly(self, comparison: Node, comparator: str) -> bool:
        """As a table, or on the arguments of a function, so that its value needs no variable."""
        nonlinear = comparator == "!=" or any(map(_is_function, comparison.args))
        if nonlinear and (table := self.table(comparison, 3)):
            self.forms.restrict(table[0], table[1] == (comparator == comparison.name))
            return True
        left, right = comparison.args
        mirrored = comparator.translate(str.maketrans("<>", "><"))
        for function, other, own in (left, right, comparator), (right, left, mirrored):
            if _is_function(function) and functions.takes_directly(function, own):
                bound = self.form(other, reversed_sense(_sense_in(own)))
                functions.compare(self, function, own, bound)
                return True
        return False

    def _enforce_by_values(self, form: Affine, comparator: str, when: Sequence[Bit]) -> bool:
        """An equation between two small variables, or its negation, as a clause for each value."""
        variables = {variable: None for variable, _ in form.terms}
        if comparator not in ("==", "!=") or len(variables) != 2 or not when:
            return False
        forms, sides = self.forms, []
        for variable, sign in zip(variables, (1, -1), strict=True):
            terms = {pair: sign * w for pair, w in form.terms.items() if pair[0] == variable}
            most = _ORDERED_VALUES if comparator == "==" else 4 * _ORDERED_VALUES
            found = forms.numbers(Affine(terms, form.constant * (sign > 0), 0, 0), most)
            if not found or len({*found[1]}) < len(found[1]):
                return False
            sides.append({number: forms.takes(variable, v) for v, number in enumerate(found[1])})
        unless = [*map(negate, when)]
        for own, others in (sides, sides[::-1]) if comparator == "==" else (sides,):
            for number, bit in own.items():
                match = others.get(number, False)
                forms.clause([*unless, negate(bit), match if comparator == "==" else negate(match)])
        return True


def _is_equivalence(comparison: Node) -> bool:
    return comparison.name in ("==", "!=") and all(map(is_boolean, comparison.args))


def _is_function(term: Term) -> bool:
    return isinstance(term, Node) and term.name in FUNCTIONS
