"""Building a problem in code."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import ArrayLike

from hslub.problem import dense, limits, signed, slips, tables
from hslub.problem.bulk import extended
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.names import Domain, Label
from hslub.problem.problem import Problem, require_problem
from hslub.problem.quoting import printable
from hslub.problem.scale import Cost, Scale
from hslub.problem.units import Units
from hslub.problem.variables import Key, Scope, Variables, listed

if TYPE_CHECKING:
    from hslub.problem.inequalities import Product
    from hslub.problem.intension.operands import Operand
    from hslub.problem.linear_sums import Factor, LinearSum


class ProblemBuilder:
    """Collects variables and cost functions. A mistake raises InputError and adds nothing.

    Costs may have either sign, and an infinite one forbids. They are whole numbers unless
    `decimals` is set, in which case they are rounded to that many decimals. A constraint is hard
    unless it has a finite `penalty`, by which each unit of violation makes the total worse.
    """

    def __init__(self, name: str = "problem", *, maximize: bool = False, decimals: int = 0) -> None:
        if not isinstance(name, str):
            hint = "; to extend a problem, use ProblemBuilder.from_problem"
            raise TypeError(f"the name must be text{hint * isinstance(name, Problem)}")
        self._name, self._scale = printable(name), Scale(decimals, maximize)
        self._variables = Variables()
        self._inherited: Sequence[Function] = ()
        self._functions: list[Function] = []
        self._shifts: dict[int, int] = {}
        self._offset = 0
        self._bound: int | None = None  # on the total, with the offset
        self._bodies = tables.Bodies()

    @classmethod
    def from_problem(cls, problem: Problem, *, keep_bound: bool = True) -> Self:
        """One that already holds a problem. Without `keep_bound`, what the problem's functions
        forbid stays forbidden, but its file's bound no longer limits the total."""
        from hslub.problem.intension.catalogue import unbounded

        require_problem(problem, "from_problem")
        units, names = problem.units, problem.names
        builder = cls(problem.name, maximize=units.maximize, decimals=units.decimals)
        for variable, size in enumerate(problem.domains):
            builder._variables.declare(
                names.variable(variable), Domain(size, names.labels(variable))
            )
        builder._inherited = extended(problem.functions, [], problem.domains, unbounded)
        builder._shifts, builder._offset = dict(problem.shifts), units.offset
        if keep_bound and problem.top is not None:
            builder._bound = problem.top + units.offset
        return builder

    def add_variable(self, name: str | tuple[Any, ...], values: int | Iterable[Label]) -> int:
        """Add a variable over these integers or strings, or over so many integers from 0.

        Its name is text, or a tuple such as ("ann", 3). Returns its handle: its index, which stands
        for it in a scope, a term or an operand, but not in a bound.
        """
        return slips.Handle(self._variables.add(name, values))

    def add_table(self, scope: Sequence[Key], costs: ArrayLike, *, name: str = "") -> None:
        """Add every cost, as an array with one axis for each variable of the scope."""
        if callable(costs):
            raise TypeError("add_table takes an array; add_function takes a function of the values")
        shape = self._variables.shape(variables := self._variables.scope(scope))
        self._add_body(
            variables, tables.full(shape, dense.from_array(costs, shape, self._scale)), name
        )

    def add_function(
        self, scope: Sequence[Key], function: Callable[..., Cost], *, name: str = ""
    ) -> None:
        """Add what `function` returns for the scope's values. It is called now, for every tuple."""
        if not callable(function):
            raise TypeError("add_function takes a function of the values; add_table takes an array")
        shape = self._variables.shape(variables := self._variables.scope(scope))
        domains = [self._variables.domains[variable].values for variable in variables]
        costs = dense.from_function(function, domains, self._scale)
        self._add_body(variables, tables.full(shape, costs), name)

    def add_sparse_table(
        self,
        scope: Sequence[Key],
        costs: Mapping[tuple[Key, ...], Cost],
        *,
        default: Cost = 0,
        name: str = "",
    ) -> None:
        """Add the costs of some tuples of values; all others cost `default`."""
        if not isinstance(costs, Mapping):
            raise TypeError("add_sparse_table takes a dict from tuples of values to costs")
        variables, one = self._variables.scope(scope), self._scale.one
        rows = {self._variables.row(variables, row): one(cost) for row, cost in costs.items()}
        if len(rows) < len(costs):
            raise InputError("a tuple is listed twice, by names and by indices")
        if costs and all(map(slips.is_truth_value, costs.values())):
            slips.warn_of_truth_values(self._scale.maximize)
        self._add_rows(variables, rows, one(default), name)

    def add_linear_cost(self, terms: Mapping[Any, Cost], *, name: str = "") -> None:
        """Add a sum to the total. Its `terms` are as those of `add_linear`."""
        from hslub.problem.linear_costs import linear_cost

        factors = self._factors(terms, "add_linear_cost")
        costs = zip(factors, map(self._scale.one, terms.values()), strict=True)
        for function, shift in [*linear_cost(self._variables, costs, printable(name))]:
            self._add([function], shift)

    def allow(
        self,
        scope: Sequence[Key],
        tuples: Iterable[Sequence[Key]],
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """The scope takes one of these tuples of values."""
        variables = self._variables.scope(scope)
        rows = {self._variables.row(variables, row): 0 for row in tuples}
        self._add_rows(variables, rows, self._scale.signed_penalty(penalty), name)

    def forbid(
        self,
        scope: Sequence[Key],
        tuples: Iterable[Sequence[Key]],
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """The scope takes none of these tuples of values."""
        variables, cost = self._variables.scope(scope), self._scale.signed_penalty(penalty)
        self._add_rows(
            variables, {self._variables.row(variables, t): cost for t in tuples}, 0, name
        )

    def require(
        self,
        scope: Sequence[Key],
        predicate: Callable[..., object],
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """`predicate` is true of the scope's values. It is called now, for every tuple."""
        if not callable(predicate):
            raise TypeError("require takes a function of the values; allow takes a list of tuples")
        shape = self._variables.shape(variables := self._variables.scope(scope))
        domains = [self._variables.domains[variable].values for variable in variables]
        costs = dense.from_predicate(predicate, domains, self._scale.signed_penalty(penalty))
        self._add_body(variables, tables.full(shape, costs), name)

    def fix(self, variable: Key, value: Key) -> None:
        """Add a hard constraint: the variable takes this value."""
        self.allow([variable], [[value]])

    def add_linear(
        self,
        terms: Mapping[Any, Cost],
        comparator: str,
        bound: Cost,
        *,
        only_if: Any = None,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """Compare a sum with `bound`. Of the `terms`, `x: c` adds c times the value of x, and
        `(x, value): c` adds c if x takes that value. A sum of floats that differs from the bound
        only by rounding counts as equal to it.

        With `only_if`, it asks nothing unless that condition holds: a 0-1 variable is 1, a
        `(variable, value)` is taken, or all of a list of these do."""
        from hslub.problem import arguments
        from hslub.problem.coefficients import integer_row

        factors = self._factors(terms, "add_linear")
        _check_comparison(comparator, bound)
        reaches = [factor.reach for factor in factors]
        row = integer_row([*terms.values()], reaches, comparator, bound, soft=penalty != math.inf)
        weighted = [*zip(factors, row.weights, strict=True)]
        if condition := arguments.condition(self._variables, only_if):
            from hslub.problem.global_constraints import conditional
            from hslub.problem.linear_sums import operand_of

            cost, name = self._scale.penalty(penalty), printable(name)
            sides = [(side, operand_of(weighted, -to)) for side, to in row.tests]
            self._add([conditional(self._variables, *s, condition, cost, name) for s in sides])
            return
        total = self._sum(weighted, penalty, name)
        self._add([function for test in row.tests for function in total.compared(*test)])

    def add_count(
        self,
        scope: Iterable[Key],
        values: Label | Iterable[Label],
        comparator: str,
        bound: int,
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """Compare with `bound` how many variables of the scope take this value, or one of these."""
        from hslub.problem.coefficients import whole_number

        _check_comparison(comparator, bound)
        variables = self._variables.scope(scope, ordered=False)
        labels = (
            values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        )
        pairs = {pair: 1 for label in labels for pair in self._variables.takers(variables, label)}
        if (whole := whole_number(bound)) is None:
            raise InputError(f"a count is compared with a whole number, not {bound}")
        terms = [((pair,), 1) for pair in pairs]
        self._add(self._compared(terms, comparator, whole, penalty, name))

    def add_all_different(
        self, scope: Iterable[Key], *, penalty: Cost = math.inf, name: str = ""
    ) -> None:
        """The scope takes no value twice. Each use of a value beyond its first is a violation."""
        from hslub.problem.intension.catalogue import made

        variables, cost = self._variables.scope(scope, ordered=False), self._scale.penalty(penalty)
        if len(variables) < 2:
            return
        if max(self._variables.shape(variables)) > limits.LARGEST_DOMAIN:
            if cost != math.inf:
                most = f"{limits.LARGEST_DOMAIN:,} values"
                raise InputError(f"with a penalty, each variable must have at most {most}")
            factors = combinations(self._factors(dict.fromkeys(variables), ""), 2)
            sums = [self._sum([(one, 1), (other, -1)], penalty, name) for one, other in factors]
            self._add([function for total in sums for function in total.compared("!=", 0)])
            return
        if self._variables.alike(variables):
            shape = self._variables.shape(variables)
            self._add(
                [made("salldiff", variables, shape, printable(name), metric="var", cost=cost)]
            )
            return
        uses: dict[Label, list[tuple[Product, int]]] = {}
        for variable in variables:
            for value, label in enumerate(self._variables.domains[variable].values):
                uses.setdefault(label, []).append((((variable, value),), 1))
        shared = (terms for terms in uses.values() if len(terms) > 1)
        self._add([f for terms in shared for f in self._compared(terms, "<=", 1, penalty, name)])

    def add_automaton(
        self,
        scope: Sequence[Key],
        start: Hashable,
        accepting: Iterable[Hashable],
        transitions: Iterable[Sequence[Any]],
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """The scope's values lead from `start` to an accepting state, by the cheapest way.

        A transition is (state, value, next state), and may end in a cost. To follow one on another
        value is a violation.
        """
        from hslub.problem.automata import arcs_of, automaton

        if not (variables := self._variables.scope(scope)):
            raise InputError("an automaton needs at least one variable")
        finals = [*accepting] if isinstance(accepting, set | frozenset) else accepting
        ends = start, listed(finals, "the accepting states must be a list")
        arcs, cost = arcs_of(transitions, self._scale), self._scale.penalty(penalty)
        function, shift = automaton(self._variables, variables, ends, arcs, cost, printable(name))
        self._add([function], shift)

    def add_max_equality(
        self, target: Key, operands: Iterable[Any], *, penalty: Cost = math.inf, name: str = ""
    ) -> None:
        """The target equals the largest operand. The violation is their distance.

        An operand is a number, a variable's name or handle, a dict of terms as in `add_linear`, or
        a list of these to be added: `[start, 3]` is start + 3.
        """
        self._add_extreme("maximum", target, operands, penalty, name)

    def add_min_equality(
        self, target: Key, operands: Iterable[Any], *, penalty: Cost = math.inf, name: str = ""
    ) -> None:
        """As `add_max_equality`, with the smallest operand."""
        self._add_extreme("minimum", target, operands, penalty, name)

    def add_element(
        self,
        index: Key,
        entries: Iterable[Any] | Mapping[Any, Any],
        target: Key,
        *,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """The target equals `entries[index]`, an operand. The violation is their distance.

        A value of the index that has no entry is forbidden.
        """
        from hslub.problem import global_constraints

        own = self._variables.find(index)
        found = global_constraints.entries(self._variables, own, entries)
        params = {"target": self._target(target), "index": own, "entries": found}
        self._add_global("element", penalty, name, **params)

    def add_no_overlap(
        self,
        starts: Iterable[Any],
        durations: Iterable[Any],
        *,
        present: Iterable[Any] | None = None,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """No two tasks run at the same time. Each pair that does is a violation.

        Starts and durations are operands. `present` has, for each task, the condition under which
        it runs, or None if it always does.
        """
        from hslub.problem.global_constraints import tasks

        own = tasks(self._variables, present, starts=starts, durations=durations)
        self._add_global("nooverlap", penalty, name, tasks=own)

    def add_cumulative(
        self,
        starts: Iterable[Any],
        durations: Iterable[Any],
        demands: Iterable[Any],
        capacity: Any,
        *,
        present: Iterable[Any] | None = None,
        penalty: Cost = math.inf,
        name: str = "",
    ) -> None:
        """The tasks that run at any one time demand no more than the capacity.

        Tasks are as in `add_no_overlap`. The violation is how far their peak is above the capacity.
        """
        from hslub.problem.arguments import operand
        from hslub.problem.global_constraints import tasks

        own = tasks(self._variables, present, starts=starts, durations=durations, demands=demands)
        limit = operand(self._variables, capacity)
        self._add_global("cumulative", penalty, name, capacity=limit, tasks=own)

    def add_circuit(
        self,
        successors: Iterable[Any] | Mapping[Any, Key],
        *,
        optional: Iterable[Label] = (),
        name: str = "",
    ) -> None:
        """Add a hard constraint: one round trip visits every node.

        `successors[node]` is a variable whose value is the next node. An `optional` node may be
        its own successor, which leaves it out. The list may hold arcs `(tail, head, condition)`
        instead, and an arc from a node to itself then leaves it out.
        """
        from hslub.problem.global_constraints import circuit

        self._add([circuit(self._variables, successors, optional, printable(name))])

    def build(self) -> Problem:
        """The problem so far. Later additions do not change it."""
        domains = tuple(domain.size for domain in self._variables.domains)
        if fault := limits.domains_fault(domains, intervals=self._variables.in_ranges):
            raise InputError(fault)
        return Problem(
            self._name,
            domains,
            extended(self._inherited, self._functions, domains),
            None if self._bound is None else max(self._bound - self._offset, 0),
            Units(self._scale.decimals, self._offset, self._scale.maximize),
            self._variables.names,
            dict(self._shifts),
        )

    def _add(self, functions: list[Function], shift: int = 0) -> None:
        if shift:
            self._shifts[len(self._inherited) + len(self._functions)] = shift
            self._offset += shift
        self._functions += functions

    def _add_body(self, scope: Scope, body: tables.Body, name: str) -> None:
        body, shift = signed.shifted(body)
        self._add([tables.function(scope, body, printable(name))], shift)

    def _add_rows(self, scope: Scope, rows: dict[Scope, int], default: int, name: str) -> None:
        body = self._bodies.from_rows(self._variables.shape(scope), default, rows)
        self._add_body(scope, body, name)

    def _add_global(self, keyword: str, penalty: Cost, name: str, **params: Any) -> None:
        from hslub.problem.global_constraints import made

        cost = self._scale.penalty(penalty)
        self._add([made(self._variables, keyword, printable(name), cost=cost, **params)])

    def _add_extreme(
        self, keyword: str, target: Key, given: Iterable[Any], penalty: Cost, name: str
    ) -> None:
        from hslub.problem import arguments

        if not (operands := arguments.operands(self._variables, given, "operands")):
            raise InputError(f"a {keyword} needs at least one operand")
        arguments.warn_if_only_numbers(operands, "operands")
        self._add_global(keyword, penalty, name, target=self._target(target), operands=operands)

    def _target(self, key: Key) -> "Operand":
        from hslub.problem.arguments import operand

        slips.refuse_arithmetic(key)
        return operand(self._variables, slips.Handle(self._variables.find(key)))

    def _factors(self, terms: Mapping[Any, Any], taker: str) -> list["Factor"]:
        from hslub.problem.arguments import factor

        if not isinstance(terms, Mapping):
            raise TypeError(f'{taker} takes a dict of coefficients, such as {{"x": 2, "y": -1}}')
        return [factor(self._variables, key) for key in terms]

    def _sum(self, factors: list[tuple["Factor", int]], penalty: Cost, name: str) -> "LinearSum":
        from hslub.problem.intension.penalty import Penalty
        from hslub.problem.linear_sums import LinearSum

        sizes = {f.variable: self._variables.domains[f.variable].size for f, _ in factors}
        return LinearSum(factors, sizes, Penalty(self._scale.penalty(penalty)), printable(name))

    def _compared(
        self,
        terms: Sequence[tuple["Product", int]],
        comparator: str,
        bound: int,
        penalty: Cost,
        name: str,
    ) -> list[Function]:
        from hslub.problem.inequalities import comparison, gathered
        from hslub.problem.intension.penalty import Penalty

        sizes = {x: self._variables.domains[x].size for ((x, _),), _ in terms}
        priced = Penalty(self._scale.penalty(penalty))
        return comparison(gathered(terms), comparator, bound, sizes, priced, printable(name))


def _check_comparison(comparator: str, bound: object) -> None:
    from hslub.problem.intension.sums import COMPARATORS

    if comparator not in COMPARATORS:
        raise InputError(f"the comparator must be {', '.join(COMPARATORS)}, not {comparator!r}")
    slips.warn_if_handle(bound, "a bound")
