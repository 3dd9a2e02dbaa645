"""Building a problem in code. What only some models need is imported when it is first used."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hslub.kernels.arrays import Ints
from hslub.problem import dense, labelled, limits, signed, tables
from hslub.problem.comparators import COMPARISONS
from hslub.problem.constraint_folders import module_of
from hslub.problem.costs import Cost, Costs
from hslub.problem.errors import InputError
from hslub.problem.expressions import Comparison, Expression, Variable
from hslub.problem.ledger import Charge, Ledger, Part, Penalty
from hslub.problem.names import Domain, Label
from hslub.problem.numeric import Real
from hslub.problem.problem import Problem, require_problem
from hslub.problem.quoting import printable
from hslub.problem.variables import Key, Scope, Variables, listed, name_of_rule

if TYPE_CHECKING:
    from hslub.problem.editing import Edit
    from hslub.problem.rule import Rule

    Picked = str | tuple[Any, ...] | Rule

Terms = Expression | Mapping[Any, Cost | Real] | Cost | Real
"""A sum: an expression, or a dict in which `x: c` is c * x and `(x, v): c` is c * (x == v)."""
GivenName = str | tuple[Any, ...]


class ProblemBuilder:
    """Collects variables and cost functions. A mistake raises InputError and adds nothing.

    Costs may have either sign, and an infinite one forbids. They keep their digits, and totals have
    at least `decimals`. If that is set, a cost without end such as `math.pi` is rounded to it. A
    rule is hard unless it has a `penalty`, by which each unit of violation makes the total worse.
    """

    def __init__(self, name: str = "problem", *, maximize: bool = False, decimals: int = 0) -> None:
        if not isinstance(name, str):
            hint = "; to extend a problem, use ProblemBuilder.from_problem"
            raise TypeError(f"the name must be text{hint * isinstance(name, Problem)}")
        self._name, self._ledger = printable(name), Ledger(decimals, maximize)
        self._variables, self._bodies = Variables(), tables.Bodies()
        self._origin: Problem | None = None

    @classmethod
    def from_problem(cls, problem: Problem, *, keep_bound: bool = True) -> Self:
        """One that already holds a problem. Without `keep_bound`, what the problem's functions
        forbid stays forbidden, but its file's bound no longer limits the total."""
        require_problem(problem, "from_problem")
        units, names = problem.units, problem.names
        builder = cls(problem.name, maximize=units.maximize, decimals=units.decimals)
        for variable, size in enumerate(problem.domains):
            domain = Domain(size, names.labels(variable))
            builder._variables.declare(names.variable(variable), domain)
        builder._variables.unusable = {x.name: partial(names.standing_in, x) for x in names.derived}
        builder._ledger.inherit(problem, keep_bound=keep_bound)
        builder._origin = problem
        return builder

    def add_variable(self, name: str | tuple[Any, ...], values: int | Iterable[Label]) -> Variable:
        """Add a variable over these integers or strings, or over so many integers from 0.

        Its name is text, or a tuple such as ("ann", 3).
        """
        return self._variables.add(name, values)

    def variable(self, name: Key) -> Variable:
        """The variable of this name, to write expressions with."""
        return self._variables.all[self._variables.find(name)]

    def add(
        self,
        rule: Any,
        *,
        only_if: Any = None,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """Add a comparison such as `2 * x + y <= 7`, a condition, or a list of these.

        With `only_if`, it asks nothing unless that condition holds, or all of a list of them do.
        """
        from hslub.problem.rules import comparisons

        with self._ledger.all_or_none():
            for each in comparisons(rule):
                self._add_rule(each, only_if, penalty, name_of_rule(name))

    def add_linear(
        self,
        terms: Terms,
        comparator: str,
        bound: Terms,
        *,
        only_if: Any = None,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """As `add`, with the two sides and the comparator apart."""
        from hslub.problem.arguments import linear_sum

        self._compare(linear_sum(self._variables, terms), comparator, bound, only_if, penalty, name)

    def add_linear_cost(self, terms: Terms, *, name: GivenName = "") -> None:
        """Add a sum to the total."""
        from hslub.problem.arguments import linear_sum
        from hslub.problem.linear_costs import linear_charge

        total = linear_sum(self._variables, terms)
        costs = self._ledger.costs([*(weight for _, weight in total.terms), total.constant])
        factors = [factor for factor, _ in total.terms]
        self._ledger.charge(linear_charge(self._variables, factors, costs, name_of_rule(name)))

    def add_table(self, scope: Sequence[Key], costs: ArrayLike, *, name: GivenName = "") -> None:
        """Add every cost, as an array with one axis for each variable of the scope.

        A pandas Series or DataFrame is matched with the variables' values by its labels.
        """
        if callable(costs):
            raise TypeError("add_table takes an array; add_function takes a function of the values")
        own = self._scope(scope)
        self._add_full(own, dense.from_array(costs, own, maximize=self._ledger.maximize), name)

    def add_function(
        self, scope: Sequence[Key], function: Callable[..., Cost], *, name: GivenName = ""
    ) -> None:
        """Add what `function` returns for the scope's values. It is called now, for every tuple."""
        if not callable(function):
            raise TypeError("add_function takes a function of the values; add_table takes an array")
        own, maximize = self._scope(scope), self._ledger.maximize
        self._add_full(own, dense.from_function(function, own, maximize=maximize), name)

    def add_sparse_table(
        self,
        scope: Sequence[Key],
        costs: Mapping[tuple[Key, ...], Cost],
        *,
        default: Cost = 0,
        name: GivenName = "",
    ) -> None:
        """Add the costs of some tuples of values; all others cost `default`."""
        variables, title = self._variables.scope(scope), name_of_rule(name)
        if labelled.is_series(costs):
            costs = labelled.by_tuples(costs, [self._variables.all[x].name for x in variables])
        if not isinstance(costs, Mapping):
            raise TypeError("add_sparse_table takes a dict from tuples of values to costs")
        if len({*(rows := self._variables.rows(variables, costs))}) < len(costs):
            raise InputError("a tuple is listed twice, by names and by indices")
        dense.refuse_truth_values([*costs.values()])

        def make(scaled: Ints) -> list[Part]:
            *own, rest = scaled.tolist()
            return [self._sparse(variables, dict(zip(rows, own, strict=True)), rest, title)]

        self._ledger.charge(Charge(self._ledger.costs([*costs.values(), default]), make))

    def allow(
        self,
        scope: Sequence[Key],
        tuples: Iterable[Sequence[Key]],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """The scope takes one of these tuples of values."""
        self._add_tuples(scope, tuples, penalty, name, allowed=True)

    def forbid(
        self,
        scope: Sequence[Key],
        tuples: Iterable[Sequence[Key]],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """The scope takes none of these tuples of values."""
        self._add_tuples(scope, tuples, penalty, name, allowed=False)

    def require(
        self,
        scope: Sequence[Key],
        predicate: Callable[..., object],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """`predicate` is true of the scope's values. It is called now, for every tuple."""
        if not callable(predicate):
            raise TypeError("require takes a function of the values; allow takes a list of tuples")
        own, title = self._scope(scope), name_of_rule(name)
        holds = dense.from_predicate(predicate, own)
        self._ledger.penalise(
            penalty, 1, lambda cost: [_full(own, np.where(holds, 0, _signed(cost)), title)[0]]
        )

    def fix(self, variable: Key, value: Label, *, name: GivenName = "") -> None:
        """Add a hard constraint: the variable takes this value."""
        self.allow([variable], [[value]], name=name)

    def add_count(
        self,
        scope: Iterable[Key],
        values: Label | Iterable[Label],
        comparator: str,
        bound: Terms,
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """Compare with `bound` how many variables of the scope take this value, or one of these."""
        from hslub.problem.counting import count

        total = count(self._variables, self._variables.scope(scope, ordered=False), values)
        self._compare(total, comparator, bound, None, penalty, name)

    def add_all_different(
        self, scope: Iterable[Key], *, penalty: Cost = math.inf, name: GivenName = ""
    ) -> None:
        """The scope takes no value twice. Each use of a value beyond its first is a violation."""
        from hslub.problem.counting import add_all_different

        own, title = self._variables.scope(scope, ordered=False), name_of_rule(name)
        title.restate = partial(add_all_different, self._variables, own, title)
        title.restate(self._ledger, penalty)

    def add_automaton(
        self,
        scope: Sequence[Key],
        start: Hashable,
        accepting: Iterable[Hashable],
        transitions: Iterable[Sequence[Any]],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """The scope's values lead from `start` to an accepting state, by the cheapest way.

        A transition is (state, value, next state), and may end in a cost. To follow one on another
        value is a violation.
        """
        from hslub.problem.automata import add_automaton, arcs_of

        if not (own := self._variables.scope(scope)):
            raise InputError("an automaton needs at least one variable")
        ends = start, [*listed(accepting, "the accepting states must be a list", ordered=False)]
        title = name_of_rule(name)
        title.restate = partial(
            add_automaton, self._variables, own, ends, arcs_of(transitions), title
        )
        title.restate(self._ledger, penalty)

    def add_max_equality(
        self,
        target: Any,
        operands: Iterable[Any],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """The target equals the largest operand. The violation is their distance.

        An operand is a number, a variable or its name, an expression, or a dict of terms.
        """
        self._add_extreme("maximum", target, operands, penalty, name)

    def add_min_equality(
        self,
        target: Any,
        operands: Iterable[Any],
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """As `add_max_equality`, with the smallest operand."""
        self._add_extreme("minimum", target, operands, penalty, name)

    def add_multiplication_equality(
        self, target: Any, factors: Iterable[Any], *, penalty: Cost = math.inf, name: GivenName = ""
    ) -> None:
        """The target equals the product of two operands. The violation is their distance."""
        from hslub.problem import arguments
        from hslub.problem.global_constraints import most_violation

        variables = self._variables
        goal, own = arguments.target(variables, target), arguments.factors(variables, factors)
        most = most_violation(variables, goal) + math.prod(
            most_violation(variables, x) for x in own
        )
        self._add_global("product", penalty, name, most, target=goal, factors=own)

    def add_element(
        self,
        index: Key,
        entries: Iterable[Any] | Mapping[Any, Any],
        target: Any,
        *,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """The target equals `entries[index]`, an operand. The violation is their distance.

        A value of the index that has no entry is forbidden.
        """
        from hslub.problem import arguments, global_constraints

        arguments.refuse_number(index, "an index")
        own, goal = self._variables.find(index), arguments.target(self._variables, target)
        found = global_constraints.entries(self._variables, own, entries)
        self._add_global("element", penalty, name, target=goal, index=own, entries=found)

    def add_no_overlap(
        self,
        starts: Iterable[Any],
        durations: Iterable[Any],
        *,
        present: Iterable[Any] | None = None,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """No two tasks run at the same time. Each pair that does is a violation.

        Starts and durations are operands. `present` has, for each task, the condition under which
        it runs, or None if it always does. Dicts and pandas Series are matched by label.
        """
        from hslub.problem.global_constraints import tasks

        own = tasks(self._variables, present, starts=starts, durations=durations)
        self._add_global("nooverlap", penalty, name, len(own) ** 2, tasks=own)

    def add_no_overlap_2d(
        self,
        xs: Iterable[Any],
        widths: Iterable[Any],
        ys: Iterable[Any],
        heights: Iterable[Any],
        *,
        present: Iterable[Any] | None = None,
        penalty: Cost = math.inf,
        name: GivenName = "",
    ) -> None:
        """No two boxes overlap. Each pair that does is a violation.

        A box has its lower left corner at (x, y). The rest is as in `add_no_overlap`.
        """
        from hslub.problem.global_constraints import tasks

        own = tasks(self._variables, present, xs=xs, widths=widths, ys=ys, heights=heights)
        self._add_global("nooverlap2d", penalty, name, len(own) ** 2, boxes=own)

    def add_cumulative(
        self,
        starts: Iterable[Any],
        durations: Iterable[Any],
        demands: Iterable[Any],
        capacity: Any,
        *,
        present: Iterable[Any] | None = None,
        penalty: Cost = math.inf,
        name: GivenName = "",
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
        name: GivenName = "",
    ) -> None:
        """Add a hard constraint: one round trip visits every node.

        `successors[node]` is a variable whose value is the next node. An `optional` node may be
        its own successor, which leaves it out. The list may hold arcs `(tail, head, condition)`
        instead, and an arc from a node to itself then leaves it out.
        """
        make = module_of("circuit", "arguments").circuit
        self._ledger.add(make(self._variables, successors, optional, name_of_rule(name)))

    def add_routes(
        self,
        arcs: Iterable[Any],
        depot: Hashable,
        *,
        vehicles: int | None = None,
        demands: Any = None,
        capacity: int | None = None,
        windows: Any = None,
        travel: Any = None,
        name: GivenName = "",
    ) -> None:
        """Add a hard constraint: round trips from the depot visit every other node once.

        Arcs are as in `add_circuit`. The `demands[node]` of one trip add up to `capacity` at most.
        An arc takes `travel[tail][head]`, and a node is reached within `windows[node]`, which is
        (earliest, latest). A vehicle that is early waits.
        """
        make, title = module_of("routes", "arguments").routes, name_of_rule(name)
        data = {"demands": demands, "capacity": capacity, "windows": windows, "travel": travel}
        self._ledger.add(make(self._variables, arcs, depot, title, vehicles=vehicles, **data))

    def remove(self, rule: "Picked") -> None:
        """Take out what has this name, or one rule of a result's `conflict`.

        Here and below, a name also picks the tuples that begin with it, and * stands for any text.
        """
        self._become(self._edit(rule).removed())

    def soften(self, rule: "Picked", penalty: Cost) -> None:
        """Let it be broken at this penalty, as if it had been added with that."""
        if self._ledger.penalty(penalty) is None:
            self.harden(rule)
            return
        problem, lacking = self._edit(rule).softened(penalty)
        ledger = self._ledger.succeeded_by(problem)
        for name in lacking:
            assert name.restate
            name.restate(ledger, penalty)
        self._ledger, self._origin = ledger, problem

    def harden(self, rule: "Picked") -> None:
        """Forbid whatever makes it pay a penalty, or cost more than it can at the least."""
        self._become(self._edit(rule).hardened())

    def reweight(self, rule: "Picked", factor: Cost) -> None:
        """Multiply its costs and penalties."""
        self._become(self._edit(rule).reweighted(factor))

    def cap(self, rule: "Picked", total: Cost, *, name: GivenName = "") -> None:
        """Add a hard constraint: its part of the total, as priced now, is no worse than this."""
        self._become(self._edit(rule).capped(total, name))

    def set_objective(self, terms: Terms, *, name: GivenName = "objective") -> None:
        """Make this sum the whole total, in place of all costs and penalties so far."""
        from hslub.problem.editing import Edit

        before = self._ledger, self._origin
        self._become(Edit(self.build(), None).without_costs())
        try:
            self.add_linear_cost(terms, name=name)
        except (InputError, TypeError):
            self._ledger, self._origin = before
            raise

    def build(self) -> Problem:
        """The problem so far. Later additions do not change it."""
        domains = tuple(domain.size for domain in self._variables.domains)
        if fault := limits.variable_count_fault(len(domains)):
            raise InputError(fault)
        problem = replace(self._ledger.problem(self._name, domains), names=self._variables.names)
        return problem if self._origin is None else problem.grown_from(self._origin)

    def _edit(self, rule: "Picked") -> "Edit":
        from hslub.problem.editing import Edit

        if rule is None or isinstance(rule, Expression):
            raise TypeError("pass the name= that the rule was given, or a rule of result.conflict")
        return Edit(self.build(), rule)

    def _become(self, problem: Problem) -> None:
        self._ledger, self._origin = self._ledger.succeeded_by(problem), problem

    def _scope(self, keys: Iterable[Key]) -> list[Variable]:
        return [self._variables.all[variable] for variable in self._variables.scope(keys)]

    def _add_full(self, scope: list[Variable], costs: Costs, name: GivenName) -> None:
        title = name_of_rule(name)
        self._ledger.charge(Charge(costs, lambda scaled: [_full(scope, scaled, title)]))

    def _sparse(self, scope: Scope, rows: dict[Scope, int], default: int, name: str) -> Part:
        body, shift = signed.shifted(
            self._bodies.from_rows(self._variables.shape(scope), default, rows)
        )
        return tables.function(scope, body, name), shift

    def _add_tuples(
        self, scope: Sequence[Key], tuples: Any, penalty: Cost, name: GivenName, *, allowed: bool
    ) -> None:
        own, title = self._variables.scope(scope), name_of_rule(name)
        rows = self._variables.rows(own, tuples)

        def make(cost: Penalty) -> list[Any]:
            inside, outside = (0, _signed(cost)) if allowed else (_signed(cost), 0)
            return [self._sparse(own, dict.fromkeys(rows, inside), outside, title)[0]]

        self._ledger.penalise(penalty, 1, make)

    def _add_rule(self, rule: Comparison, only_if: Any, penalty: Cost, name: GivenName) -> None:
        from hslub.problem import rules
        from hslub.problem.arguments import linear_sum

        if only_if is None and (table := rules.as_tuples(rule)):
            self._add_tuples(table.scope, table.tuples, penalty, name, allowed=table.allowed)
            return
        for each in (parts := rules.as_linear(rule)):
            sides = linear_sum(self._variables, each.left), each.comparator, each.right
            self._compare(*sides, only_if, penalty, name, alone=len(parts) == 1)

    def _compare(
        self,
        total: Any,
        comparator: str,
        bound: Terms,
        only_if: Any,
        penalty: Cost,
        name: GivenName,
        *,
        alone: bool = True,
    ) -> None:
        """Unless it is `alone`, it is one of several comparisons that make a rule."""
        from hslub.problem import arguments
        from hslub.problem.linear_rules import LinearRule

        if not isinstance(comparator, str) or comparator not in COMPARISONS:
            raise InputError(f"the comparator must be {', '.join(COMPARISONS)}, not {comparator!r}")
        variables = self._variables
        difference = total.plus(arguments.linear_sum(variables, bound), -1)
        cases = arguments.cases(variables, only_if)
        rule = LinearRule(variables, difference, comparator, cases, title := name_of_rule(name))
        rule.add_to(self._ledger, penalty)
        if alone and rule.is_rescaled:
            title.restate = rule.add_to

    def _add_global(
        self, keyword: str, penalty: Cost, name: GivenName, most: int = 0, **params: Any
    ) -> None:
        from hslub.problem.global_constraints import made, most_violation

        variables, title = self._variables, name_of_rule(name)
        if penalty is not math.inf:
            most = most or most_violation(variables, [*params.values()])
        self._ledger.penalise(
            penalty, most, lambda cost: [made(variables, keyword, title, cost=cost, **params)]
        )

    def _add_extreme(
        self, keyword: str, target: Any, given: Iterable[Any], penalty: Cost, name: GivenName
    ) -> None:
        from hslub.problem import arguments

        given = [*given] if isinstance(given, set | frozenset) else given
        if not (operands := arguments.operands(self._variables, given, "operands")):
            raise InputError(f"a {keyword} needs at least one operand")
        goal = arguments.target(self._variables, target)
        self._add_global(keyword, penalty, name, target=goal, operands=operands)


def _signed(penalty: Penalty) -> int:
    return signed.INFINITE if penalty == math.inf else int(penalty)


def _full(scope: Sequence[Variable], costs: Ints, name: str) -> Part:
    shape = tuple([variable.domain.size for variable in scope])
    body, shift = signed.shifted(tables.full(shape, costs))
    return tables.function(tuple([variable.index for variable in scope]), body, name), shift
