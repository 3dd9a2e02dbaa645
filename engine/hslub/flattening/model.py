"""A whole model as a problem, and the way back from its solutions."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hslub.flattening.definitions import definitions_in
from hslub.flattening.domains import Values, narrow, restrictions
from hslub.flattening.forms import Forms, operand
from hslub.flattening.objective import Objective, charge
from hslub.flattening.terms import Leaf, Node, Term, leaves_of
from hslub.flattening.translation import Translation
from hslub.problem.formulas import Formula, repetition
from hslub.problem.functions import FORBIDDEN, Clause
from hslub.problem.garbage import collector_paused
from hslub.problem.problem import Problem

_MOST_REPETITION = 20


class Flattened:
    """It may be added to. The variables and constraints that it has then stay as they are."""

    @collector_paused()
    def __init__(
        self,
        name: str,
        shown: Sequence[Leaf],
        constraints: Iterable[Term],
        objective: Objective,
        hinted: Container[str] | None = (),
        *,
        exact: bool = True,
    ) -> None:
        """Those of the `shown` variables that are not replaced by terms come first in the problem.
        `hinted` is as in `definitions_in`, and `exact` as in `charge`."""
        stated = [(each, leaves_of(each)) for each in _conjuncts(constraints)]
        priced, names = leaves_of([term for _, term in objective.terms]), {x.name for x in shown}
        defined = definitions_in(stated, priced, objective.maximize, hinted, names)
        definitions = {each.variable.name: each.expression for each in defined}
        domains, places, kept = dict[str, Values](), {each.place for each in defined}, list[Term]()
        for constraint in (each for at, (each, _) in enumerate(stated) if at not in places):
            found = restrictions(constraint)
            if any(each.name in definitions for each, _ in found) or not narrow(domains, found):
                kept.append(constraint)
        self.forms = Forms(name, maximize=objective.maximize, decimals=objective.decimals)
        self._into = Translation(self.forms, definitions, domains, len(kept))
        self._formulas: dict[object, Formula] = {}
        self.declare(each for each in shown if each.name not in definitions)
        self.stated: int | None = len(self.forms.sizes)  # if just so many first ones are shown
        for each in defined:
            self._into.keep_within_range(each.variable)
        self._assumed: dict[Term, Clause] = {}
        self._problem: Problem | None = None
        self.add(kept)
        self._exact, self._rounding_error = exact, objective.rounding_error
        charge(self._into, objective, exact=exact)

    @property
    @collector_paused()
    def problem(self) -> Problem:
        if self._problem is None or len(self._problem.domains) < len(self.forms.sizes):
            helpers = 0 if self.stated is None else len(self.forms.sizes) - self.stated
            built = self.forms.build()
            self._problem = replace(built, rounding_error=self._rounding_error, helpers=helpers)
        return self._problem

    def is_replaced(self, name: str) -> bool:
        """Whether a term stands for the variable."""
        return name in self._into.definitions

    def variable_of(self, leaf: Leaf) -> int | None:
        """The problem's variable that has just its values, if there is one."""
        form = self._into.variables.get(leaf.name)
        return None if form is None else self.forms.variable_of(form)

    def declare(self, variables: Iterable[Leaf]) -> None:
        for variable in variables:
            self._into.form(variable)
            self.stated = self._problem = None

    @collector_paused()
    def add(self, constraints: Iterable[Term]) -> None:
        # Equations go first, so that a function which has a name needs no helper elsewhere.
        for each in sorted(_conjuncts(constraints), key=lambda c: getattr(c, "name", "") != "=="):
            self._into.enforce(each)
            self._problem = None

    def aim_at(self, objective: Objective) -> None:
        """In place of the last one."""
        self.forms.forget_costs(maximize=objective.maximize, decimals=objective.decimals)
        charge(self._into, objective, exact=self._exact)
        self._rounding_error, self._problem = objective.rounding_error, None

    def assumption(self, literal: Term) -> Clause:
        """Of a Boolean variable that is declared, or its negation."""
        if literal not in self._assumed:
            bit = self._into.literal(literal)
            clause = (
                Clause((), 0 if bit else FORBIDDEN) if isinstance(bit, bool) else Clause((bit,))
            )
            self._assumed[literal] = clause
        return self._assumed[literal]

    def formula(self, term: Any) -> Formula:
        """Ask before taking the `problem`, since a variable that nothing uses is only now added."""
        if isinstance(term, np.ndarray):
            plain = term.dtype != object
            return term.tolist() if plain else [*map(self.formula, term)]
        if not isinstance(term, Leaf | Node):
            return int(term)
        if term not in self._formulas:
            self._formulas[term] = self._formula(term)
        return self._formulas[term]

    def _formula(self, term: Leaf | Node) -> Formula:
        if isinstance(term, Leaf):
            if self.is_replaced(term.name):
                own = self.formula(self._into.definitions[term.name])
                # Written out for storing, definitions that build on each other grow exponentially.
                if not (self._exact and repetition(own) > _MOST_REPETITION):
                    return own
            constant, *lists = operand(form := self._into.form(term))
            linear = ["linear", constant, *([*map(list, own)] for own in lists)]
            return linear if form.terms else constant
        parts = [*map(self.formula, term.args)]
        if term.name == "sum":
            return ["sum", term.data, parts]
        return [term.name, *parts, *[term.data] * (term.name == "pow")]

    def indices(self, hints: Iterable[tuple[Leaf, int]]) -> dict[int, int]:
        """Values for some variables of the model, as value indices for those of the problem."""
        found = {}
        for variable, value in hints:
            form = self._into.variables.get(variable.name)
            if form is not None and value in (values := self._into.values(variable)):
                rest = values.index(value)
                digits = {digit: worth for (digit, _), worth in form.terms.items()}
                for digit in sorted(digits, reverse=True):
                    found[digit], rest = divmod(rest, digits[digit] if len(digits) > 1 else 1)
        return found


def _conjuncts(constraints: Iterable[Term]) -> Iterator[Term]:
    for each in constraints:
        if isinstance(each, Node) and each.name == "and":
            yield from _conjuncts(each.args)
        elif each is not True:
            yield each
